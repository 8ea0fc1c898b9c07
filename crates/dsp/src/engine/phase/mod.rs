//! `phase`: shifts the phase of the original's lows without changing their level.

mod all_pass;
mod rotator;

pub(super) use self::all_pass::AllPass;

use self::rotator::Rotator;
use super::timing::Timing;
use crate::history::History;
use crate::params::{Id, Mode, Settings};
use fundament_tracker::Tracker;

/// No causal filter with a flat level has a constant phase, so `live` tunes an all-pass to the note that is held. So
/// does any mode whose look-ahead has gone into shaping a kick.
pub(super) struct Phase {
    is_live: bool,
    rotator: Rotator,
    all_pass: AllPass,
}

impl Phase {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { is_live: false, rotator: Rotator::new(sample_rate_hz), all_pass: AllPass::new(sample_rate_hz) }
    }

    /// Takes settings that are on their way.
    pub fn prepare(&mut self, settings: &Settings) {
        self.rotator.prepare(&shares(settings)[0]);
    }

    pub fn set(&mut self, settings: &Settings) {
        let [of_rotator, of_all_pass] = shares(settings);
        self.rotator.set(&of_rotator);
        self.all_pass.set(&of_all_pass);
    }

    pub fn reset(&mut self, timing: Timing) {
        self.is_live = timing.mode == Mode::Live;
        self.rotator.reset(timing);
        self.all_pass.reset();
    }

    /// Whether it needs the tracker.
    pub fn listens(&self) -> bool {
        !self.all_pass.is_out()
    }

    /// Shifts the original, which is the delayed `input`.
    pub fn process(&mut self, input: &[History], tracker: &Tracker, original: &mut [&mut [f32]]) {
        if !self.is_live {
            self.rotator.process(input, original);
        }
        if self.listens() {
            for piece in tracker.pieces() {
                self.all_pass.process(original, piece.start..piece.start + piece.frames);
                if let Some(tick) = piece.tick.filter(|tick| tick.note.is_note()) {
                    self.all_pass.follow(tick.retuned_note().hz);
                }
            }
        }
    }
}

/// The settings for the rotator and for the all-pass, of which one has no `phase`.
fn shares(settings: &Settings) -> [Settings; 2] {
    let unshifted = settings.with(Id::Phase, 0.0);
    if settings.shifts_phase_causally() { [unshifted, *settings] } else { [*settings, unshifted] }
}
