//! The sub.

use std::f64::consts::TAU;

use fundament_dsp::response::speaker;

use super::*;
use crate::signal::*;

const SOLO: &str = "listen=sub sub=0 sub_floor=16 sub_lp=200";
const GENERATORS: [&str; 3] = ["sub_generator=locked", "sub_generator=divider", "sub_generator=osc"];

#[test]
fn locked_gives_a_pure_octave_below_the_lowest_strong_partial() {
    for (mode, hz) in MODES.into_iter().flat_map(|mode| [66.0, 82.0, 134.0].map(|hz| (mode, hz))) {
        for (second, most_db) in [(0.0, -60.0), (0.2, -50.0)] {
            let output = steady(
                &format!("{SOLO} {mode}"),
                &tones(&[(hz, 0.1), (2.0 * hz, second), (3.0 * hz, second / 2.0)], STEADY_S),
            );
            assert_near(db(amplitude(&output, hz / 2.0) / 0.1), 0.0, 0.4, (mode, hz));
            let impurity_db = off_lines_db(&output, |line| (line - hz / 2.0).abs() < 0.1);
            assert!(impurity_db < most_db, "{mode} {hz} {second}: {impurity_db}");
        }
    }
}

#[test]
fn each_generator_has_its_pitches_and_levels() {
    let input = sine(140.0, 0.1, STEADY_S);
    for (generator, hz) in GENERATORS.into_iter().zip([70.0, 70.0, 96.0]) {
        let output = steady(&format!("{SOLO} {generator} sub_max=500 sub=6 sub2=-6 sub_freq=96"), &input);
        assert_near(db(amplitude(&output, hz) / 0.1), 6.0, 1.0, generator);
        assert_near(db(amplitude(&output, hz / 2.0) / 0.1), -6.0, 1.0, generator);
    }
}

#[test]
fn every_hit_gets_the_same_sub_and_nothing_before_it() {
    let starts = [at(0.2), at(0.7) + 37, at(1.2) + 203, at(1.7) + 410];
    let mut input = signal(2.2, |time| starts.iter().map(|&start| 0.5 * kick(time - start as f64 / RATE)).sum());
    // The later hits come out of a noise floor, and the first out of silence.
    input.iter_mut().zip(noise(2.2)).skip(at(0.5)).for_each(|(sample, noise)| *sample += noise / 1000.0);
    for (mode, generator) in MODES.into_iter().flat_map(|mode| GENERATORS.map(|generator| (mode, generator))) {
        let output = render(&format!("{SOLO} {mode} {generator}"), &input);
        assert_eq!(peak(&output[..starts[0]]), 0.0);
        let hit = |output: &[f32], start: usize| output[start..start + at(0.3)].to_vec();
        // With no look-ahead, the first pitch of a hit is a guess, which hangs on what came before.
        let least = if (mode, generator) == ("mode=live", "sub_generator=locked") { 0.5 } else { 0.98 };
        for start in starts {
            let likeness = correlation(&hit(&output, start), &hit(&output, starts[0]));
            assert!(likeness > least, "{mode} {generator}: {likeness}");
        }
        let shifted = |degrees: i32| {
            hit(&render(&format!("{SOLO} {mode} {generator} sub_phase={degrees}"), &input[..at(0.6)]), starts[0])
        };
        assert!(correlation(&shifted(180), &shifted(0)) < -0.999, "{mode} {generator}");
        assert!(correlation(&shifted(90), &shifted(0)).abs() < 0.3, "{mode} {generator}");
    }
}

/// Checks that the sub stays an octave under a note of this pitch, at its level, with no click.
fn assert_follows(what: &str, second_partial: f64, pitch_hz: impl Fn(f64) -> f64) {
    let mut cycles = 0.0;
    let input = signal(2.2, |time| {
        cycles += pitch_hz(time) / RATE;
        0.1 * (TAU * cycles).sin() + second_partial * (2.0 * TAU * cycles + 1.0).sin()
    });
    // A slurred leap of an octave down is heard late, since the old note passes for the new one's second partial.
    for (mode, late_s) in MODES.into_iter().zip([0.15, 0.1, 0.06]) {
        let output = render(&format!("{SOLO} {mode}"), &input);
        let crossings: Vec<usize> =
            (at(0.15)..at(2.0)).filter(|&frame| output[frame - 1] * output[frame] < 0.0).collect();
        assert!(crossings.len() > 100);
        for pair in crossings.windows(2) {
            let (note_hz, time) = (RATE / (pair[1] - pair[0]) as f64, pair[0] as f64 / RATE);
            let around = [-late_s, 0.04].map(|offset_s| pitch_hz(time + offset_s));
            let range = 0.9 * around[0].min(around[1])..1.1 * around[0].max(around[1]);
            assert!(range.contains(&note_hz), "{what}, {mode}: {note_hz} Hz at {time} s");
            // After a leap of an octave down, the second partial is the old note for a moment, and lends its level.
            let level = peak(&output[pair[0]..pair[1]]);
            assert!((0.05..second_partial.max(0.16)).contains(&level), "{what}, {mode}: {level} at {time} s");
        }
        assert!(db(peak(&filtered(speaker(2000.0), RATE, &output))) < -100.0, "{what}, {mode}");
    }
}

#[test]
fn locked_neither_jumps_nor_drops_out_nor_clicks() {
    for second_partial in [0.0, 0.2] {
        assert_follows("legato", second_partial, |time| [65.4, 98.0, 73.4, 110.0, 55.0, 82.4][(time / 0.4) as usize]);
        assert_follows("glide", second_partial, |time| 50.0 * 2f64.powf(time / 1.6));
    }
}

#[test]
fn the_release_holds_the_last_pitch_wherever_in_its_cycle_the_note_is_cut() {
    let cuts = [(90.0, 0.5), (90.0, 0.509), (55.0, 0.504), (55.0, 0.507)];
    for (mode, (hz, end_s)) in MODES.into_iter().flat_map(|mode| cuts.map(|cut| (mode, cut))) {
        let input = signal(1.5, |time| if time < end_s { 0.25 * sin(hz, time) } else { 0.0 });
        let output = render(&format!("{SOLO} {mode} sub_release=500"), &input);
        assert!(cents_from(RATE, &output[at(0.8)..], hz / 2.0).abs() < 20.0, "{mode} {hz} {end_s}");
        let [early, late] = [0.7, 1.2].map(|time| rms(&output[at(time)..at(time + 0.2)]));
        assert_near((early / late).ln(), 1.0, 0.05, mode);
    }
}

#[test]
fn the_attack_has_its_time_constant() {
    let output =
        render(&format!("{SOLO} sub_generator=osc sub_freq=120 sub_lp=4000 sub_attack=200"), &sine(90.0, 0.25, 0.5));
    assert_near(peak(&output[at(0.195)..at(0.205)]) / 0.25, 1.0 - (-1f64).exp(), 0.03, "one time constant");
}

#[test]
fn quiet_sounds_and_high_notes_get_none() {
    for generator in GENERATORS {
        let sub = |level: f64| {
            peak(&render(&format!("{SOLO} {generator} sub_threshold=-30"), &signal(0.3, |time| level * kick(time))))
        };
        assert!(sub(0.02) == 0.0 && sub(0.2) > 0.05, "{generator}");
    }
    for (max_hz, expected) in [(150, 0.0), (250, 0.25)] {
        assert_near(
            peak(&steady(&format!("{SOLO} sub_max={max_hz}"), &sine(220.0, 0.25, 1.0))),
            expected,
            0.005,
            max_hz,
        );
    }
}
