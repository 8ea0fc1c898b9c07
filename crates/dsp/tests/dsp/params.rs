//! The parameter table, and values as people type them.

use fundament_dsp::note::Note;
use fundament_dsp::params::{Id, ParamError, ParamId, Settings};

fn typed(id: &str, text: &str) -> Result<f32, ParamError> {
    let mut settings = Settings::default();
    settings.set_text(id, text).map(|id| settings[id])
}

#[test]
fn reads_what_people_type() {
    for (id, text, value) in [
        ("tone_lp1", "1.2k", 1200.0),
        ("tone_lp1", "1,2 kHz", 1200.0),
        ("tone_lp1", "1,200 Hz", 1200.0),
        ("tone_lp1", "1 200", 1200.0),
        ("cutoff", " 120 Hz ", 120.0),
        ("cutoff", "E1", 41.203),
        ("cutoff", "a1", 55.0),
        ("cutoff", "Bb1", 58.27),
        ("cutoff", "A♯1", 58.27),
        ("harmonics", "-inf", -60.0),
        ("harmonics", "−∞ dB", -60.0),
        ("harmonics", "OFF", -60.0),
        ("harmonics", "−4,5 dB", -4.5),
        ("harmonics", "+3dB", 3.0),
        ("dynamics", "1,5", 1.5),
        ("tone_hp_q", "0,707", 0.707),
        ("mono_below", "off", 0.0),
        ("peak_budget", "0,5 dB", 0.5),
        ("peak_budget", "off", Id::PeakBudget.param().default),
        ("drive", "75 %", 75.0),
        ("sub_release", "1.5 s", 1500.0),
        ("sub_phase", "-90°", -90.0),
        ("Generator", "Full Wave", 5.0),
        ("sub-generator", "osc", 2.0),
        ("limiter", "true", 1.0),
    ] {
        assert_eq!(typed(id, text), Ok(value), "{id}={text}");
    }
}

#[test]
fn a_refusal_names_the_nearest_id_or_the_range() {
    for (id, text, expected) in [
        ("cutof", "100", "`cutoff`"),
        ("harmonic", "0", "`harmonics`"),
        ("cutoff", "5", "30 to 1000 Hz"),
        ("cutoff", "off", "30 to 1000 Hz"),
        ("cutoff", "nan", "30 to 1000 Hz"),
        ("cutoff", "100 dB", "30 to 1000 Hz"),
        ("cutoff", "é\n1", "30 to 1000 Hz"),
        ("harmonics", "inf", "off, or -60 to 24 dB"),
        ("mono_below", "10", "off, or 20 to 400 Hz"),
        ("peak_budget", "13", "off, or 0 to 12 dB"),
        ("peak_budget", "-inf", "off, or 0 to 12 dB"),
        ("mode", "fast", "live, studio or poly"),
        ("sub_release", "1,500", "two readings"),
    ] {
        let message = typed(id, text).unwrap_err().to_string();
        assert!(message.contains(expected) && !message.contains('\n'), "{id}={text}: {message}");
    }
}

#[test]
fn a_knob_takes_the_nearest_end_of_its_range() {
    assert_eq!(Id::Cutoff.param().parse_clamped("5k"), Some(1000.0));
    assert_eq!(Id::Cutoff.param().parse_clamped("loud"), None);
}

#[test]
fn values_survive_a_hosts_normalised_range_exactly() {
    for param in Id::ALL.iter().map(|id| id.param()) {
        let along_the_knob = (0..=1000).map(|step| param.denormalize(step as f32 / 1000.0));
        for value in along_the_knob.chain([param.default]) {
            assert_eq!(param.denormalize(param.normalize(value)).to_bits(), value.to_bits(), "{}", param.id);
        }
    }
}

#[test]
fn shown_text_reads_back_as_the_same_text() {
    for param in Id::ALL.iter().map(|id| id.param()) {
        for step in 0..=5000 {
            let text = param.format(param.denormalize(step as f32 / 5000.0));
            assert_eq!(param.format(param.parse(&text).unwrap()), text, "{}", param.id);
        }
    }
}

#[test]
fn settings_never_hold_a_value_out_of_range() {
    let settings = Settings::default().with(Id::Cutoff, f32::NAN).with(Id::Output, f32::INFINITY).with(Id::Mode, -7.0);
    assert_eq!([settings[Id::Cutoff], settings[Id::Output], settings[Id::Mode]], [120.0, 24.0, 0.0]);
}

#[test]
fn notes_are_named_with_cents() {
    let note = Note::nearest(55.0 * 2f32.powf(1.2 / 12.0)).unwrap();
    assert_eq!(note.to_string(), "A#1");
    assert!((note.cents - 20.0).abs() < 0.01);
    assert_eq!(Note::nearest(0.0), None);
}
