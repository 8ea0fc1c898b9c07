//! Learn.

use fundament_dsp::params::{Choice, Mode};
use fundament_dsp::{Id, Settings};
use fundament_learn::{Audience, Recording};
use fundament_plugin::editor::BassView;
use fundament_ui::{Host, View};

use crate::{Desk, sine};

/// Two notes in a second.
fn line(time_s: f64) -> f32 {
    let age_s = time_s % 0.5;
    (-3.0 * age_s).exp() as f32 * sine(if time_s < 0.5 { 49.0 } else { 110.0 }, -9.0)(age_s)
}

impl Desk {
    fn learn(&mut self, audience: &str) {
        self.learn_from(audience, line);
    }

    fn learn_from(&mut self, audience: &str, sound: impl Fn(f64) -> f32) {
        self.click(&format!("Learn for a {audience}"));
        assert!(self.says("Play your track"));
        self.play(0.3, |_| 0.0);
        self.frames_played = 0;
        self.play(1.0, sound);
        self.play(2.3, |_| 0.0);
        self.wait_for_work();
    }
}

#[test]
fn learn_gives_the_librarys_preset_says_so_and_is_one_step_to_undo() {
    let mut recording = Recording::new(48_000.0).unwrap();
    recording.add(&[&(0..48_000).map(|frame| line(f64::from(frame) / 48_000.0)).collect::<Vec<_>>()], &[]);
    let preset = recording.learn(Audience::Phone, None).preset;

    let mut desk = Desk::new();
    desk.learn("phone");
    assert_eq!(desk.host().values(), preset.values);
    assert!(desk.has(&preset.description) && desk.has("Preset: Learnt for a phone"));
    desk.click("Undo");
    assert_eq!(desk.host().values(), Settings::default());
}

#[test]
fn learn_changes_the_mode_only_with_consent_and_keeps_what_it_has_no_view_on() {
    let mut desk = Desk::new();
    desk.click("Mode: Live");
    desk.automate(Id::Duck, 7.0);
    desk.automate(Id::Limiter, 1.0);
    desk.learn("laptop");
    let state = |desk: &Desk| [Id::Mode, Id::Duck, Id::Limiter].map(|id| desk.value(id));
    assert_eq!(state(&desk), [Mode::Live.index() as f32, 7.0, 1.0]);
    assert!(desk.says("Studio would suit it, with 40 ms of latency"));
    desk.click("Use Studio");
    assert_eq!(state(&desk), [Mode::Studio.index() as f32, 7.0, 1.0]);
}

/// It has next to nothing in the deep lows, so a sub helps it.
fn high_line(time_s: f64) -> f32 {
    sine(if time_s < 0.5 { 98.0 } else { 110.0 }, -12.0)(time_s % 0.5)
}

#[test]
fn a_club_and_a_phone_keep_each_others_result_in_either_order() {
    let learnt = |audiences: &[&str]| {
        let mut desk = Desk::new();
        audiences.iter().for_each(|audience| desk.learn_from(audience, high_line));
        assert_eq!(desk.says("With the settings that it kept"), audiences != ["phone"]);
        assert_eq!(desk.says("The peak"), audiences == ["phone"], "only the peak of what plays is given");
        desk.host().values()
    };
    let (phone, club) = (learnt(&["phone"]), learnt(&["club"]));
    assert!(phone.is_on(Id::Harmonics) && club.has_sub());
    for both in [learnt(&["phone", "club"]), learnt(&["club", "phone"])] {
        [Id::Speaker, Id::Harmonics, Id::Cutoff, Id::Floor, Id::Bass]
            .into_iter()
            .for_each(|id| assert_eq!(both[id], phone[id]));
        [Id::Sub, Id::SubMax, Id::PeakBudget].into_iter().for_each(|id| assert_eq!(both[id], club[id]));
    }
}

#[test]
fn a_club_that_needs_no_sub_changes_nothing_and_leaves_amount_alive() {
    let mut desk = Desk::new();
    desk.learn("phone");
    let for_a_phone = desk.host().values();
    desk.learn_from("club", sine(41.0, -9.0));
    assert_eq!(desk.host().values(), for_a_phone);
    assert_eq!(BassView::why_idle(Id::Amount, &for_a_phone), None);
    assert!(desk.says("no sub is added") && !desk.says("nothing is added"));
}

#[test]
fn the_message_shows_only_while_its_settings_play() {
    let mut desk = Desk::new();
    desk.learn_from("phone", sine(2000.0, -12.0));
    assert!(desk.says("Heard") && desk.value(Id::Speaker) == 500.0);
    for (change, way_back) in [("Undo", "Redo"), ("Next preset", "Undo"), ("Bypass", "Bypass")] {
        desk.click(change);
        assert!(!desk.says("Heard"), "{change}");
        desk.click(way_back);
        assert!(desk.says("Heard"), "{change}, {way_back}");
    }
    desk.automate(Id::Harmonics, -9.0);
    assert!(!desk.says("Heard"));
}

#[test]
fn a_cancelled_learn_changes_nothing() {
    let mut desk = Desk::new();
    desk.click("Learn for a club");
    desk.play(0.5, line);
    desk.click("Cancel");
    desk.play(2.5, |_| 0.0);
    assert!(!desk.says("Working") && !desk.says("Heard"));
    assert_eq!(desk.gestures(), []);
}
