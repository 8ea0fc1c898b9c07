//! Measurements of a signal, for the command and the editor.
//!
//! They allocate, so they are not for the audio thread.

mod levels;
mod overlap;
mod pitch;

pub use levels::{LevelMeter, Levels, Span, Weight};
pub use overlap::Overlap;
pub use pitch::NoteFinder;

/// The length of the shortest channel.
pub(crate) fn frame_count(channels: &[&[f32]]) -> usize {
    channels.iter().map(|channel| channel.len()).min().unwrap_or(0)
}

/// One bad sample would otherwise spoil every later reading.
fn finite(sample: f32) -> f32 {
    if sample.is_finite() { sample } else { 0.0 }
}
