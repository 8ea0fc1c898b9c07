//! A delay effect at one instant, as taps on a line.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// One reading of a delay line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    /// How far back it reads.
    pub delay_ms: f32,
    /// What it is multiplied by.
    pub gain: f32,
}

impl Tap {
    pub(super) const SILENT: Self = Self { delay_ms: 0.0, gain: 0.0 };
}

/// The ways from input to output in one channel: a line holds `w = x + feedback(w)`, and `y = direct·w + taps(w)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paths<const N: usize> {
    /// The gain of what enters the line.
    pub direct: f32,
    /// What is added to the output. Unused ones have no gain.
    pub taps: [Tap; N],
    /// What is added to the input. Unused ones have no gain.
    pub feedback: [Tap; N],
}

impl<const N: usize> Paths<N> {
    pub(super) const SILENT: Self = Self { direct: 0.0, taps: [Tap::SILENT; N], feedback: [Tap::SILENT; N] };

    /// Gain and phase at a frequency.
    pub fn response(&self, hz: f64) -> Complex64 {
        let sum = |taps: &[Tap]| -> Complex64 {
            let used = taps.iter().filter(|tap| tap.gain != 0.0);
            used.map(|tap| Complex64::from_polar(tap.gain.into(), -TAU * hz * f64::from(tap.delay_ms) / 1e3)).sum()
        };
        (f64::from(self.direct) + sum(&self.taps)) / (1.0 - sum(&self.feedback))
    }
}
