//! How each mode spends its latency.

use crate::params::Mode;

const LIMITER_LOOK_AHEAD_MS: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Timing {
    pub mode: Mode,
    pub sample_rate_hz: f32,
    /// How far ahead of the original the generators and the ducker can see.
    pub lead_frames: usize,
    /// The limiter's look-ahead, which comes after that.
    pub limiter_frames: usize,
}

impl Timing {
    pub fn new(mode: Mode, sample_rate_hz: f32) -> Self {
        let (latency_ms, limiter_ms) = match mode {
            Mode::Live => (0.0, 0.0),
            Mode::Studio => (40.0, LIMITER_LOOK_AHEAD_MS),
            Mode::Poly => (110.0, LIMITER_LOOK_AHEAD_MS),
        };
        let [latency, limiter_frames] =
            [latency_ms, limiter_ms].map(|ms| (ms * f64::from(sample_rate_hz) / 1e3) as usize);
        Self { mode, sample_rate_hz, lead_frames: latency - limiter_frames, limiter_frames }
    }

    pub fn latency_frames(self) -> usize {
        self.lead_frames + self.limiter_frames
    }
}
