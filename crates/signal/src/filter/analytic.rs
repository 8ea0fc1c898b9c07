//! The analytic signal with no look-ahead.

use std::f64::consts::{PI, SQRT_2};

use num_complex::Complex64;

use super::svf::NEGLIGIBLE;

/// Passes positive frequencies and rejects negative ones, best around a centre: a half-band Butterworth filter of
/// order `N`, folded so that its stop band is the negative axis. Each order costs about a sixteenth of a period.
#[derive(Clone, Copy, Debug)]
pub struct Analytic<const N: usize> {
    /// Each real pole against the centre.
    pole_ratios: [f64; N],
    /// Each trapezoidal integrator's fraction of its input.
    steps: [f64; N],
    states: [Complex64; N],
}

/// A filter at rest that has yet to be tuned.
impl<const N: usize> Default for Analytic<N> {
    fn default() -> Self {
        let pole_ratios = std::array::from_fn(|pole| (PI * (2 * pole + 1) as f64 / (4 * N) as f64).tan());
        Self { pole_ratios, steps: [0.0; N], states: [Complex64::ZERO; N] }
    }
}

impl<const N: usize> Analytic<N> {
    /// Moves the centre and keeps the state.
    pub fn tune(&mut self, centre_hz: f64, sample_rate_hz: f64) {
        let centre = (PI * centre_hz / sample_rate_hz).tan();
        self.steps = self.pole_ratios.map(|ratio| centre * ratio / (1.0 + centre * ratio));
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.states = [Complex64::ZERO; N];
    }

    /// Filters one sample. The result's magnitude is the input's amplitude.
    #[inline(always)]
    pub fn process(&mut self, input: f64) -> Complex64 {
        let mut signal = Complex64::from(SQRT_2 * input);
        // The ratios are reciprocal in pairs, so reversed they are the centre against each pole.
        for ((state, step), lift) in self.states.iter_mut().zip(self.steps).zip(self.pole_ratios.iter().rev()) {
            let change = (signal - *state) * step;
            let low = *state + change;
            *state = low + change;
            signal += Complex64::new(-low.im, low.re) * lift - low;
        }
        if input == 0.0 && self.states.iter().all(|state| state.l1_norm() < NEGLIGIBLE) {
            self.reset();
        }
        signal
    }
}
