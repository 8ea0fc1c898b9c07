//! The spectrum of one windowed stretch of a signal.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

/// The taper that a stretch is given before its transform.
#[derive(Clone, Copy)]
pub enum Window {
    /// For a sum over many stretches: the squares of three or more overlapping windows add up to a constant.
    Hann,
    /// For a single stretch: its side lobes are 93 dB down.
    Nuttall,
}

impl Window {
    fn cosine_terms(self) -> &'static [f32] {
        match self {
            Self::Hann => &[0.5, -0.5],
            Self::Nuttall => &[0.355_768, -0.487_396, 0.144_232, -0.012_604],
        }
    }
}

/// Transforms stretches of one length. It is scaled so that a sine's bin reads the square of its amplitude.
#[derive(Clone)]
pub struct Periodogram {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    padded: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Periodogram {
    /// Long enough to part notes 14 Hz apart, such as E1 and A1.
    pub const WINDOW_S: f32 = 0.3;

    /// For stretches of `length` samples, which are padded with zeros to at least `padding` times that.
    pub fn new(window: Window, length: usize, padding: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward((padding * length).next_power_of_two());
        let terms = window.cosine_terms();
        let scale = 2.0 / (terms[0] * length as f32);
        let weight = |index: usize| {
            let phase = TAU * (index as f32 + 0.5) / length as f32;
            scale * terms.iter().zip(0u8..).map(|(term, order)| term * (f32::from(order) * phase).cos()).sum::<f32>()
        };
        Self {
            window: (0..length).map(weight).collect(),
            padded: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    /// The distance between bins, at a sample rate.
    pub fn bin_hz(&self, sample_rate_hz: f32) -> f32 {
        sample_rate_hz / self.padded.len() as f32
    }

    /// Transforms a stretch, or the start of a longer one.
    pub fn transform(&mut self, samples: &[f32]) {
        for ((padded, sample), weight) in self.padded.iter_mut().zip(samples).zip(&self.window) {
            *padded = sample * weight;
        }
        self.padded[samples.len().min(self.window.len())..].fill(0.0);
        self.fft
            .process_with_scratch(&mut self.padded, &mut self.bins, &mut self.scratch)
            .expect("the plan made these buffers");
    }

    /// The power in each bin of the last transform, from 0 Hz to half the sample rate.
    pub fn powers(&self) -> impl ExactSizeIterator<Item = f32> {
        self.bins.iter().map(Complex32::norm_sqr)
    }

    /// The power in one bin, or zero past the last.
    pub fn power(&self, bin: usize) -> f32 {
        self.bins.get(bin).map_or(0.0, Complex32::norm_sqr)
    }
}
