//! A real FFT of one size with its buffers, and the window that goes with it.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The Hann window at a position from 0 to 1.
pub(super) fn hann(position: f64) -> f64 {
    (std::f64::consts::PI * position).sin().powi(2)
}

pub(super) struct Transform {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    samples: Box<[f32]>,
    scratch: Box<[Complex32]>,
}

impl Transform {
    /// `size` must be even.
    pub fn new(size: usize, planner: &mut RealFftPlanner<f32>) -> Self {
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let scratch = vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())].into();
        Self { forward, inverse, samples: vec![0.0; size].into(), scratch }
    }

    pub fn size(&self) -> usize {
        self.samples.len()
    }

    pub fn bins(&self) -> usize {
        self.size() / 2 + 1
    }

    /// Windows the signal, pads it with silence, and writes its [`Self::bins`] bins.
    #[inline(always)]
    pub fn analyze(&mut self, signal: &[f32], window: &[f32], spectrum: &mut [Complex32]) {
        let (windowed, padding) = self.samples.split_at_mut(window.len());
        for ((sample, input), weight) in windowed.iter_mut().zip(signal).zip(window) {
            *sample = input * weight;
        }
        padding.fill(0.0);
        let result = self.forward.process_with_scratch(&mut self.samples, spectrum, &mut self.scratch);
        debug_assert!(result.is_ok(), "the buffers were made to fit");
    }

    /// The signal with this spectrum, times [`Self::size`]. The spectrum is used up.
    pub fn synthesize(&mut self, spectrum: &mut [Complex32]) -> &[f32] {
        for real_bin in [0, self.size() / 2] {
            spectrum[real_bin].im = 0.0;
        }
        let result = self.inverse.process_with_scratch(spectrum, &mut self.samples, &mut self.scratch);
        debug_assert!(result.is_ok(), "the buffers were made to fit");
        &self.samples
    }
}
