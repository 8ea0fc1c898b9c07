//! The description of a second-order filter, and its frequency response.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

use crate::lanes::{ComplexLanes, Lanes, Simd, SimdFloat};

/// The Q of a second-order Butterworth filter.
pub const BUTTERWORTH_Q: f64 = FRAC_1_SQRT_2;
/// The Qs of the sections of a fourth-order Butterworth filter.
pub const BUTTERWORTH_4_Q: [f64; 2] = [0.541_196_100_146_197, 1.306_562_964_876_377];
/// The Qs of the sections of a sixth-order Butterworth filter.
pub const BUTTERWORTH_6_Q: [f64; 3] = [0.517_638_090_205_042, FRAC_1_SQRT_2, 1.931_851_652_578_137];

/// A corner is held under this fraction of the sample rate, where the bilinear transform still has room.
const MAX_CORNER_FRACTION: f64 = 0.49;

/// The filter `(high·s² + band·s + low) / (s² + s/q + 1)`, with `s` normalised to the corner.
///
/// It is made digital by the bilinear transform, so the usual shapes equal Bristow-Johnson's biquads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// The corner or centre.
    pub corner_hz: f64,
    /// The resonance.
    pub q: f64,
    /// Gain far above the corner.
    pub high: f64,
    /// The numerator's middle term.
    pub band: f64,
    /// Gain far below the corner.
    pub low: f64,
}

impl Section {
    /// A 12 dB/octave low-pass.
    pub fn low_pass(corner_hz: f64, q: f64) -> Self {
        Self { corner_hz, q, high: 0.0, band: 0.0, low: 1.0 }
    }

    /// A 12 dB/octave high-pass.
    pub fn high_pass(corner_hz: f64, q: f64) -> Self {
        Self { corner_hz, q, high: 1.0, band: 0.0, low: 0.0 }
    }

    /// A band-pass with unity gain at its centre.
    pub fn band_pass(corner_hz: f64, q: f64) -> Self {
        Self { corner_hz, q, high: 0.0, band: 1.0 / q, low: 0.0 }
    }

    /// A bell with this amplitude gain at its centre. A cut mirrors the equal boost.
    pub fn bell(corner_hz: f64, q: f64, gain: f64) -> Self {
        let q = q * gain.sqrt();
        Self { corner_hz, q, high: 1.0, band: gain / q, low: 1.0 }
    }

    /// A blend from no filter at all (0) to this one (1), for bringing a stage in without a click.
    #[must_use]
    pub fn faded(self, depth: f64) -> Self {
        let blend = |out: f64, full: f64| out + depth * (full - out);
        Self { high: blend(1.0, self.high), band: blend(1.0 / self.q, self.band), low: blend(1.0, self.low), ..self }
    }

    /// Gain and phase at a frequency.
    pub fn response(&self, hz: f64, sample_rate_hz: f64) -> Complex64 {
        let warped = (PI * (hz / sample_rate_hz).clamp(-0.5, 0.5)).tan();
        self.at_ratio(warped / self.warped_corner(sample_rate_hz))
    }

    /// Gain and phase of the analogue prototype, which no sample rate bends.
    pub fn analog_response(&self, hz: f64) -> Complex64 {
        self.at_ratio(hz / self.corner_hz)
    }

    /// The magnitude of [`Self::analog_response`] at eight frequencies.
    #[inline(always)]
    pub fn analog_gains<S: Simd>(&self, hz: Lanes<S>) -> Lanes<S> {
        let ratio = hz * self.corner_hz.recip() as f32;
        let square = ratio * ratio;
        let above = ComplexLanes { re: square * -self.high as f32 + self.low as f32, im: ratio * self.band as f32 };
        let below = ComplexLanes { re: -square + 1.0, im: ratio * self.q.recip() as f32 };
        (above.norm_sqr() / below.norm_sqr()).sqrt()
    }

    fn at_ratio(&self, ratio: f64) -> Complex64 {
        let square = ratio * ratio;
        Complex64::new(self.low - self.high * square, self.band * ratio) / Complex64::new(1.0 - square, ratio / self.q)
    }

    /// The corner as the bilinear transform needs it.
    pub fn warped_corner(&self, sample_rate_hz: f64) -> f64 {
        (PI * (self.corner_hz / sample_rate_hz).min(MAX_CORNER_FRACTION)).tan()
    }
}

/// Gain and phase of sections in series.
pub fn cascade_response(sections: &[Section], hz: f64, sample_rate_hz: f64) -> Complex64 {
    sections.iter().map(|section| section.response(hz, sample_rate_hz)).product()
}
