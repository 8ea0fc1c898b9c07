//! The note voice and the hit voice.

use std::f64::consts::TAU;

use fundament_dsp::Layout;
use fundament_dsp::response::speaker;

use super::*;
use crate::recordings;
use crate::signal::*;

const SOLO: &str = "listen=harmonics cutoff=150 speaker=150";

fn kicks(seconds: f64) -> Vec<f32> {
    signal(seconds, |time| 0.5 * kick((time + 0.25) % 0.5) * f64::from(time >= 0.25))
}

fn held_note(hz: f64, seconds: f64) -> Vec<f32> {
    signal(seconds, |time| {
        (time / 0.005).min(1.0) * (0.25 * sin(hz, time) + 0.08 * sin(2.0 * hz, time) + 0.04 * sin(3.0 * hz, time))
    })
}

fn difference_db(samples: &[f32], from: &[f32]) -> f64 {
    db(rms(&samples.iter().zip(from).map(|(sample, from)| sample - from).collect::<Vec<_>>()) / rms(from))
}

#[test]
fn each_amount_turns_down_its_own_voice() {
    for mode in &MODES[1..] {
        for (input, own, other, least_db) in [
            (kicks(2.0), "amount_hits", "amount_notes", 15.0),
            (held_note(55.0, 2.0), "amount_notes", "amount_hits", 25.0),
        ] {
            let level_db = |text: &str| db(rms(&render(&format!("{SOLO} {mode} {text}"), &input)));
            let full_db = level_db("");
            assert!(level_db(&format!("{own}=0")) < full_db - least_db, "{mode} {own}");
            assert_near(level_db(&format!("{own}=50")), full_db + db(0.5), 0.7, (mode, own));
            assert_near(level_db(&format!("{other}=0")), full_db, 0.7, (mode, other));
        }
    }
}

#[test]
fn a_held_note_keeps_its_harmonics_and_its_sub_through_kicks() {
    for (mode, hz) in MODES[1..].iter().flat_map(|mode| [43.7, 73.4].map(|hz| (mode, hz))) {
        let note = held_note(hz, 3.0);
        for (text, line_hz) in
            [(format!("{SOLO} amount_hits=0"), 4.0 * hz), ("listen=sub sub=0 sub_floor=16".into(), hz / 2.0)]
        {
            let [under, alone] =
                [&sum(&note, &kicks(3.0)), &note].map(|input| render(&format!("{text} {mode}"), input));
            for start_s in [1.2, 1.7, 2.2] {
                let level = |samples: &[f32]| amplitude(&samples[at(start_s)..at(start_s + 0.3)], line_hz);
                assert_near(db(level(&under) / level(&alone)), 0.0, 6.0, (mode, hz, &text, start_s));
            }
        }
    }
}

#[test]
fn a_kick_leaves_no_trace_in_the_phases_of_a_held_note() {
    let note = held_note(65.4, 3.0);
    let with_kick = sum(&note, &signal(3.0, |time| 0.5 * kick((time - 1.0).max(0.0))));
    for mode in MODES {
        let [after, alone] = [&with_kick, &note].map(|input| render(&format!("{SOLO} {mode}"), input));
        let left_db = difference_db(&after[at(2.2)..at(2.8)], &alone[at(2.2)..at(2.8)]);
        assert!(left_db < -20.0, "{mode}: {left_db}");
    }
}

#[test]
fn a_kick_keeps_its_harmonics_under_a_note_that_lies_above_the_band() {
    let [kicks, note] = [kicks(2.0), held_note(330.0, 2.0)];
    for mode in &MODES[1..] {
        let [under, alone] =
            [&sum(&kicks, &note), &kicks].map(|input| db(rms(&render(&format!("{SOLO} {mode}"), input)[at(0.5)..])));
        assert_near(under, alone, 3.0, mode);
    }
}

#[test]
fn a_kick_over_a_held_note_keeps_its_mud_under_the_harmonics() {
    let [kicks, note] = [kicks(STEADY_S), sine(87.0, 0.25, STEADY_S)];
    for mode in &MODES[1..] {
        let [both, kicks, note] =
            [&sum(&kicks, &note), &kicks, &note].map(|input| steady(&format!("{SOLO} {mode}"), input));
        let mud_db = difference_db(&both, &sum(&kicks, &note));
        assert!(mud_db < -4.0, "{mode}: {mud_db}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn a_note_that_is_repeated_after_a_rest_gets_the_same_harmonics() {
    let mut note = recordings::mono("bass_hit_c");
    note.resize(at(1.0) + 13, 0.0);
    for mode in &MODES[1..] {
        let output = render(&format!("listen=added {mode}"), &note.repeat(5));
        let repeats: Vec<_> = output.chunks_exact(note.len()).collect();
        for repeat in &repeats[2..4] {
            assert!(difference_db(repeat, repeats[1]) < -20.0, "{mode}: {}", difference_db(repeat, repeats[1]));
        }
    }
}

#[test]
fn of_two_notes_one_gets_its_harmonics_and_their_mud_is_faint() {
    let notes = [(41.0, 0.3), (98.0, 0.06)];
    for mode in MODES {
        let output = steady(&format!("{SOLO} {mode}"), &tones(&notes, STEADY_S + 2.0)).split_off(at(2.0));
        let mud_db = off_lines_db(&output, |line| notes.iter().any(|(hz, _)| is_multiple(line, *hz)));
        assert!(mud_db < -30.0, "{mode}: {mud_db}");
        assert_near(db(harmonics(&output, 41.0, 2..=16) / 0.3), -9.0, 1.0, mode);
    }
}

#[test]
fn notes_that_cross_make_no_click_and_the_same_sound_at_any_block_size() {
    let swell = |time: f64| (std::f64::consts::PI * ((time - 0.5) / 2.0).clamp(0.0, 1.0)).sin().powi(2);
    let input = signal(3.0, |time| {
        0.25 * sin(70.0, time) + 0.25 * swell(time) * (TAU * (30.0 * time + 13.0 * time * time)).sin()
    });
    for mode in &MODES[1..] {
        let [output, other] = [512, 37].map(|block_frames| {
            let [left, _] =
                Engine::with(RATE, Layout::Stereo, &format!("{SOLO} {mode}")).play([&input, &input], &[], block_frames);
            left
        });
        assert!(output == other, "{mode}");
        let highs = filtered(speaker(3000.0), RATE, &filtered(speaker(3000.0), RATE, &output));
        assert!(db(peak(&highs[at(0.4)..]) / peak(&output)) < -55.0, "{mode}");
    }
}

#[test]
fn the_threshold_closes_once_on_a_note_that_fades() {
    // It falls by 20 dB a second from -12 dBFS, and so passes -36 dBFS at 1.2 s and the gate's 4 dB more at 1.4 s.
    let input = signal(2.5, |time| 0.25 * 10f64.powf(-time) * sin(55.0, time));
    for mode in MODES {
        let [gated, open] = ["threshold=-36", ""].map(|text| render(&format!("{SOLO} {mode} {text}"), &input));
        assert!(difference_db(&gated[at(0.1)..at(1.3)], &open[at(0.1)..at(1.3)]) < -60.0, "{mode}");
        assert_eq!(peak(&gated[at(1.8)..]), 0.0, "{mode}");
        let stretches = gated[at(1.2)..at(1.8)].chunks(at(0.02)).zip(open[at(1.2)..].chunks(at(0.02)));
        let gains: Vec<_> = stretches.map(|(gated, open)| rms(gated) / rms(open)).collect();
        assert!(gains.is_sorted_by(|earlier, later| *later <= earlier + 1e-3), "{mode}: {gains:?}");
    }
}
