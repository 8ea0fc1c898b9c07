//! `phase`: shifts the phase of the original's lows without changing their level.

mod all_pass;
mod rotator;

pub(super) use self::all_pass::AllPass;

use self::rotator::Rotator;
use super::timing::Timing;
use crate::history::History;
use crate::params::{Mode, Settings};
use fundament_tracker::Tracker;

/// No causal filter with a flat level has a constant phase, so `live` tunes an all-pass to the note that is held.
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
        self.rotator.prepare(settings);
    }

    pub fn set(&mut self, settings: &Settings) {
        self.rotator.set(settings);
        self.all_pass.set(settings);
    }

    pub fn reset(&mut self, timing: Timing) {
        self.is_live = timing.mode == Mode::Live;
        self.rotator.reset(timing);
        self.all_pass.reset();
    }

    /// Whether it needs the tracker.
    pub fn listens(&self) -> bool {
        self.is_live && !self.all_pass.is_out()
    }

    /// Shifts the original, which is the delayed `input`.
    pub fn process(&mut self, input: &[History], tracker: &Tracker, original: &mut [&mut [f32]]) {
        if !self.is_live {
            self.rotator.process(input, original);
        } else if self.listens() {
            for piece in tracker.pieces() {
                self.all_pass.process(original, piece.start..piece.start + piece.frames);
                if let Some(tick) = piece.tick.filter(|tick| tick.note.is_note()) {
                    self.all_pass.follow(tick.note.hz);
                }
            }
        }
    }
}
