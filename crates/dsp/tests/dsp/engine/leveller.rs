//! `leveller`.

use super::*;
use crate::signal::*;

const NOTE_S: f64 = 0.4;
const LEVELLED: &str = "harmonics=off leveller=12";
/// Each note's pitch, and its level against the others.
const LINE: [(f64, f64); 8] =
    [(41.2, 0.0), (41.2, -5.0), (55.0, 5.0), (55.0, -4.0), (73.4, 3.0), (49.0, -5.0), (82.4, 2.0), (36.7, -2.0)];

/// Plucked notes that fall by 13 dB a second, each damped for 30 ms before the next.
fn line() -> Vec<f32> {
    signal(NOTE_S * LINE.len() as f64, |time| {
        let ((hz, level_db), age) = (LINE[(time / NOTE_S) as usize], time % NOTE_S);
        let envelope = (age / 0.003).min(1.0) * (-1.5 * age).exp() * (-(age - NOTE_S + 0.03).max(0.0) / 0.008).exp();
        0.12 * 10f64.powf(level_db / 20.0)
            * envelope
            * (sin(hz, age) + 0.3 * sin(2.0 * hz, age) + 0.1 * sin(5.0 * hz, age))
    })
}

/// The amplitude of a note's fundamental between two of its ages.
fn fundamental(samples: &[f32], note: usize, [from_s, to_s]: [f64; 2]) -> f64 {
    let start_s = NOTE_S * note as f64;
    amplitude(&samples[at(start_s + from_s)..at(start_s + to_s)], LINE[note].0)
}

#[test]
fn uneven_notes_come_out_at_the_reference_and_keep_their_decay() {
    let input = line();
    for mode in MODES {
        let output = render(&format!("{mode} {LEVELLED}"), &input);
        for note in 0..LINE.len() {
            // From its level at 60 ms, a note has fallen by 2 dB at 210 ms.
            assert_near(
                db(fundamental(&output, note, [0.12, 0.3])),
                -20.0,
                if mode == "mode=live" { 1.5 } else { 1.0 },
                (mode, note),
            );
            let from_s = if mode == "mode=live" { 0.12 } else { 0.06 };
            let gain_db = |ages_s| db(fundamental(&output, note, ages_s) / fundamental(&input, note, ages_s));
            assert_near(gain_db([from_s, from_s + 0.1]), gain_db([0.25, 0.35]), 0.3, (mode, note));
        }
    }
}

#[test]
fn a_soft_note_that_repeats_a_loud_one_gets_its_own_gain() {
    let input = signal(1.2, |time| {
        let loud = 0.2 * (-(time - 0.57).max(0.0) / 0.015).exp();
        let soft = ((time - 0.6) / 0.04).clamp(0.0, 1.0);
        // Its overtones rise no higher than what is left of the loud one's.
        (loud + 0.07 * soft) * sin(55.0, time) + (0.3 * loud).max(0.012) * sin(275.0, time)
    });
    for mode in MODES {
        let output = render(&format!("{mode} {LEVELLED}"), &input);
        let [loud, soft] = [0.3, 0.9].map(|start_s| amplitude(&output[at(start_s)..at(start_s + 0.2)], 55.0));
        assert_near(db(soft / loud), 0.0, 0.5, mode);
    }
}

#[test]
fn it_levels_by_no_more_than_it_may_and_leaves_the_highs_and_the_wave_alone() {
    for (level, expected_db) in [(0.02, 6.0), (0.8, -6.0)] {
        let input = tones(&[(60.0, level), (1200.0, level / 10.0)], STEADY_S);
        let output = steady("harmonics=off leveller=6", &input);
        assert_near(db(amplitude(&output, 60.0) / level), expected_db, 0.1, level);
        assert_near(db(amplitude(&output, 1200.0) * 10.0 / level), 0.0, 0.05, level);
        assert!(off_lines_db(&output, |hz| [60.0, 1200.0].contains(&hz)) < -90.0);
    }
}

#[test]
fn the_harmonics_and_the_sub_follow_the_levelled_note() {
    for dynamics in [1.0, 0.5] {
        let [quiet, loud] =
            [0.06, 0.3].map(|level| settled(&format!("leveller=12 sub=0 dynamics={dynamics}"), 60.0, level));
        for hz in [30.0, 60.0, 240.0] {
            assert_near(db(amplitude(&quiet, hz) / amplitude(&loud, hz)), 0.0, 0.3, (dynamics, hz));
        }
    }
}

#[test]
fn hiss_and_hum_are_not_lifted_even_after_a_quiet_note() {
    let note = signal(3.0, |time| if (1.0..1.5).contains(&time) { 0.03 * sin(60.0, time) } else { 0.0 });
    let hiss: Vec<f32> = noise(3.0).iter().map(|sample| sample / 20.0).collect();
    for (mode, floor) in MODES.into_iter().flat_map(|mode| [(mode, hiss.clone()), (mode, sine(50.0, 0.001, 3.0))]) {
        let input = sum(&note, &floor);
        let output = render(&format!("{mode} {LEVELLED}"), &input);
        assert!(db(rms(&output[at(1.2)..at(1.4)]) / rms(&input[at(1.2)..at(1.4)])) > 10.0, "{mode}");
        for pause in [at(0.1)..at(0.95), at(1.8)..at(2.8)] {
            assert!(
                db(worst_difference(&output[pause.clone()], &input[pause.clone()]) / peak(&input[pause])) < -40.0,
                "{mode}"
            );
        }
    }
}

#[test]
fn loud_hum_and_the_tail_of_a_note_are_not_lifted_like_notes() {
    let note =
        signal(4.0, |time| if time < 1.0 { 0.0 } else { 0.125 * (-2.5 * (time - 1.0)).exp() * sin(73.4, time - 1.0) });
    let input = sum(&note, &sine(50.0, 0.002, 4.0));
    for mode in MODES {
        let output = render(&format!("{mode} {LEVELLED}"), &input);
        for stretch in [at(2.0)..at(2.5), at(3.4)..at(3.9)] {
            assert!(db(rms(&output[stretch.clone()]) / rms(&input[stretch])) < 2.0, "{mode}");
        }
    }
}

#[test]
fn notes_up_to_leveller_freq_are_levelled_whatever_the_cutoff() {
    for level in [0.05, 0.3] {
        let level_db = |more: &str| db(amplitude(&settled(&format!("{LEVELLED} {more}"), 220.0, level), 220.0));
        assert_near(level_db("leveller_freq=600"), -18.0, 0.2, level);
        assert_near(level_db(""), db(level), 0.1, level);
    }
}
