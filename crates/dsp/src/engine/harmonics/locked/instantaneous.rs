//! The instantaneous frequency and power of an analytic signal, smoothed enough not to ripple with a rich note's beats.

use std::f32::consts::TAU;

use num_complex::Complex64;

use crate::filter::TwoPoles;
use crate::lanes::*;
use crate::params::Mode;

/// The power has to follow an attack. The pitch has to ride out the beat between two partials, and so is slower,
/// the more so behind the long filter of `poly`.
const POWER_TIME_S: f32 = 0.004;
const PITCH_TIME_S: [f32; 2] = [0.008, 0.01];
/// A band that stays under this power, −160 dBFS, is silent.
const SILENT_POWER: f32 = 1e-16;

pub(super) struct FrequencyMeter<S: Simd> {
    rate_hz: f32,
    previous: ComplexLanes<S>,
    /// The phase step from sample to sample, weighted by power.
    mean_step: TwoPoles<Complex64, f64>,
    power: TwoPoles<f32>,
}

impl<S: Simd> FrequencyMeter<S> {
    pub fn new(simd: S, rate_hz: f32, mode: Mode) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        Self {
            rate_hz,
            previous: ComplexLanes::zero(simd),
            mean_step: TwoPoles::new(Complex64::ZERO, PITCH_TIME_S[usize::from(mode == Mode::Poly)], tick_rate_hz),
            power: TwoPoles::new(0.0, POWER_TIME_S, tick_rate_hz),
        }
    }

    pub fn reset(&mut self) {
        self.previous = ComplexLanes::zero(self.previous.re.simd);
        self.mean_step.reset(Complex64::ZERO);
        self.power.reset(0.0);
    }

    /// The pitch in hertz, unless the signal is silent.
    #[inline(always)]
    pub fn measure(&mut self, signal: ComplexLanes<S>) -> Option<f32> {
        let power = self.power.advance(signal.norm_sqr().reduce_sum() / LANES as f32);
        if power < SILENT_POWER {
            self.reset();
            return None;
        }
        let step = (signal * signal.preceded_by(self.previous).conj()).sum();
        self.previous = signal;
        let mean_step = self.mean_step.advance(Complex64::new(step.re.into(), step.im.into()));
        Some((mean_step.im as f32).atan2(mean_step.re as f32) * self.rate_hz / TAU)
    }
}
