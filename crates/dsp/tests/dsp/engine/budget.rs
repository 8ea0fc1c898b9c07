//! `peak_budget`.

use fundament_dsp::response::speaker;

use super::*;
use crate::signal::*;

const LOUD: &str = "cutoff=150 harmonics=-3";

/// Sounds whose peak the harmonics raise: clipped kicks, a saw and a square.
fn sounds() -> [Vec<f32>; 3] {
    let series = |step: usize, time: f64| -> f64 {
        (1..30u8).step_by(step).map(f64::from).map(|order| 0.2 / order * sin(55.0 * order, time)).sum()
    };
    [
        signal(1.0, |time| (2.0 * kick(time % 0.4)).clamp(-0.4, 0.4)),
        signal(1.0, |time| series(1, time)),
        signal(1.0, |time| series(2, time)),
    ]
}

#[test]
fn the_peak_stays_within_the_budget() {
    for (mode, input) in MODES[1..].iter().flat_map(|mode| sounds().map(|input| (mode, input))) {
        for (more, budget_db) in [("", 0.0), ("", 0.5), ("sub=0 sub_unison=0", 0.5), ("harmonics=12", 3.0)] {
            let text = format!("{LOUD} {mode} {more}");
            let rise_db =
                |budget: &str| db(peak(&render(&format!("{text} peak_budget={budget}"), &input)) / peak(&input));
            assert!(rise_db("off") > budget_db + 0.5, "{text}");
            assert!(rise_db(&budget_db.to_string()) < budget_db + 0.05, "{text}");
        }
    }
}

#[test]
fn live_keeps_it_on_a_held_note_once_it_has_met_a_crest() {
    for input in &sounds()[1..] {
        assert!(db(peak(&steady(&format!("{LOUD} mode=live peak_budget=0.5"), input)) / peak(input)) < 0.7);
    }
}

#[test]
fn it_costs_the_small_speaker_far_less_than_a_plain_gain_would() {
    for input in sounds() {
        let added = |budget: &str| render(&format!("{LOUD} listen=added peak_budget={budget}"), &input);
        let (whole, ceiling) = (added("off"), peak(&input) * 10f64.powf(0.5 / 20.0));
        let room =
            |(input, added): (&f32, &f32)| (ceiling - f64::from(input * added.signum())) / f64::from(added.abs());
        let plain_gain = input.iter().zip(&whole).map(room).fold(1.0, f64::min);
        let [whole, kept] = [whole, added("0.5")].map(|samples| rms(&filtered(speaker(200.0), RATE, &samples)));
        assert!(db(kept / (plain_gain * whole)) > 3.0, "{} {}", db(kept / whole), db(plain_gain));
    }
}

#[test]
fn it_touches_only_what_is_added_and_only_where_it_must() {
    for (mode, input) in MODES.into_iter().flat_map(|mode| sounds().map(|input| (mode, input))) {
        assert_eq!(render(&format!("{mode} peak_budget=12"), &input), render(mode, &input));
        let [whole, added] =
            ["all", "added"].map(|solo| render(&format!("{LOUD} {mode} peak_budget=0 listen={solo}"), &input));
        assert!(worst_difference(&whole, &sum(&input, &added)) < 1e-6, "{mode}");
    }
}

#[test]
fn it_makes_no_click_and_leaves_the_sub_a_sine() {
    for mode in MODES {
        let output = steady(&format!("{mode} harmonics=6 peak_budget=0.5 listen=added"), &sine(60.0, 0.5, STEADY_S));
        let highs = filtered(speaker(5000.0), RATE, &filtered(speaker(5000.0), RATE, &output));
        assert!(db(peak(&highs[at(0.05)..])) < -70.0, "{mode}");
        let sub = steady(&format!("{mode} harmonics=off sub=0 peak_budget=2 listen=sub"), &sine(80.0, 0.25, STEADY_S));
        assert!(off_lines_db(&sub, |line| (line - 40.0).abs() < 0.1) < -40.0, "{mode}");
    }
}
