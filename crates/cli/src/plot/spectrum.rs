//! The spectrum of a whole file, by Welch's method.

use fundament_display::{Decimator, Periodogram, Window};

/// The highest frequency that can be read.
pub const HIGH_HZ: f32 = 5000.0;
/// The fewest at which the squares of Hann windows sum flat, so that a hit counts the same wherever it falls.
const HOPS_PER_WINDOW: usize = 3;
/// Padding rounds off the lowest peaks, which span few bins.
const PADDING: usize = 3;
/// Each point of a spectrum is the mean over this many octaves to either side.
const SMOOTHING_OCTAVES: f32 = 1.0 / 48.0;

/// Energy by frequency, summed over overlapping windows.
#[derive(Clone)]
pub struct Spectrum {
    decimator: Decimator,
    periodogram: Periodogram,
    window_length: usize,
    /// Decimated samples, from the start of the next window.
    waiting: Vec<f32>,
    energy: Vec<f64>,
}

impl Spectrum {
    pub fn new(sample_rate_hz: f32) -> Self {
        let decimator = Decimator::new(sample_rate_hz, HIGH_HZ);
        let window_length = ((Periodogram::WINDOW_S * decimator.rate_hz()) as usize).next_multiple_of(HOPS_PER_WINDOW);
        let periodogram = Periodogram::new(Window::Hann, window_length, PADDING);
        let energy = vec![0.0; periodogram.powers().len()];
        Self {
            waiting: vec![0.0; window_length - window_length / HOPS_PER_WINDOW],
            energy,
            decimator,
            periodogram,
            window_length,
        }
    }

    pub fn add(&mut self, samples: &[f32]) {
        self.decimator.process(samples.iter().copied(), &mut self.waiting);
        self.sum_whole_windows();
    }

    fn sum_whole_windows(&mut self) {
        let (hop, mut done) = (self.window_length / HOPS_PER_WINDOW, 0);
        for window in self.waiting.windows(self.window_length).step_by(hop) {
            self.periodogram.transform(window);
            self.energy
                .iter_mut()
                .zip(self.periodogram.powers())
                .for_each(|(energy, power)| *energy += f64::from(power));
            done += hop;
        }
        self.waiting.drain(..done);
    }

    /// The level at each frequency, in decibels against no particular reference.
    pub fn levels_db(mut self, frequencies_hz: &[f32]) -> Vec<f32> {
        self.decimator.finish(&mut self.waiting);
        self.waiting.resize(self.waiting.len() + self.window_length, 0.0);
        self.sum_whole_windows();
        let bin_hz = self.periodogram.bin_hz(self.decimator.rate_hz());
        let level_db = |hz: &f32| {
            let (centre, reach) = (hz / bin_hz, (hz / bin_hz * (SMOOTHING_OCTAVES.exp2() - 1.0)).max(1.0));
            let weight = |bin: usize| f64::from((1.0 - (bin as f32 - centre).abs() / reach).max(0.0) / reach);
            let bins = (centre - reach) as usize..((centre + reach) as usize + 1).min(self.energy.len());
            10.0 * bins.map(|bin| weight(bin) * self.energy[bin]).sum::<f64>().log10() as f32
        };
        frequencies_hz.iter().map(level_db).collect()
    }
}
