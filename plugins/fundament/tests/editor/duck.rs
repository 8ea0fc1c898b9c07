//! The kick against the bass.

use fundament_dsp::{Id, Settings};
use fundament_ui::Host;
use fundament_ui::egui::vec2;

use crate::{Desk, assert_near, kick, sine};

#[test]
fn the_ducks_shape_is_dragged_in_the_picture() {
    let mut desk = Desk::new();
    desk.click("Duck tab");
    // The picture covers 660 ms and 29 dB.
    let per_unit = desk.rect("Duck picture").size() / vec2(660.0, 29.0);
    desk.drag("Depth and hold handle", per_unit * vec2(130.0, 12.0));
    assert_near(desk.value(Id::DuckHold), 150.0, 1.0);
    assert_near(desk.value(Id::Duck), 12.0, 0.1);
    assert_eq!(desk.gestures(), [Id::DuckHold, Id::Duck]);
    desk.drag("Release handle", per_unit * vec2(100.0, 0.0));
    assert_near(desk.value(Id::DuckRelease), 220.0, 1.0);
    for (handle, by, id, expected) in [
        ("Offset", vec2(30.0, 0.0), Id::DuckOffset, 30.0),
        ("Attack", vec2(-12.0, 0.0), Id::DuckAttack, 20.0),
        ("Upper", vec2(0.0, 5.0), Id::DuckUpper, 5.0),
        // Half way through the release, 0.1^0.5 is left of the depth, and an order of 2 leaves 0.1^0.25.
        ("Curve", vec2(0.0, 12.0 * (0.5623 - 0.3162)), Id::DuckCurve, 50.0),
        // It starts from a whole beat of 500 ms.
        ("Sync", vec2(-200.0, 0.0), Id::DuckSync, 60.0),
    ] {
        desk.drag(&format!("{handle} handle"), per_unit * by);
        assert_near(desk.value(id), expected, 1.0);
    }
}

#[test]
fn a_small_picture_sets_a_whole_shape_in_one_step() {
    let mut desk = Desk::new();
    desk.click("Duck tab");
    desk.click("Pump shape");
    assert!(desk.value(Id::Duck) > 0.0 && desk.value(Id::DuckSync) > 50.0 && desk.value(Id::DuckCurve) > 0.0);
    desk.click("Undo");
    assert_eq!(desk.host().values(), Settings::default());
}

#[test]
fn a_bass_that_cancels_the_kick_is_shown_and_lined_up() {
    // It starts anew with each kick, a third of a cycle late.
    let bass = |time_s: f64| sine(55.0, -12.0)(time_s % 0.5 - 1.0 / 165.0);
    let mut desk = Desk::new();
    desk.automate(Id::Harmonics, -60.0);
    desk.click("Carve tab");
    desk.play_all(2.5, |time_s| [bass(time_s), bass(time_s), kick(time_s)]);
    assert!(desk.says("Kick and bass: Cancel"));
    desk.clicks("Line up", 2);
    assert_near(desk.value(Id::Phase), 120.0, 15.0);
    desk.play_all(2.5, |time_s| [bass(time_s), bass(time_s), kick(time_s)]);
    assert!(desk.says("Kick and bass: Add"));
}
