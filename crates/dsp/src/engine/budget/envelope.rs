//! A smooth cover for a jagged signal.

use crate::boxcar::Boxcar;
use crate::engine::timing::Timing;
use crate::params::Mode;
use crate::sliding_max::SlidingMax;
use crate::units::{flushed, one_pole_step};

/// Rises to each value within the budget's look-ahead, holds it, and lets go.
pub(super) struct Envelope {
    held: SlidingMax,
    release_step: f32,
    /// The fraction that the release leaves after the look-ahead.
    lasting_fraction: f32,
    released: f32,
    /// Three in a row leave no corner in the envelope or in its slope.
    attack: [Boxcar; 3],
}

impl Envelope {
    pub fn new(hold_s: f32, release_time_s: f32, sample_rate_hz: f32) -> Self {
        let attack_frames = Timing::new(Mode::Studio, sample_rate_hz).budget_frames;
        let release_step = one_pole_step(release_time_s, sample_rate_hz);
        Self {
            held: SlidingMax::new(attack_frames + 1 + (hold_s * sample_rate_hz) as usize),
            release_step,
            lasting_fraction: (1.0 - release_step).powi(attack_frames as i32),
            released: 0.0,
            attack: std::array::from_fn(|_| Boxcar::new(attack_frames / 3 + 1)),
        }
    }

    pub fn reset(&mut self) {
        self.held.reset();
        self.released = 0.0;
        self.attack.iter_mut().for_each(Boxcar::reset);
    }

    /// Takes a value that is not negative. Returns the envelope now, and the least that it will be after the look-ahead.
    #[inline]
    pub fn next(&mut self, value: f32) -> (f32, f32) {
        let held = self.held.push(value);
        self.released = held.max(flushed(self.released + self.release_step * (held - self.released)));
        let now = self.attack.iter_mut().fold(self.released.into(), |level, boxcar| boxcar.next(level));
        (flushed(now as f32).max(0.0), value.max(self.released * self.lasting_fraction))
    }
}
