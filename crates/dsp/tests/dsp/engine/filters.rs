//! Each curve that the editor draws is the response that the sound has.

use fundament_dsp::Layout;
use fundament_dsp::response::Curve;

use super::*;
use crate::signal::*;
use crate::subject::settings;

/// The band leaves a trace of a note's mirror image, which lends each harmonic a little of its neighbours.
const LOCKED_TOLERANCE_DB: f64 = 0.25;

fn drawn(curve: Curve, text: &str, hz: f64) -> f64 {
    curve.gain(&settings(text), hz, RATE)
}

#[test]
fn the_filters_on_the_original_have_their_drawn_response() {
    let cases = [
        (Curve::Bass, "bass=-12"),
        (Curve::Bass, "bass=off cutoff=200"),
        (Curve::Bass, "bass=9 cutoff=60"),
        (Curve::Res, "res=on res_freq=70 res_q=5"),
        (Curve::Speaker, "listen=speaker speaker=300"),
        (Curve::MonoBelow, "mono_below=150"),
    ];
    for (curve, text) in cases {
        let left = impulse(1.0, 1.0);
        let right: Vec<f32> = left.iter().map(|sample| -sample).collect();
        let mut engine = Engine::with(RATE, Layout::Stereo, &format!("harmonics=off {text}"));
        let [output, _] = engine.play([&left, &right], &[], 512);
        for hz in [20.0, 50.0, 70.0, 120.0, 300.0, 2000.0] {
            assert_near(response(&output, hz).norm(), drawn(curve, text, hz), 1e-4, (text, hz));
        }
    }
}

#[test]
fn the_bass_shelf_is_the_square_of_its_prototype() {
    for (text, gain) in [("bass=off", 0.0), ("bass=-20", 0.1), ("bass=12", 10f64.powf(0.6))] {
        for ratio in [0.1f64, 0.5, 1.0, 2.0] {
            let expected = (gain + ratio.powi(4)) / (1.0 + ratio.powi(4));
            assert_near(drawn(Curve::Bass, text, 120.0 * ratio), expected, 1e-3, (text, ratio));
        }
    }
}

#[test]
fn mono_below_leaves_the_middle_alone() {
    let input = noise(0.1);
    let mut engine = Engine::with(RATE, Layout::Stereo, "mode=live harmonics=off mono_below=400");
    assert_eq!(engine.play([&input, &input], &[], 64), [input.clone(), input]);
}

#[test]
fn the_tone_filters_weight_each_harmonic_as_drawn_and_locked_keeps_its_phase() {
    let tone = "tone_hp=200 tone_hp_q=2 tone_lp1=500 tone_lp2=900 tone_lp2_q=3 tone_bell=-9 tone_bell_freq=330";
    for generator in ["generator=locked", "generator=full-wave-integrator"] {
        let plain = format!("listen=harmonics align=off {generator}");
        let [before, after] = [&plain, &format!("{plain} {tone}")].map(|text| steady(text, &sine(55.0, 0.3, STEADY_S)));
        for hz in (2..12).map(|order| 55.0 * f64::from(order)) {
            let change = tone_at(RATE, &after, hz) / tone_at(RATE, &before, hz);
            assert_near(
                db(change.norm()),
                db(drawn(Curve::Tone, &format!("{generator} {tone}"), hz)),
                LOCKED_TOLERANCE_DB,
                hz,
            );
            assert!(generator != "generator=locked" || change.arg().abs() < 0.01);
        }
    }
}

#[test]
fn focus_weights_each_harmonic_as_drawn() {
    for text in ["", "speaker=350 drive=20", "focus=40 drive=90"] {
        let input = sine(55.0, 0.3, STEADY_S);
        let [focused, flat] =
            ["", "focus=0"].map(|more| steady(&format!("listen=harmonics align=off {text} {more}"), &input));
        let against_curve =
            |hz: f64| db(amplitude(&focused, hz) / amplitude(&flat, hz) / drawn(Curve::Focus, text, hz));
        for hz in [110.0, 165.0, 330.0, 550.0, 770.0] {
            assert_near(against_curve(hz), against_curve(220.0), LOCKED_TOLERANCE_DB, (text, hz));
        }
    }
}

#[test]
fn a_note_drives_each_generator_as_the_band_is_drawn() {
    let others = ["generator=integrate-dump", "generator=full-wave"];
    for (setup, hz) in
        MODES.iter().chain(&others).flat_map(|setup| [36.0, 44.0, 80.0, 112.0, 128.0].map(|hz| (setup, hz)))
    {
        let text = format!("{setup} floor=40 harmonics=0 speaker=400 listen=harmonics");
        let added = rms(&steady(&text, &sine(hz, 0.5, STEADY_S))) / (0.5 / 2f64.sqrt());
        assert_near(db(added), db(drawn(Curve::Band, &text, hz)), 0.5, (setup, hz));
    }
}

#[test]
fn the_subs_filters_have_their_drawn_response() {
    for hz in [50.0, 100.0, 140.0] {
        let text = "sub=0 listen=sub sub_lp=60 sub_floor=35";
        let sub = amplitude(&steady(text, &sine(hz, 0.5, STEADY_S)), hz / 2.0) / 0.5;
        assert_near(db(sub), db(drawn(Curve::Sub, text, hz / 2.0)), 0.1, hz);
    }
}
