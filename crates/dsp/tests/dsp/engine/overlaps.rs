//! Overlapping notes.

use std::f64::consts::TAU;

use fundament_dsp::Layout;
use fundament_dsp::response::speaker;

use super::*;
use crate::signal::*;

const SOLO: &str = "listen=harmonics cutoff=150 speaker=150";

#[test]
fn each_of_several_notes_gets_its_own_harmonics_and_no_mud() {
    let chords =
        [&[(50.0, 0.25), (71.0, 0.25)][..], &[(41.0, 0.3), (98.0, 0.06)], &[(37.0, 0.2), (61.0, 0.2), (97.0, 0.2)]];
    for (mode, notes) in MODES[1..].iter().flat_map(|mode| chords.map(|notes| (mode, notes))) {
        let output = steady(&format!("{SOLO} {mode}"), &tones(notes, STEADY_S));
        let mud_db = off_lines_db(&output, |line| notes.iter().any(|(hz, _)| is_multiple(line, *hz)));
        assert!(mud_db < -38.0, "{mode} {notes:?}: {mud_db}");
        for &(hz, level) in notes {
            assert_near(db(harmonics(&output, hz, 2..=16) / level), -9.0, 0.3, hz);
        }
    }
}

#[test]
fn a_kick_over_a_held_note_keeps_its_mud_under_the_harmonics() {
    let [kicks, note] = [signal(STEADY_S, |time| 0.5 * kick(time % 0.5)), sine(87.0, 0.25, STEADY_S)];
    for mode in &MODES[1..] {
        let [both, kicks, note] =
            [&sum(&kicks, &note), &kicks, &note].map(|input| steady(&format!("{SOLO} {mode}"), input));
        let apart = sum(&kicks, &note);
        let mud_db =
            db(rms(&both.iter().zip(&apart).map(|(both, apart)| both - apart).collect::<Vec<_>>()) / rms(&apart));
        assert!(mud_db < -4.0, "{mode}: {mud_db}");
    }
}

#[test]
fn notes_are_born_cross_and_die_without_a_click() {
    let swell = |time: f64| (std::f64::consts::PI * ((time - 0.5) / 2.0).clamp(0.0, 1.0)).sin().powi(2);
    let input = signal(3.0, |time| {
        0.25 * sin(70.0, time) + 0.25 * swell(time) * (TAU * (30.0 * time + 13.0 * time * time)).sin()
    });
    for mode in &MODES[1..] {
        let output = steady(&format!("{SOLO} {mode}"), &input);
        let highs = filtered(speaker(3000.0), RATE, &filtered(speaker(3000.0), RATE, &output));
        assert!(db(peak(&highs[at(0.05)..]) / peak(&output)) < -55.0, "{mode}");
    }
}

#[test]
fn a_note_that_joins_a_long_one_gets_its_harmonics_at_any_block_size() {
    let input = signal(2.6, |time| 0.25 * sin(50.0, time) + 0.25 * sin(71.0, (time - 1.0).max(0.0)));
    for mode in MODES {
        let [output, other] = [512, 37].map(|block_frames| {
            let mut engine = Engine::with(RATE, Layout::Stereo, &format!("{SOLO} {mode}"));
            let [left, _] = engine.play([&input, &input], &[], block_frames);
            left[engine.latency()..].to_vec()
        });
        assert!(output == other, "{mode}");
        if mode != MODES[0] {
            assert_near(db(harmonics(&output[at(1.2)..at(2.2)], 71.0, 2..=16) / 0.25), -9.0, 0.5, mode);
        }
    }
}
