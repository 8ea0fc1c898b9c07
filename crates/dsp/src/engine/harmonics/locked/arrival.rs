//! Holds the harmonics back until the input has arrived, since a linear-phase band rings ahead of a hit.

use crate::lanes::*;
use crate::sliding_max::SlidingMax;
use crate::units::{flushed, frames, one_pole_step};

/// How long a peak of the input counts as present: over a period of the lowest note.
const MEMORY_S: f32 = 0.04;
/// The band of a steady sound stays under this many times the input's peak.
const MAX_BAND_RATIO: f32 = 2.0;
const CLOSING_TIME_S: f32 = 0.002;

pub(super) struct Arrival {
    recent_peak: SlidingMax,
    closing_step: f32,
    gain: f32,
    band_peak: f32,
}

impl Arrival {
    pub fn new(rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        let closing_step = one_pole_step(CLOSING_TIME_S, tick_rate_hz);
        Self { recent_peak: SlidingMax::new(frames(MEMORY_S, tick_rate_hz)), closing_step, gain: 0.0, band_peak: 0.0 }
    }

    pub fn reset(&mut self) {
        self.recent_peak.reset();
        (self.gain, self.band_peak) = (0.0, 0.0);
    }

    /// The gain for a tick in which the input and the band have these peaks.
    #[inline(always)]
    pub fn gain<S: Simd>(&mut self, simd: S, input_peak: f32, band_peak: f32) -> Lanes<S> {
        let allowed = (MAX_BAND_RATIO * self.recent_peak.push(input_peak) / (band_peak + 1e-12)).min(1.0);
        let before = self.gain;
        // While it closes, it lets no more through than it did.
        let rise = (band_peak + 1e-12) / (std::mem::replace(&mut self.band_peak, band_peak) + 1e-12);
        self.gain = flushed(allowed.max((before + self.closing_step * (allowed - before)) / rise.max(1.0)));
        ramp(simd, before, self.gain)
    }
}
