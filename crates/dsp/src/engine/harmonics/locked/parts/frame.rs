//! One long window of the source as a spectrum.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::engine::harmonics::locked::forecast::{Forecast, MAX_THINNING, Model};
use crate::lanes::*;
use crate::window::kaiser;

/// At the finest rate: three and a half times the window, so that a valley is placed to within 1.5 Hz.
pub(super) const SIZE: usize = 2048;
pub(super) const BINS: usize = SIZE / 2 + 1;
/// How far the window reaches to either side.
pub(in super::super) const REACH_S: f32 = 0.095;
/// Parts notes 12 Hz apart, with side lobes 32 dB down.
const KAISER_BETA: f64 = 4.4;
/// From a steady note's peak to the first zero of this window.
pub(super) const LOBE_HZ: f32 = 9.1;
/// A long past, so that notes that lie close together are told apart.
const MODEL: Model = Model { past_s: 0.12, order: 24 };

/// Where the spectrum ends for a cutoff. It leaves whole a sweep that starts from the cutoff.
pub(in super::super) fn end_hz(cutoff_hz: f32) -> f32 {
    1.1 * cutoff_hz + 50.0
}

/// The window, from −1 to 1.
pub(super) fn window(place: f64) -> f64 {
    kaiser(place, KAISER_BETA)
}

pub(super) struct Frame {
    bin_hz: f32,
    /// For each thinning, the window from its centre on, and the transform.
    windows: [Box<[f32]>; 3],
    ffts: [Arc<dyn RealToComplex<f32>>; 3],
    /// The cutoff that the corrections are for, and what undoes the forecast's filter at each bin of the band.
    cutoff_hz: f32,
    corrections: Vec<Complex32>,
    input: Box<[f32]>,
    scratch: Box<[Complex32]>,
    spectrum: Box<[Complex32]>,
}

impl Frame {
    pub fn new(forecast: &Forecast) -> Self {
        let reach = f64::from(REACH_S * forecast.finest_rate_hz());
        let window_at_thinning = |thinning: usize| {
            let weight = |tap: usize| thinning as f32 * window(tap as f64 / reach) as f32;
            (0..=reach as usize).step_by(thinning).map(weight).collect()
        };
        let mut planner = RealFftPlanner::new();
        let ffts = [1, 2, MAX_THINNING].map(|thinning| planner.plan_fft_forward(SIZE / thinning));
        let fft = &ffts[0];
        Self {
            bin_hz: forecast.finest_rate_hz() / SIZE as f32,
            cutoff_hz: 0.0,
            corrections: Vec::with_capacity(BINS),
            windows: [1, 2, MAX_THINNING].map(window_at_thinning),
            input: fft.make_input_vec().into(),
            scratch: vec![Complex32::ZERO; ffts.iter().map(|fft| fft.get_scratch_len()).max().unwrap_or(0)].into(),
            spectrum: vec![Complex32::ZERO; BINS + 2 * LANES].into(),
            ffts,
        }
    }

    pub fn bin_hz(&self) -> f32 {
        self.bin_hz
    }

    /// From this age on a window needs no forecast.
    #[inline(always)]
    pub fn reach(&self, forecast: &Forecast) -> isize {
        (self.windows[0].len() * forecast.finest_stride() + forecast.delay()) as isize
    }

    /// The spectrum of the window around the sample of this age, with phases that refer to that sample.
    #[inline(always)]
    pub fn transform<S: Simd>(&mut self, simd: S, forecast: &mut Forecast, age: isize, cutoff_hz: f32) -> &[Complex32] {
        let thinning = forecast.thinning();
        let window = &self.windows[thinning / 2];
        let (reach, size) = (window.len() - 1, SIZE / thinning);
        if self.cutoff_hz != cutoff_hz {
            self.cutoff_hz = cutoff_hz;
            self.corrections.clear();
            let bins = 0..((end_hz(cutoff_hz) / self.bin_hz) as usize + 2).min(size / 2);
            self.corrections.extend(bins.map(|bin| forecast.correction(bin as f32 * self.bin_hz)));
        }
        let (samples, _) = forecast.around(simd, age, reach, MODEL, None);
        let (input, spectrum) = (&mut self.input[..size], &mut self.spectrum[..size / 2 + 1]);
        input[reach..size - reach].fill(0.0);
        let (past, future) = samples.split_at(reach);
        for (input, (sample, weight)) in input.iter_mut().zip(future.iter().zip(window)) {
            *input = sample * weight;
        }
        for (input, (sample, weight)) in input[size - reach..].iter_mut().zip(past.iter().zip(window.iter().rev())) {
            *input = sample * weight;
        }
        // It fails only on buffers of the wrong length, and these fit the plan.
        _ = self.ffts[thinning / 2].process_with_scratch(input, spectrum, &mut self.scratch);
        spectrum.iter_mut().zip(&self.corrections).for_each(|(bin, correction)| *bin *= correction);
        spectrum
    }

    /// The latest spectrum, and room to read two vectors from any of its bins.
    #[inline(always)]
    pub fn spectrum(&self) -> &[Complex32] {
        &self.spectrum
    }
}
