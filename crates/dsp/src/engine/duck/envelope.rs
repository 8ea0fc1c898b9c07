//! The fraction of the duck that is in force.

use crate::params::{DuckShape, Settings};
use crate::response::duck::{ATTACK_POLE_S, ATTACK_S, duck_hold_s, release_time_s};
use crate::units::{flushed, frames, one_pole_step};

/// A fraction under this has been let go.
const RELEASED: f64 = 1e-9;

pub(super) struct Envelope {
    sample_rate_hz: f32,
    attack_step: f32,
    /// These only time the envelope, so they cannot step the sound.
    hold_frames: usize,
    release_gain: f64,
    hold_left: usize,
    /// Held and released, and then through the attack's poles.
    fraction: f64,
    poles: [f32; 3],
}

impl Envelope {
    pub fn new(sample_rate_hz: f32) -> Self {
        let attack_step = one_pole_step(ATTACK_POLE_S, sample_rate_hz);
        Self {
            sample_rate_hz,
            attack_step,
            hold_frames: 0,
            release_gain: 0.0,
            hold_left: 0,
            fraction: 0.0,
            poles: [0.0; 3],
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let holds = settings.duck_shape() == DuckShape::Hit;
        self.hold_frames = if holds { frames(ATTACK_S + duck_hold_s(settings), self.sample_rate_hz) } else { 0 };
        self.release_gain = 1.0 - f64::from(one_pole_step(release_time_s(settings), self.sample_rate_hz));
    }

    pub fn reset(&mut self) {
        (self.hold_left, self.fraction, self.poles) = (0, 0.0, [0.0; 3]);
    }

    pub fn is_at_rest(&self) -> bool {
        (self.hold_left, self.fraction, self.poles) == (0, 0.0, [0.0; 3])
    }

    /// Takes a hit whose attack should have begun this many frames ago.
    pub fn strike(&mut self, age_frames: usize) {
        match self.hold_frames.checked_sub(age_frames) {
            Some(hold_left) => self.hold_left = self.hold_left.max(hold_left),
            None => self.fraction = self.fraction.max(self.release_gain.powf((age_frames - self.hold_frames) as f64)),
        }
    }

    /// The fraction for one frame, in which it aims for no less than `least`.
    #[inline]
    pub fn next(&mut self, least: f32) -> f32 {
        self.hold_left = self.hold_left.saturating_sub(1);
        let fraction = if self.hold_left > 0 { 1.0 } else { (self.fraction * self.release_gain).max(least.into()) };
        self.fraction = if fraction > RELEASED { fraction } else { 0.0 };
        let mut value = self.fraction as f32;
        for pole in &mut self.poles {
            *pole += self.attack_step * (value - *pole);
            value = *pole;
        }
        if self.fraction == 0.0 {
            self.poles = self.poles.map(flushed);
        }
        value
    }
}
