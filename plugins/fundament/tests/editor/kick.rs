//! The Kick tab.

use fundament_dsp::Id;
use fundament_dsp::params::ParamId;
use fundament_ui::egui::vec2;

use crate::{Desk, assert_near, sine};

/// It has heard kicks on A1 that fall by 30 dB in 242 ms.
fn with_kicks() -> Desk {
    let mut desk = Desk::new();
    desk.click("Kick tab");
    desk.play(1.2, |time_s| (-(time_s % 0.5) / 0.07).exp() as f32 * sine(55.0, -6.0)(time_s % 0.5));
    desk
}

#[test]
fn the_last_kick_is_named_and_tuned_to_a_note_while_nothing_plays() {
    let mut desk = with_kicks();
    assert!(desk.says("Kick before: A1") && desk.says("Kick after: A1"));
    desk.click("Tune to");
    desk.click("Tune to G");
    assert_near(desk.value(Id::KickTune), -2.0, 0.1);
    desk.wait(0.1);
    assert!(desk.says("Kick before: A1") && desk.says("Kick after: G1"));
}

#[test]
fn punch_and_length_are_dragged_on_the_waveform() {
    let mut desk = with_kicks();
    // The picture spans 200 ms. The waveform has 55 % of its height, which is 48 dB of punch.
    let per_unit = desk.rect("Kick picture").size() * vec2(1.0 / 200.0, 0.55 / 48.0);
    desk.drag("Punch handle", per_unit * vec2(0.0, -6.0));
    assert_near(desk.value(Id::KickPunch), 6.0, 0.1);
    desk.drag("Length handle", per_unit * vec2(-100.0, 0.0));
    assert_near(desk.value(Id::KickLength), 100.0, 1.0);
    desk.drag("Length handle", per_unit * vec2(110.0, 0.0));
    assert_eq!(desk.value(Id::KickLength), Id::KickLength.param().default);
}
