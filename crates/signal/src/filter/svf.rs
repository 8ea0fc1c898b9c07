//! State-variable filters, which stay bounded however fast they are retuned.

use super::section::Section;

/// State smaller than this is set to zero long before it could turn subnormal, and slow.
pub(super) const NEGLIGIBLE: f64 = 1e-25;

/// Runs one [`Section`] on one channel, with trapezoidal integrators.
#[derive(Clone, Copy, Debug, Default)]
pub struct Svf {
    /// Each row weights `[input, band state, low state]`: the output, then the change of each state.
    pub(super) weights: [[f64; 3]; 3],
    pub(super) state: [f64; 2],
}

impl Svf {
    /// A filter at rest.
    pub fn new(section: Section, sample_rate_hz: f64) -> Self {
        let mut filter = Self::default();
        filter.tune(section, sample_rate_hz);
        filter
    }

    /// Changes the response and keeps the state.
    pub fn tune(&mut self, section: Section, sample_rate_hz: f64) {
        let (gain, damping) = (section.warped_corner(sample_rate_hz), 1.0 / section.q);
        let solved = 1.0 / (1.0 + gain * (gain + damping));
        let high = [solved, -solved * (gain + damping), -solved];
        let band = [gain * high[0], gain * high[1] + 1.0, gain * high[2]];
        let low = [gain * band[0], gain * band[1], gain * band[2] + 1.0];
        let output = std::array::from_fn(|i| section.high * high[i] + section.band * band[i] + section.low * low[i]);
        self.weights = [output, high.map(|weight| 2.0 * gain * weight), band.map(|weight| 2.0 * gain * weight)];
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.state = [0.0; 2];
    }

    /// Filters one sample. State that has died away, or is not finite, restarts from zero.
    #[inline]
    pub fn process(&mut self, input: f64) -> f64 {
        let [band, low] = self.state;
        let [output, band_change, low_change] = self.weights.map(|row| row[0] * input + row[1] * band + row[2] * low);
        self.state = [band + band_change, low + low_change];
        if !(NEGLIGIBLE..f64::MAX).contains(&(self.state[0].abs() + self.state[1].abs())) {
            std::hint::cold_path();
            self.reset();
        }
        output
    }

    /// As [`Self::process`], but returns the band-pass `s/D` and low-pass `1/D`, whatever the section's own mix.
    #[inline]
    pub fn split(&mut self, input: f64) -> [f64; 2] {
        let before = self.state;
        self.process(input);
        [(before[0] + self.state[0]) / 2.0, (before[1] + self.state[1]) / 2.0]
    }
}

/// Runs `N` sections in series on one channel.
#[derive(Clone, Copy, Debug)]
pub struct Cascade<const N: usize>([Svf; N]);

impl<const N: usize> Cascade<N> {
    /// Filters at rest.
    pub fn new(sections: [Section; N], sample_rate_hz: f64) -> Self {
        Self(sections.map(|section| Svf::new(section, sample_rate_hz)))
    }

    /// Changes the response and keeps the state.
    pub fn tune(&mut self, sections: [Section; N], sample_rate_hz: f64) {
        for (filter, section) in self.0.iter_mut().zip(sections) {
            filter.tune(section, sample_rate_hz);
        }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.0.iter_mut().for_each(Svf::reset);
    }

    /// Filters one sample.
    #[inline]
    pub fn process(&mut self, input: f64) -> f64 {
        self.0.iter_mut().fold(input, |sample, filter| filter.process(sample))
    }

    /// Filters samples in place.
    pub fn process_block(&mut self, samples: &mut [f32]) {
        for sample in samples {
            *sample = self.process(f64::from(*sample)) as f32;
        }
    }
}

/// Silent until it is tuned.
impl<const N: usize> Default for Cascade<N> {
    fn default() -> Self {
        Self([Svf::default(); N])
    }
}
