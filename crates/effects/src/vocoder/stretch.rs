//! Another length at the same pitch.

use std::ops::RangeInclusive;

use super::frames::Vocoder;
use crate::frame::Frame;
use fundament_signal::stream::{Layout, UnsupportedRate, check_rate};
use fundament_signal::units::sanitized;

/// The factors by which a length can be changed.
pub const STRETCH_RATIOS: RangeInclusive<f64> = 0.5..=2.0;

/// Why a [`Stretcher`] could not be made.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum StretchError {
    /// The ratio is outside [`STRETCH_RATIOS`].
    #[error("a ratio of {0} is outside {low} to {high}", low = STRETCH_RATIOS.start(), high = STRETCH_RATIOS.end())]
    Ratio(f64),
    /// The sample rate is not supported.
    #[error(transparent)]
    Rate(#[from] UnsupportedRate),
}

/// Stretches a recording of any length, block by block. Its output has no latency: what is at time `t` goes to
/// `t` times the ratio.
pub struct Stretcher {
    vocoder: Vocoder,
    ratio: f64,
    /// The position in the output at which the next frame starts. The first frames start before the output does.
    next_frame: i64,
}

impl Stretcher {
    /// A stretcher that makes its input `ratio` times as long.
    pub fn new(sample_rate_hz: f32, layout: Layout, ratio: f64) -> Result<Self, StretchError> {
        if !STRETCH_RATIOS.contains(&ratio) {
            return Err(StretchError::Ratio(ratio));
        }
        check_rate(sample_rate_hz)?;
        let vocoder = Vocoder::new(sample_rate_hz, layout, 0);
        let lengths = vocoder.lengths();
        Ok(Self { vocoder, ratio, next_frame: lengths.hop as i64 - lengths.synthesis as i64 })
    }

    /// The length of the whole output for an input of this length.
    pub fn stretched_frames(&self, input_frames: u64) -> u64 {
        (input_frames as f64 * self.ratio).round() as u64
    }

    /// How far past that length a sound that was cut off can reach, if silence is fed in after it.
    pub fn tail_frames(&self) -> usize {
        self.vocoder.lengths().analysis
    }

    /// Takes the next block of one or two channels, and appends the output that is ready to each of `output`.
    pub fn process(&mut self, input: &[&[f32]], output: &mut [Vec<f32>]) {
        let Some(left) = input.first() else { return };
        for (left, right) in left.iter().zip(*input.get(1).unwrap_or(left)) {
            self.take([*left, *right].map(sanitized), i64::MAX, output);
        }
    }

    /// Appends the rest of the output.
    pub fn finish(mut self, output: &mut [Vec<f32>]) {
        let end = self.stretched_frames(self.vocoder.heard() as u64) as i64;
        while self.next_frame < end {
            self.take([0.0; 2], end, output);
        }
    }

    fn take(&mut self, frame: Frame, end: i64, output: &mut [Vec<f32>]) {
        self.vocoder.listen(frame);
        let lengths = self.vocoder.lengths();
        let nominal = (self.next_frame + (lengths.synthesis / 2) as i64) as f64 / self.ratio;
        if self.vocoder.heard() as f64 >= nominal + lengths.look_ahead() as f64 {
            self.vocoder.advance(nominal, self.ratio, 1.0);
            if self.next_frame >= 0 {
                let length = (end - self.next_frame).min(lengths.hop as i64) as usize;
                for (side, channel) in output.iter_mut().enumerate() {
                    channel.extend_from_slice(&self.vocoder.output(side)[..length]);
                }
            }
            self.next_frame += lengths.hop as i64;
        }
    }
}
