//! Learn.

use fundament_dsp::learn::{Audience, Recording};
use fundament_dsp::params::{Choice, Mode};
use fundament_dsp::{Id, Settings};
use fundament_ui::Host;

use crate::{Desk, sine};

/// Two notes in a second.
fn line(time_s: f64) -> f32 {
    let age_s = time_s % 0.5;
    (-3.0 * age_s).exp() as f32 * sine(if time_s < 0.5 { 49.0 } else { 110.0 }, -9.0)(age_s)
}

impl Desk {
    fn learn(&mut self, audience: &str) {
        self.click(&format!("Learn for a {audience}"));
        assert!(self.says("Play your track"));
        self.play(0.3, |_| 0.0);
        self.frames_played = 0;
        self.play(1.0, line);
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
