//! Measurements of a signal, for the command and the editor.
//!
//! Each takes audio in blocks of any length. They allocate, so they are not for the audio thread.

mod levels;
mod pitch;

pub use levels::{LevelMeter, Levels, Span};
pub use pitch::NoteFinder;

use crate::engine::{SAMPLE_RATES_HZ, UnsupportedRate};

fn check_rate(sample_rate_hz: f32) -> Result<(), UnsupportedRate> {
    if SAMPLE_RATES_HZ.contains(&sample_rate_hz) { Ok(()) } else { Err(UnsupportedRate(sample_rate_hz)) }
}

/// The length of the shortest channel.
fn frame_count(channels: &[&[f32]]) -> usize {
    channels.iter().map(|channel| channel.len()).min().unwrap_or(0)
}

/// One bad sample would otherwise spoil every later reading.
fn finite(sample: f32) -> f32 {
    if sample.is_finite() { sample } else { 0.0 }
}
