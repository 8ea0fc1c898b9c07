//! What the factory presets of both plugins promise, on recordings.

use std::sync::LazyLock;

use fundament_dsp::analysis::{LevelMeter, Span};
use fundament_dsp::params::Values;
use fundament_dsp::preset::{FactoryPreset, HasPresets};
use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_effects as fx;

use crate::recordings::{RECORDED_RATE, mono, stereo};
use crate::signal::*;
use crate::subject::Subject;

type Sound = (String, [Vec<f32>; 2]);

const LONGEST_S: f64 = 2.0;
const BASSES: [&str; 5] = ["bass_dnb_f", "bass_hard_c", "bass_thick_c", "bass_trance_c", "bass_woodsy_c"];

static KICKS: LazyLock<Vec<f32>> = LazyLock::new(|| signal_at(RECORDED_RATE, LONGEST_S, |time| kick(time % 0.5)));

fn recorded(name: &str) -> Sound {
    let frames = (LONGEST_S * RECORDED_RATE) as usize;
    (name.to_owned(), stereo(name).map(|channel| channel.into_iter().take(frames).collect()))
}

fn in_mono(name: String, samples: Vec<f32>) -> Sound {
    (name, [samples.clone(), samples])
}

fn note(hz: f64) -> Sound {
    let fade = |time: f64| (time.min(1.0 - time) / 0.02).min(1.0);
    in_mono(format!("{hz} Hz"), signal_at(RECORDED_RATE, 1.0, |time| 0.4 * fade(time) * sin(hz, time)))
}

/// With a kick on every beat of the side-chain, and the latency left in.
fn rendered<S: Subject>(values: &Values<S::Id>, input: &[Vec<f32>; 2]) -> [Vec<f32>; 2] {
    let mut engine = S::start(RECORDED_RATE, Layout::Stereo, values);
    let [left, right] = input.each_ref().map(|channel| [channel, &vec![0.0; engine.latency()][..]].concat());
    engine.play([&left, &right], &KICKS, 512)
}

fn loudness_lufs([left, right]: &[Vec<f32>; 2]) -> f64 {
    let mut meter = LevelMeter::new(RECORDED_RATE as f32, Layout::Stereo, 200.0, Span::Whole).unwrap();
    meter.add(&[left, right]);
    meter.levels().loudness_lufs.into()
}

#[track_caller]
fn assert_loudness_is_kept<S: Subject>(presets: &[FactoryPreset], (name, input): &Sound, tolerance_lu: f64) {
    let dry_lufs = loudness_lufs(input);
    for preset in presets {
        let output = rendered::<S>(&preset.load().unwrap().values, input);
        assert_near(loudness_lufs(&output), dry_lufs, tolerance_lu, (preset.name, name));
    }
}

fn settings_of(preset: &FactoryPreset) -> Settings {
    preset.load().unwrap().values
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn every_preset_but_the_published_methods_has_a_budget_and_keeps_it() {
    let kicks = ["bd_808", "bd_haus", "bd_tek", "drum_heavy_kick"];
    let others = ["drum_tom_lo_hard", "drum_tom_mid_soft", "elec_fuzz_tom", "bass_hard_c", "bass_dnb_f"];
    let clipped = ["bd_808", "bd_boom"].map(|name| {
        in_mono(format!("clipped {name}"), mono(name).iter().map(|sample| (6.0 * sample).clamp(-0.5, 0.5)).collect())
    });
    let sounds: Vec<_> = kicks.into_iter().chain(others).map(recorded).chain(clipped).collect();
    for preset in Id::FACTORY.iter().filter(|preset| preset.category() != "Published methods") {
        let values = settings_of(preset);
        assert!(values[Id::PeakBudget] <= 2.0, "{}", preset.name);
        // A sound at the reference level or over it gets no lift.
        let values = if values[Id::Leveller] > 0.0 { values.with(Id::Reference, -48.0) } else { values };
        for (name, input) in &sounds {
            let rise_db = db(peak(&rendered::<Engine>(&values, input).concat()) / peak(&input.concat()));
            assert!(rise_db < f64::from(values[Id::PeakBudget]) + 1e-3, "{} on {name}: {rise_db} dB", preset.name);
        }
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn a_preset_that_replaces_the_bass_replaces_every_note() {
    let notes = [27.5, 30.9, 41.2, 55.0, 82.4, 110.0, 164.8, 220.0, 440.0].map(note);
    let sounds: Vec<_> =
        ["bd_boom", "bd_808", "bd_haus"].into_iter().chain(BASSES).map(recorded).chain(notes).collect();
    let replacing: Vec<_> = Id::FACTORY.iter().copied().filter(|preset| !settings_of(preset).is_on(Id::Bass)).collect();
    assert!(replacing.iter().any(|preset| preset.name == "chang-phone"));
    sounds.iter().for_each(|sound| assert_loudness_is_kept::<Engine>(&replacing, sound, 5.0));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn an_effects_preset_keeps_a_bass_within_2_lu() {
    let saw = signal_at(RECORDED_RATE, 1.0, |time| {
        (1..40).map(|k| 0.2 * sin(55.0 * f64::from(k), time) / f64::from(k)).sum()
    });
    // Some effects hang on the level.
    let quiet = in_mono("quiet".to_owned(), mono("bass_dnb_f").iter().map(|sample| sample / 4.0).collect());
    for sound in BASSES.into_iter().map(recorded).chain([note(55.0), in_mono("saw".to_owned(), saw), quiet]) {
        assert_loudness_is_kept::<fx::Engine>(fx::Id::FACTORY, &sound, 2.0);
    }
}
