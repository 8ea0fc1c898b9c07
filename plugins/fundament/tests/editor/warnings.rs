//! Warnings, and their ways out.

use fundament_dsp::Id;
use fundament_ui::testing::Queryable;

use crate::{Desk, kick, sine};

impl Desk {
    fn warns(&self) -> bool {
        self.harness.query_by_role(fundament_ui::egui::Role::Alert).is_some()
    }
}

#[test]
fn a_plain_note_or_kick_gets_no_warning() {
    let mut desk = Desk::new();
    desk.play(1.0, sine(55.0, -12.0));
    desk.play(1.5, kick);
    assert!(!desk.warns());
}

#[test]
fn channels_that_cancel_are_named_with_the_way_out() {
    let (mut desk, note) = (Desk::new(), sine(55.0, -12.0));
    desk.automate(Id::MonoBelow, 120.0);
    desk.play_all(1.0, |time_s| [note(time_s), -note(time_s), 0.0]);
    for remedy in ["Keep it stereo", "Listen to the left"] {
        assert!(desk.says("Left and right cancel"));
        desk.click(remedy);
        desk.play_all(1.0, |time_s| [note(time_s), -note(time_s), 0.0]);
    }
    assert!(!desk.warns() && desk.reading("Small speaker") > 10.0);
}

#[test]
fn a_note_outside_the_band_is_named_and_the_band_is_widened_to_it() {
    for (hz, floor_hz, text) in [(164.8, 20.0, "E3 lies above"), (41.2, 60.0, "E1 lies below")] {
        let mut desk = Desk::new();
        desk.automate(Id::Floor, floor_hz);
        desk.play(1.0, sine(hz, -12.0));
        assert!(desk.says(text));
        desk.click("Widen the range");
        assert!(!desk.warns() && (desk.value(Id::Floor)..desk.value(Id::Cutoff)).contains(&(hz as f32)));
    }
}

#[test]
fn an_overdone_setting_is_called_so_until_that_is_hidden() {
    let mut desk = Desk::new();
    desk.automate(Id::Harmonics, 12.0);
    desk.play(1.0, sine(55.0, -24.0));
    assert!(desk.says("changed a great deal"));
    desk.click("Hide");
    assert!(!desk.warns());
}
