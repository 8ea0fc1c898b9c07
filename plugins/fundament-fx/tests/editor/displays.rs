//! What the spectrum, the meters and the pictures say.

use fundament_dsp::params::{Choice, ParamId};
use fundament_effects::{Effect, Id};
use fundament_fx_plugin::editor::FxView;
use fundament_ui::egui::Shape;
use fundament_ui::testing::Rig;

use crate::{open, play, settings};

fn assert_tidy(rig: &Rig<FxView>, what: &str) {
    for shape in rig.harness.output().shapes.iter().map(|clipped| &clipped.shape) {
        assert!(!matches!(shape, Shape::Text(text) if text.galley.elided), "{what}: {shape:?}");
    }
}

#[test]
fn the_spectrum_and_the_meters_read_a_tone_at_either_end_of_the_axis() {
    for hz in [25.0, 19_000.0] {
        let (mut rig, mut watcher) = open("mix=0 output=-12");
        play(&mut rig, &mut watcher, hz, 0.1);
        for (spectrum, expected_db) in rig.view().live().unwrap().spectra.iter().zip([-20.0, -32.0]) {
            assert!((spectrum.peak_db(hz) - expected_db).abs() < 0.3, "{hz} Hz reads {}", spectrum.peak_db(hz));
        }
        assert!(rig.has("In: −20.0") && rig.has("Out: −32.0"));
    }
}

#[test]
fn each_picture_gives_its_reading_at_the_hosts_tempo() {
    for (words, reading) in [
        ("effect=delay delay_sync=1/8d", "Repeats: 500 ms at 90 BPM"),
        ("effect=echo echo_time=1500", "Repeats: 1.50 s"),
        ("effect=flanger flanger_sync=1/2", "Delay: 0.75 Hz at 90 BPM"),
        ("effect=vibrato", "Pitch: 5.00 Hz"),
        ("effect=auto-wah auto_wah_source=lfo auto_wah_sync=1/8", "Band: 3.00 Hz at 90 BPM"),
        ("effect=pitch pitch_shift=7", "Interval: Frequency × 1.498"),
        ("effect=robot robot_freq=A2", "Note: 110 Hz"),
    ] {
        let (mut rig, mut watcher) = open(words);
        play(&mut rig, &mut watcher, 60.0, 0.0);
        assert!(rig.has(reading), "{words}");
    }
}

#[test]
fn every_effect_is_drawn_whole_at_both_ends_of_every_range() {
    let (mut rig, _) = open("");
    for &effect in Effect::ALL {
        for (travel, rate_hz) in [(0.0, 8000.0), (0.6, 44_100.0), (1.0, 192_000.0)] {
            let values = Id::ALL.iter().fold(settings(""), |all, id| all.with(*id, id.param().denormalize(travel)));
            rig.host().values.set(values.with_choice(Id::Effect, effect));
            rig.host().sample_rate_hz.set(rate_hz);
            rig.wait(0.1);
            assert_tidy(&rig, &format!("{effect:?} at {travel}"));
            let is_finite =
                |shape: &fundament_ui::egui::epaint::ClippedShape| !shape.shape.visual_bounding_rect().any_nan();
            assert!(rig.harness.output().shapes.iter().all(is_finite), "{effect:?} at {travel}");
        }
    }
}

#[test]
fn no_line_of_help_is_cut_short() {
    for effect in Effect::WORDS {
        let (mut rig, _) = open(&format!("effect={effect}"));
        let names: Vec<&str> = Id::ALL.iter().map(|id| id.param().name).filter(|name| rig.has(name)).collect();
        for name in names {
            rig.hover(name);
            assert_tidy(&rig, name);
        }
    }
}
