//! What the listener tells the stages that follow it.

use super::partials::PARTIALS;
use crate::lanes::LANES;

/// No note is heard under this pitch.
pub(crate) const MIN_HZ: f32 = 16.0;

/// A phase as a cosine, at a tick's first sample, and its step from sample to sample.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Phase {
    pub cycles: f64,
    pub step_cycles: f64,
}

impl Phase {
    /// Moves on by a tick.
    #[inline(always)]
    pub fn advance(&mut self) {
        let cycles = self.cycles + LANES as f64 * self.step_cycles;
        self.cycles = cycles - cycles.floor();
    }
}

/// What the listener hears during one tick.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Heard {
    pub hz: f32,
    /// The phase of the fundamental: as steady as it can be, for harmonics, and as true, for a sub.
    pub steady: Phase,
    pub tied: Phase,
    /// How far the tied phase has just jumped, if a new note starts here.
    pub jump_cycles: Option<f32>,
    /// Whether the pitch can be trusted. It may still be a kick's.
    pub is_sure: bool,
    /// Whether it is a note, and no kick.
    pub is_held: bool,
    /// Whether its overtones tell it from a hit, so that it goes on through one.
    pub outlasts_hits: bool,
    /// The power in the lows that is not the note's, against the power that is.
    pub intrusion: f32,
    /// The squared amplitude of each partial.
    pub powers: [f32; PARTIALS],
}
