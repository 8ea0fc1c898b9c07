//! The kick against the bass.

use fundament_dsp::Id;
use fundament_ui::egui::vec2;

use crate::{Desk, assert_near, kick, sine};

#[test]
fn the_ducks_shape_is_dragged_in_the_picture() {
    let mut desk = Desk::new();
    desk.click("Duck tab");
    // The picture covers 630 ms and 29 dB.
    let per_unit = desk.rect("Duck picture").size() / vec2(630.0, 29.0);
    desk.drag("Depth and hold handle", per_unit * vec2(130.0, 12.0));
    assert_near(desk.value(Id::DuckHold), 150.0, 1.0);
    assert_near(desk.value(Id::Duck), 12.0, 0.1);
    assert_eq!(desk.gestures(), [Id::DuckHold, Id::Duck]);
    desk.drag("Release handle", per_unit * vec2(100.0, 0.0));
    assert_near(desk.value(Id::DuckRelease), 220.0, 1.0);
}

#[test]
fn a_bass_that_cancels_the_kick_is_shown_and_lined_up() {
    // It starts anew with each kick, a third of a cycle late.
    let bass = |time_s: f64| sine(55.0, -12.0)(time_s % 0.5 - 1.0 / 165.0);
    let mut desk = Desk::new();
    desk.automate(Id::Harmonics, -60.0);
    desk.click("Duck tab");
    desk.play_all(2.5, |time_s| [bass(time_s), bass(time_s), kick(time_s)]);
    assert!(desk.says("Kick and bass: Cancel"));
    desk.clicks("Line up", 2);
    assert_near(desk.value(Id::Phase), 120.0, 15.0);
    desk.play_all(2.5, |time_s| [bass(time_s), bass(time_s), kick(time_s)]);
    assert!(desk.says("Kick and bass: Add"));
}
