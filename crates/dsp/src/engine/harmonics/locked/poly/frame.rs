//! One long window of the source as a spectrum, and any share of that spectrum as a signal again.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::engine::harmonics::locked::slow_history::SlowHistory;
use crate::lanes::*;
use crate::window::kaiser;

/// Three and a half times the window, so that a valley is placed to within 1.5 Hz.
const SIZE: usize = 2048;
pub(super) const BINS: usize = SIZE / 2 + 1;
/// How far the window reaches to either side.
const REACH_S: f32 = 0.095;
/// Parts notes 12 Hz apart, with side lobes 32 dB down.
const KAISER_BETA: f64 = 4.4;
/// From a steady note's peak to the first zero of this window.
pub(super) const LOBE_HZ: f32 = 9.1;
/// So many ticks are worked out together, so that none waits for its own last step.
const BATCH: usize = 4;

/// A part's power, and the sum of each bin's power times its frequency.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub power: f32,
    pub power_hz: f32,
}

pub(super) struct Frame<S: Simd> {
    simd: S,
    bin_hz: f32,
    centre_age: usize,
    window: Box<[f32]>,
    fft: Arc<dyn RealToComplex<f32>>,
    input: Box<[f32]>,
    scratch: Box<[Complex32]>,
    spectrum: Box<[Complex32]>,
    shared: Box<[Complex32]>,
    /// For each sample within a hop of the centre: the turn of one even bin against the last. The odd bins only help
    /// to place the cuts, since the even ones already span more than the window.
    bin_turns: Box<[ComplexLanes<S>]>,
    /// For the same samples: the cross-fade between frames, with the window and the transform's scale undone.
    fades: Box<[Lanes<S>]>,
}

impl<S: Simd> Frame<S> {
    pub fn new(simd: S, slow: &SlowHistory, centre_age: usize, hop_ticks: usize, rate_hz: f32) -> Self {
        let (stride, hop) = (slow.stride() as f64, (hop_ticks * LANES) as f64);
        let reach = f64::from(REACH_S * rate_hz).min(centre_age as f64);
        let window_at = |offset: f64| kaiser(offset / reach, KAISER_BETA);
        let taps = (reach / stride) as i32;
        let ticks = 0..(2 * hop_ticks).next_multiple_of(BATCH);
        let offset = |tick: usize, lane: usize| (tick * LANES + lane) as f64 - hop;
        let turn_at = |offset: f64| Complex32::cis((TAU * offset / (stride * (SIZE / 2) as f64)) as f32);
        let fade_at =
            |offset: f64| ((1.0 + (PI * offset / hop).cos()) / (window_at(offset) * (SIZE / 2) as f64)) as f32;
        let fft = RealFftPlanner::new().plan_fft_forward(SIZE);
        Self {
            simd,
            bin_hz: rate_hz / (slow.stride() * SIZE) as f32,
            centre_age,
            window: (-taps..=taps).map(|tap| window_at(f64::from(tap) * stride) as f32).collect(),
            input: fft.make_input_vec().into(),
            scratch: fft.make_scratch_vec().into(),
            spectrum: fft.make_output_vec().into(),
            shared: fft.make_output_vec().into(),
            fft,
            bin_turns: ticks
                .clone()
                .map(|tick| ComplexLanes::from_fn(simd, |lane| turn_at(offset(tick, lane))))
                .collect(),
            fades: ticks.map(|tick| Lanes::from_fn(simd, |lane| fade_at(offset(tick, lane)))).collect(),
        }
    }

    pub fn bin_hz(&self) -> f32 {
        self.bin_hz
    }

    /// The spectrum of the latest window, with phases that refer to its centre.
    #[inline(always)]
    pub fn transform(&mut self, slow: &SlowHistory) -> &[Complex32] {
        let (taps, stride) = (self.window.len() / 2, slow.stride());
        let source = slow.span(2 * taps * stride + 1, self.centre_age - taps * stride);
        let (later, rest) = self.input.split_at_mut(taps + 1);
        let (between, earlier) = rest.split_at_mut(rest.len() - taps);
        between.fill(0.0);
        for (half, first) in [(earlier, 0), (later, taps)] {
            for (index, (input, weight)) in half.iter_mut().zip(&self.window[first..]).enumerate() {
                *input = weight * source[(first + index) * stride];
            }
        }
        // It fails only on buffers of the wrong length, and these came from the plan.
        _ = self.fft.process_with_scratch(&mut self.input, &mut self.spectrum, &mut self.scratch);
        &self.spectrum
    }

    /// Writes a share of some bins as the two hops around the centre, faded in and out.
    #[inline(always)]
    pub fn write_part(
        &mut self,
        bins: Range<usize>,
        share: impl Fn(usize) -> f32,
        signal: &mut [ComplexLanes<S>],
    ) -> Moments {
        let pairs = bins.start.div_ceil(2)..bins.end.div_ceil(2);
        let (mut power, mut moment) = (f32::MIN_POSITIVE, 0.0);
        for pair in pairs.clone() {
            self.shared[pair] = self.spectrum[2 * pair] * share(2 * pair);
            power += self.shared[pair].norm_sqr();
            moment += self.shared[pair].norm_sqr() * (2 * pair) as f32;
        }
        let batches = self.bin_turns.as_chunks::<BATCH>().0.iter().zip(self.fades.as_chunks::<BATCH>().0);
        for (ticks, (turns, fades)) in signal.chunks_mut(BATCH).zip(batches) {
            // Horner's rule, since the bins' waves are the powers of the first one's.
            let mut sums = [ComplexLanes::zero(self.simd); BATCH];
            for &value in self.shared[pairs.clone()].iter().rev() {
                for (sum, turn) in sums.iter_mut().zip(turns) {
                    *sum = sum.mul_add(*turn, ComplexLanes::splat(self.simd, value));
                }
            }
            // The bins under the region are stepped over by repeated squaring.
            let (mut squares, mut skipped) = (*turns, pairs.start);
            while skipped > 0 {
                for (sum, square) in sums.iter_mut().zip(&mut squares) {
                    if skipped % 2 == 1 {
                        *sum = *sum * *square;
                    }
                    *square = *square * *square;
                }
                skipped /= 2;
            }
            for (index, tick) in ticks.iter_mut().enumerate() {
                *tick = sums[index] * fades[index];
            }
        }
        Moments { power, power_hz: self.bin_hz * moment }
    }
}
