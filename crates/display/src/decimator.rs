//! Lowers the sample rate as far as a picture's highest frequency allows.

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};

/// The reduced rate is at least this many times the highest frequency of interest.
const RATE_MARGIN: f32 = 2.4;
/// The length of the anti-alias filter in reduced samples. A Blackman window of this length falls by 74 dB between
/// the top of the band and its first alias.
const KERNEL_SPAN: usize = 32;
const LANES: usize = 8;
/// A multiply-add takes about four cycles, so this many independent sums keep the processor busy.
const SUMS: usize = KERNEL_SPAN / LANES;

/// A low-pass that keeps every n-th sample. It is flat up to the frequency that it was made for.
#[derive(Clone)]
pub struct Decimator {
    rate_hz: f32,
    factor: usize,
    kernel: Vec<f32>,
    /// Samples at the full rate that the filter still needs.
    waiting: Vec<f32>,
}

impl Decimator {
    /// A decimator at rest that keeps everything up to `top_hz`.
    pub fn new(sample_rate_hz: f32, top_hz: f32) -> Self {
        let factor = ((sample_rate_hz / (RATE_MARGIN * top_hz)) as usize).max(1);
        let kernel = low_pass(factor);
        Self { rate_hz: sample_rate_hz / factor as f32, factor, waiting: vec![0.0; kernel.len() - 1], kernel }
    }

    /// The reduced rate.
    pub fn rate_hz(&self) -> f32 {
        self.rate_hz
    }

    /// Takes samples at the full rate, and appends what they make at the reduced one.
    pub fn process(&mut self, samples: impl IntoIterator<Item = f32>, reduced: &mut Vec<f32>) {
        if self.factor == 1 {
            return reduced.extend(samples);
        }
        self.waiting.extend(samples);
        let before = reduced.len();
        dispatch!(Level::new(), simd => {
            for window in self.waiting.windows(self.kernel.len()).step_by(self.factor) {
                reduced.push(dot(simd, window, &self.kernel));
            }
        });
        self.waiting.drain(..(reduced.len() - before) * self.factor);
    }

    /// Ends the signal, and appends what the filter still held of it.
    pub fn finish(&mut self, reduced: &mut Vec<f32>) {
        self.process(std::iter::repeat_n(0.0, self.kernel.len()), reduced);
    }
}

/// A windowed sinc that cuts at half the reduced rate.
fn low_pass(factor: usize) -> Vec<f32> {
    let length = KERNEL_SPAN * factor;
    let tap = |index: usize| {
        let place = (index as f32 + 0.5) / length as f32;
        let phase = PI * KERNEL_SPAN as f32 * (place - 0.5);
        (0.42 - 0.5 * (TAU * place).cos() + 0.08 * (2.0 * TAU * place).cos()) * phase.sin() / phase
    };
    let sum: f32 = (0..length).map(tap).sum();
    (0..length).map(|index| tap(index) / sum).collect()
}

/// The sum of the products of two slices of one length, which is a multiple of [`KERNEL_SPAN`].
#[inline(always)]
fn dot<S: Simd>(simd: S, samples: &[f32], kernel: &[f32]) -> f32 {
    let mut sums = [f32x8::splat(simd, 0.0); SUMS];
    for (samples, taps) in samples.as_chunks::<KERNEL_SPAN>().0.iter().zip(kernel.as_chunks::<KERNEL_SPAN>().0) {
        for ((sum, samples), taps) in sums.iter_mut().zip(samples.as_chunks().0).zip(taps.as_chunks().0) {
            *sum = f32x8::load_array(simd, *samples).mul_add(f32x8::load_array(simd, *taps), *sum);
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).reduce_sum()
}
