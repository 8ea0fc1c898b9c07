//! The sample rates and channels that both engines run at.

use std::ops::RangeInclusive;

/// The sample rates that the engine runs at.
pub const SAMPLE_RATES_HZ: RangeInclusive<f32> = 8_000.0..=768_000.0;

/// The channels of the main input and output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One channel.
    Mono,
    /// Left and right.
    Stereo,
}

impl Layout {
    /// How many channels that is.
    pub const fn channels(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
        }
    }
}

/// The sample rate is outside [`SAMPLE_RATES_HZ`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("a sample rate of {0} Hz is outside {low} to {high} Hz", low = SAMPLE_RATES_HZ.start(), high = SAMPLE_RATES_HZ.end())]
pub struct UnsupportedRate(pub f32);

/// Refuses a rate that the engines do not run at.
pub fn check_rate(sample_rate_hz: f32) -> Result<(), UnsupportedRate> {
    if SAMPLE_RATES_HZ.contains(&sample_rate_hz) { Ok(()) } else { Err(UnsupportedRate(sample_rate_hz)) }
}

/// The length of the shortest channel.
pub fn frame_count(channels: &[&[f32]]) -> usize {
    channels.iter().map(|channel| channel.len()).min().unwrap_or(0)
}
