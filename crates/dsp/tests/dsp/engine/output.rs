//! `match`, `output` and the limiter.

use std::f64::consts::TAU;

use ebur128::{EbuR128, Mode};
use fundament_dsp::Layout;

use super::*;
use crate::signal::*;

fn meter(samples: &[f32]) -> EbuR128 {
    let mut meter = EbuR128::new(1, RATE as u32, Mode::S | Mode::TRUE_PEAK).unwrap();
    meter.add_frames_f32(samples).unwrap();
    meter
}

#[test]
fn match_holds_the_loudness_within_12_db_and_stands_still_in_silence() {
    let input = signal(4.0, |time| 0.2 * kick(time % 0.5) + 0.02 * sin(3000.0, time));
    for (text, expected_lu) in [("harmonics=6", 0.0), ("bass=off harmonics=off", 0.0), ("dry=-20 harmonics=off", -8.0)]
    {
        let output = render(&format!("match=on {text}"), &input);
        let change_lu = meter(&output).loudness_shortterm().unwrap() - meter(&input).loudness_shortterm().unwrap();
        assert_near(change_lu, expected_lu, 0.3, text);
    }
    let with_gap = signal(6.0, |time| if (1.0..5.9).contains(&time) { 0.0 } else { 0.1 * sin(1000.0, time) });
    assert_near(
        peak(&render("match=on dry=9 harmonics=off", &with_gap)[at(5.9)..at(5.92)]),
        0.1,
        0.001,
        "after silence",
    );
}

#[test]
fn no_sample_passes_the_ceiling_and_with_look_ahead_no_true_peak_by_much() {
    let hiss: Vec<f32> = noise(0.4).iter().map(|sample| 16.0 * sample).collect();
    let between_samples = signal(0.4, |time| 4.0 * (TAU * 12_000.0 * time + TAU / 8.0).sin());
    let inputs = [
        signal(0.4, |time| 4.0 * (TAU * 60.0 * time).cos()),
        signal(0.4, |time| 4.0 * kick(time % 0.15)),
        hiss,
        between_samples,
    ];
    for (mode, input) in MODES.into_iter().flat_map(|mode| inputs.iter().map(move |input| (mode, input))) {
        for (text, ceiling_db) in [("", -1.0), ("output=12 sub=0 ceiling=-18", -18.0)] {
            let output = render(&format!("{mode} limiter=on {text}"), input);
            assert!(db(peak(&output)) <= ceiling_db, "{mode} {text}");
            let over_db = db(meter(&output).true_peak(0).unwrap()) - ceiling_db;
            assert!(over_db > -0.5 && (mode == "mode=live" || over_db < 0.3), "{mode} {text}: {over_db}");
        }
    }
}

#[test]
fn a_low_sine_6_db_over_the_ceiling_settles_clean_and_near_it() {
    for mode in MODES {
        let output = steady(&format!("{mode} harmonics=off limiter=on ceiling=-6"), &sine(40.0, 1.0, STEADY_S));
        assert_near(db(peak(&output)), -6.25, 0.25, mode);
        assert!(off_lines_db(&output, |hz| hz == 40.0) < -50.0, "{mode}");
    }
}

#[test]
fn the_limiter_leaves_quiet_sound_alone_and_links_the_channels() {
    let (quiet, loud) = (sine(100.0, 0.1, 0.5), sine(100.0, 1.0, 0.5));
    assert_eq!(render("harmonics=off limiter=on", &quiet), quiet);
    let mut engine = Engine::with(RATE, Layout::Stereo, "harmonics=off limiter=on output=6");
    let [left, right] = engine.play([&quiet, &loud], &[], 512);
    assert_near(peak(&right) / peak(&left), 10.0, 1e-3, "balance");
    assert_near(peak(&render("harmonics=off output=-20", &loud)), 0.1, 1e-5, "output");
}
