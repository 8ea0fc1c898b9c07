//! One long window of the source as a spectrum, and any share of that spectrum as a signal again.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::engine::harmonics::locked::forecast::{Forecast, MAX_THINNING, Model};
use crate::lanes::*;
use crate::window::kaiser;

/// At the finest rate: three and a half times the window, so that a valley is placed to within 1.5 Hz.
const SIZE: usize = 2048;
pub(super) const BINS: usize = SIZE / 2 + 1;
/// How far the window reaches to either side.
pub(in super::super) const REACH_S: f32 = 0.095;
/// Parts notes 12 Hz apart, with side lobes 32 dB down.
const KAISER_BETA: f64 = 4.4;
/// From a steady note's peak to the first zero of this window.
pub(super) const LOBE_HZ: f32 = 9.1;
/// A long past, so that notes that lie close together are told apart.
const MODEL: Model = Model { past_s: 0.12, order: 24 };
/// So many ticks are worked out together, so that none waits for its own last step.
const BATCH: usize = 4;

/// Where the spectrum ends for a cutoff. It leaves whole a sweep that starts from the cutoff.
pub(in super::super) fn end_hz(cutoff_hz: f32) -> f32 {
    1.1 * cutoff_hz + 50.0
}

/// A part's power, and the sum of each bin's power times its frequency.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub power: f32,
    pub power_hz: f32,
}

pub(super) struct Frame<S: Simd> {
    simd: S,
    bin_hz: f32,
    /// The window from its centre on, at the finest rate.
    window: Box<[f32]>,
    /// One for each thinning.
    ffts: [Arc<dyn RealToComplex<f32>>; 3],
    /// The cutoff that the corrections are for, and what undoes the forecast's filter at each bin of the band.
    cutoff_hz: f32,
    corrections: Vec<Complex32>,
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
    pub fn new(simd: S, forecast: &Forecast, hop_ticks: usize, rate_hz: f32) -> Self {
        let (stride, hop) = (forecast.finest_stride() as f64, (hop_ticks * LANES) as f64);
        let reach = f64::from(REACH_S * rate_hz);
        let window_at = |offset: f64| kaiser(offset / reach, KAISER_BETA);
        let taps = (reach / stride) as i32;
        let ticks = 0..(2 * hop_ticks).next_multiple_of(BATCH);
        let offset = |tick: usize, lane: usize| (tick * LANES + lane) as f64 - hop;
        let turn_at = |offset: f64| Complex32::cis((TAU * offset / (stride * (SIZE / 2) as f64)) as f32);
        let fade_at =
            |offset: f64| ((1.0 + (PI * offset / hop).cos()) / (window_at(offset) * (SIZE / 2) as f64)) as f32;
        let mut planner = RealFftPlanner::new();
        let ffts = [1, 2, MAX_THINNING].map(|thinning| planner.plan_fft_forward(SIZE / thinning));
        let fft = &ffts[0];
        Self {
            simd,
            bin_hz: forecast.finest_rate_hz() / SIZE as f32,
            cutoff_hz: 0.0,
            corrections: Vec::with_capacity(BINS),
            window: (0..=taps).map(|tap| window_at(f64::from(tap) * stride) as f32).collect(),
            input: fft.make_input_vec().into(),
            scratch: vec![Complex32::ZERO; ffts.iter().map(|fft| fft.get_scratch_len()).max().unwrap_or(0)].into(),
            spectrum: fft.make_output_vec().into(),
            shared: fft.make_output_vec().into(),
            ffts,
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

    /// The spectrum of the window around the sample of this age, with phases that refer to that sample.
    #[inline(always)]
    pub fn transform(&mut self, forecast: &mut Forecast, age: isize, cutoff_hz: f32) -> &[Complex32] {
        let thinning = forecast.thinning();
        let (reach, size) = ((self.window.len() - 1) / thinning, SIZE / thinning);
        if self.cutoff_hz != cutoff_hz {
            self.cutoff_hz = cutoff_hz;
            self.corrections.clear();
            let bins = 0..((end_hz(cutoff_hz) / self.bin_hz) as usize + 2).min(size / 2);
            self.corrections.extend(bins.map(|bin| forecast.correction(bin as f32 * self.bin_hz)));
        }
        let (samples, _) = forecast.around(self.simd, age, reach, MODEL, None);
        let (input, spectrum) = (&mut self.input[..size], &mut self.spectrum[..size / 2 + 1]);
        input[reach..size - reach].fill(0.0);
        for (offset, weight) in self.window.iter().step_by(thinning).enumerate() {
            let weight = weight * thinning as f32;
            input[(size - offset) % size] = weight * samples[reach - offset];
            input[offset] = weight * samples[reach + offset];
        }
        // It fails only on buffers of the wrong length, and these fit the plan.
        _ = self.ffts[thinning / 2].process_with_scratch(input, spectrum, &mut self.scratch);
        spectrum.iter_mut().zip(&self.corrections).for_each(|(bin, correction)| *bin *= correction);
        spectrum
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
