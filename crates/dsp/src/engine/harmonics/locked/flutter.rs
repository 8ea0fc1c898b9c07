//! Turns down the harmonics of a signal that holds more than one partial.
//!
//! The power of such a signal flutters as its partials beat, and its harmonics are mud.

use std::f32::consts::TAU;

use crate::lanes::LANES;
use crate::units::one_pole_step;

/// Flutter is the power's rate of change against itself. This much costs 3 dB, and more costs more.
const HALF_POWER_HZ: f32 = 30.0;
const SMOOTHING_TIME_S: f32 = 0.004;

#[derive(Clone, Copy, Debug)]
pub(super) struct Flutter {
    step: f32,
    /// Turns a change of power from tick to tick into a fraction of `HALF_POWER_HZ`.
    scale: f32,
    power: f32,
    mean_square: f32,
}

impl Flutter {
    pub fn new(rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        let (step, scale) = (one_pole_step(SMOOTHING_TIME_S, tick_rate_hz), tick_rate_hz / (TAU * HALF_POWER_HZ));
        Self { step, scale, power: 0.0, mean_square: 0.0 }
    }

    pub fn reset(&mut self) {
        (self.power, self.mean_square) = (0.0, 0.0);
    }

    /// The gain for a tick with this power. A lone hit flutters too, so `suspicion` weights it.
    #[inline(always)]
    pub fn gain(&mut self, power: f32, suspicion: f32) -> f32 {
        let flutter = self.scale * (power - self.power) / (power + self.power + 1e-24);
        self.power = power;
        self.mean_square += self.step * (flutter * flutter + 1e-12 - self.mean_square);
        (1.0 + self.mean_square * suspicion).sqrt().recip()
    }
}
