//! Small speaker and Peak spent.

use fundament_dsp::Id;

use crate::{Desk, assert_near, sine};

/// Four seconds of a held bass with one bright pluck, which is nearly all that a phone plays of it.
fn plucked_loop(time_s: f64) -> f32 {
    let age_s = time_s % 4.0;
    sine(50.0, -12.0)(time_s) + (-age_s / 0.03).exp() as f32 * sine(1000.0, -20.0)(age_s)
}

#[test]
fn the_gain_is_steady_on_a_loop_that_is_longer_than_short_term_loudness() {
    let mut desk = Desk::new();
    desk.host().sample_rate_hz.set(16_000.0);
    desk.automate(Id::Speaker, 500.0);
    desk.play(5.0, plucked_loop);
    let gains_lu: Vec<f32> = (0..28)
        .map(|_| {
            desk.play(1.0, plucked_loop);
            desk.reading("Small speaker")
        })
        .collect();
    gains_lu.iter().for_each(|gain_lu| assert_near(*gain_lu, gains_lu[0], 1.0));
}

#[test]
fn cutting_a_note_for_a_comparison_or_a_new_setting_adds_no_click_to_the_reading() {
    // The phone has next to nothing but the quiet tone, which Amount leaves alone. Twice the harmonics are 6 dB more.
    // One click would have a hundred times the energy of that tone, and take 20 LU off the reading.
    let (mut desk, note) = (Desk::new(), |time_s| sine(53.0, -6.0)(time_s) + sine(3000.0, -66.0)(time_s));
    desk.automate(Id::Speaker, 500.0);
    desk.play(1.55, note);
    let gain_lu = desk.reading("Small speaker");
    for _ in 0..2 {
        desk.click("Before");
        desk.play(0.85, note);
    }
    assert_near(desk.reading("Small speaker"), gain_lu, 1.0);
    desk.automate(Id::Amount, 200.0);
    desk.play(1.3, note);
    assert_near(desk.reading("Small speaker"), gain_lu + 6.0, 1.0);
}

#[test]
fn the_figures_are_those_of_the_present_settings_or_none() {
    let (mut desk, note) = (Desk::new(), sine(300.0, -18.0));
    desk.automate(Id::Harmonics, -60.0);
    for gain_db in [6.0, -3.0] {
        desk.automate(Id::Output, gain_db);
        desk.play(1.2, note);
        ["Small speaker", "Peak spent"].into_iter().for_each(|name| assert_near(desk.reading(name), gain_db, 0.1));
    }
    // A comparison is no part of the result.
    for button in ["Before", "Before"] {
        desk.click(button);
        desk.play(1.0, note);
    }
    desk.play(2.5, |_| 0.0);
    assert_near(desk.reading("Peak spent"), -3.0, 0.1);
    desk.automate(Id::Output, 0.0);
    assert!(desk.has("Small speaker: –") && desk.has("Peak spent: –"));
}
