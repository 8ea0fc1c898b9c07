//! The peaks between samples.

use crate::engine::CHUNK_FRAMES;
use crate::history::History;
use crate::lanes::*;
use crate::units::flushed;
use crate::window::{kaiser, sinc};

/// Enough to follow a tone to 0.94 of the Nyquist frequency.
const MAX_REACH_FRAMES: usize = 24;
const KAISER_BETA: f64 = 3.5;

/// Reads a signal at eight points from each sample to the next.
#[derive(Clone, Debug)]
pub(super) struct TruePeak {
    taps: Box<[[f32; LANES]]>,
    samples: History,
}

impl TruePeak {
    /// A reader that is no more than `max_delay_frames` late.
    pub fn new(max_delay_frames: usize) -> Self {
        let reach = max_delay_frames.min(MAX_REACH_FRAMES);
        let tap = |index: usize| {
            let offsets = std::array::from_fn(|lane| lane as f64 / LANES as f64 + reach as f64 - 1.0 - index as f64);
            offsets.map(|offset| flushed((sinc(offset) * kaiser(offset / reach as f64, KAISER_BETA)) as f32))
        };
        Self { taps: (0..2 * reach).map(tap).collect(), samples: History::new(2 * reach + CHUNK_FRAMES) }
    }

    pub fn reset(&mut self) {
        self.samples.reset();
    }

    pub fn delay_frames(&self) -> usize {
        self.taps.len() / 2
    }

    /// Raises each peak to that from the sample [`Self::delay_frames`] before its own up to the one after that.
    #[inline(always)]
    pub fn raise<S: Simd>(&mut self, simd: S, samples: &[f32], peaks: &mut [f32]) {
        samples.iter().for_each(|&sample| self.samples.push(flushed(sample)));
        let windows = self.samples.span(self.taps.len() + samples.len() - 1, 0).windows(self.taps.len());
        for (highest, window) in peaks.iter_mut().zip(windows) {
            let (mut even, mut odd) = (splat(simd, 0.0), splat(simd, 0.0));
            for ([first, second], [tap, next_tap]) in window.as_chunks().0.iter().zip(self.taps.as_chunks().0) {
                (even, odd) = (load(simd, tap).mul_add(*first, even), load(simd, next_tap).mul_add(*second, odd));
            }
            *highest = highest.max(peak(even + odd));
        }
    }
}
