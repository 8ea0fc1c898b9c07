//! The recent past of one signal, at the lowest rate that still holds what is drawn.

use fundament_display::Decimator;

/// Keeps the latest samples of a signal.
#[derive(Clone)]
pub struct Recorder {
    decimator: Decimator,
    samples: Vec<f32>,
    length: usize,
    /// How many of the latest samples are exactly zero.
    zeros: usize,
}

impl Recorder {
    /// A silent recorder that keeps `duration_s` of everything up to `top_hz`.
    pub fn new(sample_rate_hz: f32, top_hz: f32, duration_s: f32) -> Self {
        let decimator = Decimator::new(sample_rate_hz, top_hz);
        let length = (duration_s * decimator.rate_hz()).ceil() as usize;
        Self { decimator, samples: vec![0.0; length], length, zeros: length }
    }

    /// The reduced rate.
    pub fn rate_hz(&self) -> f32 {
        self.decimator.rate_hz()
    }

    /// Adds samples at the full rate, and says how many that made at the reduced one.
    pub fn record(&mut self, samples: impl IntoIterator<Item = f32>) -> usize {
        if self.samples.len() > 2 * self.length {
            self.samples.drain(..self.samples.len() - self.length);
        }
        let before = self.samples.len();
        self.decimator.process(samples, &mut self.samples);
        let added = self.samples.len() - before;
        let zeros = self.samples[before..].iter().rev().take_while(|sample| **sample == 0.0).count();
        self.zeros = if zeros == added { self.zeros.saturating_add(zeros) } else { zeros };
        added
    }

    /// All that is kept, oldest first.
    pub fn samples(&self) -> &[f32] {
        &self.samples[self.samples.len() - self.length..]
    }

    /// The last `duration_s`, or all that is kept.
    pub fn latest(&self, duration_s: f32) -> &[f32] {
        self.newest((duration_s * self.rate_hz()) as usize)
    }

    /// The last `count` samples, or all that are kept.
    pub fn newest(&self, count: usize) -> &[f32] {
        &self.samples[self.samples.len() - count.min(self.length)..]
    }

    /// Whether the last `duration_s` are nothing but zeros.
    pub fn is_silent(&self, duration_s: f32) -> bool {
        self.zeros >= self.latest(duration_s).len()
    }
}
