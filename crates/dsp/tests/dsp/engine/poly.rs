//! Overlapping notes.

use std::f64::consts::TAU;

use fundament_dsp::response::speaker;

use super::*;
use crate::signal::*;

const POLY: &str = "mode=poly listen=harmonics cutoff=150 speaker=150";

#[test]
fn each_of_several_notes_gets_its_own_harmonics_and_no_mud() {
    for notes in
        [&[(50.0, 0.25), (71.0, 0.25)][..], &[(41.0, 0.3), (98.0, 0.06)], &[(37.0, 0.2), (61.0, 0.2), (97.0, 0.2)]]
    {
        let output = steady(POLY, &tones(notes, STEADY_S));
        let mud_db = off_lines_db(&output, |line| notes.iter().any(|(hz, _)| is_multiple(line, *hz)));
        assert!(mud_db < -38.0, "{notes:?}: {mud_db}");
        for &(hz, level) in notes {
            assert_near(db(harmonics(&output, hz, 2..=16) / level), -9.0, 0.3, hz);
        }
    }
}

#[test]
fn a_kick_over_a_held_note_makes_far_less_mud_than_in_studio() {
    let [kicks, note] = [signal(STEADY_S, |time| 0.5 * kick(time % 0.5)), sine(87.0, 0.25, STEADY_S)];
    let both: Vec<f32> = kicks.iter().zip(&note).map(|(kick, note)| kick + note).collect();
    let mud = |text: &str| {
        let [both, kicks, note] = [&both, &kicks, &note].map(|input| steady(text, input));
        rms(&(0..both.len()).map(|frame| both[frame] - kicks[frame] - note[frame]).collect::<Vec<_>>())
    };
    assert!(db(mud(POLY) / mud(&format!("{POLY} mode=studio"))) < -3.0);
}

#[test]
fn notes_are_born_cross_and_die_without_a_click() {
    let swell = |time: f64| (std::f64::consts::PI * ((time - 0.5) / 2.0).clamp(0.0, 1.0)).sin().powi(2);
    let input = signal(3.0, |time| {
        0.25 * sin(70.0, time) + 0.25 * swell(time) * (TAU * (30.0 * time + 13.0 * time * time)).sin()
    });
    let output = steady(POLY, &input);
    let highs = filtered(speaker(3000.0), RATE, &filtered(speaker(3000.0), RATE, &output));
    assert!(db(peak(&highs[at(0.05)..]) / peak(&output)) < -55.0);
}
