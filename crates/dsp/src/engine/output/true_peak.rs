//! The peaks between samples.

use crate::engine::timing::CHUNK_FRAMES;
use crate::history::History;
use crate::lanes::*;
use crate::units::flushed;
use crate::window::{kaiser, sinc};

/// The filter that doubles the rate. This is enough to follow a tone to 0.94 of the Nyquist frequency.
const MAX_REACH_FRAMES: usize = 24;
const KAISER_BETA: f64 = 3.5;
/// The filter that then finds the quarters between those points. It has an octave to fall in, and errs by 0.01 dB.
const FINE_REACH: usize = 4;
const FINE_KAISER_BETA: f64 = 5.7;
/// So many points are worked out together, so that no sum waits for its own last step.
const BATCH: usize = 4 * LANES;

/// Reads a signal at eight points from each sample to the next.
#[derive(Clone, Debug)]
pub(super) struct TruePeak {
    /// One half of the first filter, from its centre outwards.
    taps: Box<[f32]>,
    /// The same of the second: for the middle, and the even and the odd part of the quarters on either side of it.
    fine_taps: [[f32; 3]; FINE_REACH],
    samples: History,
}

impl TruePeak {
    /// A reader that is no more than `max_delay_frames` late.
    pub fn new(max_delay_frames: usize) -> Self {
        let reach = (max_delay_frames - FINE_REACH / 2).min(MAX_REACH_FRAMES);
        let tap = |offset: f64, reach: usize, beta: f64| (sinc(offset) * kaiser(offset / reach as f64, beta)) as f32;
        let fine_taps = std::array::from_fn(|index| {
            let [near, middle, far] = [0.25, 0.5, 0.75].map(|at| tap(index as f64 + at, FINE_REACH, FINE_KAISER_BETA));
            [middle, (near + far) / 2.0, (near - far) / 2.0]
        });
        Self {
            taps: (0..reach).map(|index| tap(index as f64 + 0.5, reach, KAISER_BETA)).collect(),
            fine_taps,
            samples: History::new(2 * reach + LANES + CHUNK_FRAMES),
        }
    }

    pub fn reset(&mut self) {
        self.samples.reset();
    }

    pub fn delay_frames(&self) -> usize {
        self.taps.len() + FINE_REACH / 2
    }

    /// Raises each peak to that from the sample [`Self::delay_frames`] before its own up to the one after that.
    #[inline(always)]
    pub fn raise<S: Simd>(&mut self, simd: S, samples: &[f32], peaks: &mut [f32]) {
        let (length, reach) = (samples.len(), self.taps.len());
        let [whole, halves] = &mut [[0.0; CHUNK_FRAMES + 2 * (MAX_REACH_FRAMES + BATCH)]; 2];
        whole.iter_mut().zip(samples).for_each(|(whole, sample)| *whole = flushed(*sample));
        self.samples.extend(&whole[..length]);
        let known = length + 2 * reach + FINE_REACH - 1;
        whole[..known].copy_from_slice(self.samples.span(known, 0));

        for first in (0..length + FINE_REACH).step_by(BATCH) {
            let (window, mut sums) = (&whole[first..][..2 * reach + BATCH - 1], [splat(simd, 0.0); BATCH / LANES]);
            let (before, after) = (window[..reach + BATCH - 1].array_windows(), window[reach..].array_windows());
            for (&tap, pair) in self.taps.iter().zip(before.rev().zip(after)) {
                let (before, after): (&[f32; BATCH], &[f32; BATCH]) = pair;
                for (vector, sum) in sums.iter_mut().enumerate() {
                    let start = vector * LANES;
                    *sum = (load(simd, &before[start..]) + load(simd, &after[start..])).mul_add(tap, *sum);
                }
            }
            for (halves, sum) in halves[first..][..BATCH].as_chunks_mut().0.iter_mut().zip(sums) {
                *halves = sum.to_array();
            }
        }

        let found = &mut [[0.0; LANES]; CHUNK_FRAMES / LANES][..length.div_ceil(LANES)];
        for (first, found) in (0..).step_by(LANES).zip(&mut *found) {
            let (whole, halves) =
                (&whole[first + reach..][..LANES + FINE_REACH], &halves[first..][..LANES + FINE_REACH]);
            let mut points = [splat(simd, 0.0); 2 * FINE_REACH + 1];
            for (index, point) in points.iter_mut().enumerate() {
                *point = load(simd, &if index % 2 == 0 { halves } else { whole }[index / 2..]);
            }
            *found = self.peak_in_middle(&points[..2 * FINE_REACH]).max(self.peak_in_middle(&points[1..])).to_array();
        }
        raise(simd, peaks, found.as_flattened());
    }

    /// The peak from the first of the two middle points up to the second.
    #[inline(always)]
    fn peak_in_middle<S: Simd>(&self, points: &[Lanes<S>]) -> Lanes<S> {
        let [mut middle, mut even, mut odd] = [splat(points[0].simd, 0.0); 3];
        for (index, [of_middle, of_even, of_odd]) in self.fine_taps.into_iter().enumerate() {
            let (before, after) = (points[FINE_REACH - 1 - index], points[FINE_REACH + index]);
            middle = (before + after).mul_add(of_middle, middle);
            even = (before + after).mul_add(of_even, even);
            odd = (before - after).mul_add(of_odd, odd);
        }
        points[FINE_REACH - 1].abs().max(middle.abs()).max(even.abs() + odd.abs())
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn reads_a_tone_at_eight_points_to_the_sample() {
        for cycles_per_frame in [0.01, 0.13, 0.25, 0.41] {
            let tone = |frame: f32| (std::f32::consts::TAU * cycles_per_frame * frame + 1.0).sin();
            let (mut reader, samples) =
                (TruePeak::new(36), (0..203).map(|frame| tone(frame as f32)).collect::<Vec<_>>());
            let mut peaks = vec![0.0; samples.len()];
            dispatch!(Level::new(), simd => reader.raise(simd, &samples, &mut peaks));
            for (frame, peak) in peaks.into_iter().enumerate().skip(2 * reader.delay_frames()) {
                let start = (frame - reader.delay_frames()) as f32;
                let expected = (0..8).map(|point| tone(start + point as f32 / 8.0).abs()).fold(0.0, f32::max);
                assert!((peak - expected).abs() < 0.01, "{cycles_per_frame}: {peak} for {expected}");
            }
        }
    }
}
