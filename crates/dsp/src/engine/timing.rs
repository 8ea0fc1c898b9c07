//! How a block is cut up, and how each mode spends its latency.

use crate::params::Mode;

/// Blocks are worked on in pieces of at most this many frames, whose buffers all fit in the first-level cache.
pub(super) const CHUNK_FRAMES: usize = 256;
/// The peak budget and the limiter each have this long to turn a gain down.
const GAIN_LOOK_AHEAD_MS: f64 = 1.5;

/// A point of the signal path. A frame of the music, and the settings that came with it, pass each in turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Station {
    Input,
    /// After the generators' look-ahead.
    Generators,
    /// After the peak budget's.
    Sum,
    /// After the limiter's.
    Output,
}

impl Station {
    pub const ALL: [Self; 4] = [Self::Input, Self::Generators, Self::Sum, Self::Output];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    pub mode: Mode,
    pub sample_rate_hz: f32,
    /// How far ahead of the original the generators and the ducker can see.
    pub lead_frames: usize,
    /// The look-ahead of the peak budget, which comes after that, and then of the limiter.
    pub budget_frames: usize,
    pub limiter_frames: usize,
}

impl Timing {
    pub fn new(mode: Mode, sample_rate_hz: f32) -> Self {
        let (latency_ms, look_ahead_ms) = match mode {
            Mode::Live => (0.0, 0.0),
            Mode::Studio => (40.0, GAIN_LOOK_AHEAD_MS),
            Mode::Poly => (110.0, GAIN_LOOK_AHEAD_MS),
        };
        let [latency, look_ahead] =
            [latency_ms, look_ahead_ms].map(|ms| (ms * f64::from(sample_rate_hz) / 1e3) as usize);
        Self {
            mode,
            sample_rate_hz,
            lead_frames: latency - 2 * look_ahead,
            budget_frames: look_ahead,
            limiter_frames: look_ahead,
        }
    }

    pub fn lead_s(self) -> f32 {
        self.lead_frames as f32 / self.sample_rate_hz
    }

    pub fn latency_frames(self) -> usize {
        self.delay_frames(Station::Output)
    }

    /// How long after it has come in a frame reaches a station.
    pub fn delay_frames(self, station: Station) -> usize {
        [self.lead_frames, self.budget_frames, self.limiter_frames][..station as usize].iter().sum()
    }
}
