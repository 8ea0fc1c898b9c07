//! The recent past of one signal, at the lowest rate that still holds what is drawn.

use std::f32::consts::{PI, TAU};

/// The reduced rate is at least this many times the highest frequency of interest.
const RATE_MARGIN: f32 = 2.4;
/// The length of the anti-alias filter in reduced samples. A Blackman window of this length falls by 74 dB between
/// the top of the band and its first alias.
const KERNEL_SPAN: usize = 32;
/// Sums are taken in this many parts, which the compiler turns into vector instructions.
const LANES: usize = 8;

/// Keeps the latest samples of a signal.
#[derive(Clone)]
pub struct Recorder {
    rate_hz: f32,
    factor: usize,
    kernel: Vec<f32>,
    /// Samples at the full rate that the filter still needs.
    waiting: Vec<f32>,
    samples: Vec<f32>,
    length: usize,
    /// How many of the latest samples are exactly zero.
    zeros: usize,
}

impl Recorder {
    /// A silent recorder that keeps `duration_s` of everything up to `top_hz`.
    pub fn new(sample_rate_hz: f32, top_hz: f32, duration_s: f32) -> Self {
        let factor = ((sample_rate_hz / (RATE_MARGIN * top_hz)) as usize).max(1);
        let rate_hz = sample_rate_hz / factor as f32;
        let length = (duration_s * rate_hz).ceil() as usize;
        let kernel = if factor > 1 { low_pass(factor) } else { vec![1.0] };
        let waiting = vec![0.0; kernel.len() - 1];
        Self { rate_hz, factor, kernel, waiting, samples: vec![0.0; length], length, zeros: length }
    }

    /// The reduced rate.
    pub fn rate_hz(&self) -> f32 {
        self.rate_hz
    }

    /// Adds samples at the full rate, and says how many that made at the reduced one.
    pub fn record(&mut self, samples: impl IntoIterator<Item = f32>) -> usize {
        self.waiting.extend(samples);
        self.reduce()
    }

    /// All that is kept, oldest first.
    pub fn samples(&self) -> &[f32] {
        &self.samples[self.samples.len() - self.length..]
    }

    /// The last `duration_s`, or all that is kept.
    pub fn latest(&self, duration_s: f32) -> &[f32] {
        let samples = self.samples();
        &samples[samples.len().saturating_sub((duration_s * self.rate_hz) as usize)..]
    }

    /// Whether the last `duration_s` are nothing but zeros.
    pub fn is_silent(&self, duration_s: f32) -> bool {
        self.zeros >= self.latest(duration_s).len()
    }

    fn reduce(&mut self) -> usize {
        if self.samples.len() > 2 * self.length {
            self.samples.drain(..self.samples.len() - self.length);
        }
        let before = self.samples.len();
        self.samples
            .extend(self.waiting.windows(self.kernel.len()).step_by(self.factor).map(|part| dot(part, &self.kernel)));
        let added = self.samples.len() - before;
        self.waiting.drain(..added * self.factor);
        let zeros = self.samples[before..].iter().rev().take_while(|sample| **sample == 0.0).count();
        self.zeros = if zeros == added { self.zeros.saturating_add(zeros) } else { zeros };
        added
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

fn dot(samples: &[f32], kernel: &[f32]) -> f32 {
    let ((samples, last_samples), (kernel, last_taps)) = (samples.as_chunks::<LANES>(), kernel.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (samples, taps) in samples.iter().zip(kernel) {
        sums = std::array::from_fn(|lane| sums[lane] + samples[lane] * taps[lane]);
    }
    sums.iter().sum::<f32>() + last_samples.iter().zip(last_taps).map(|(sample, tap)| sample * tap).sum::<f32>()
}
