//! Keeps the harmonics of a forecast out of the lows.
//!
//! A forecast's phase stalls now and then, and its harmonics drop towards DC with it.

use std::f32::consts::SQRT_2;

use super::orders::{GROUPS, orders};
use super::recipe::Recipe;
use crate::filter::{BUTTERWORTH_Q, BlockCascade, Section};
use crate::lanes::*;

/// The corner against the lowest harmonic that is wanted, which then loses 0.15 dB.
const CORNER_RATIO: f32 = 0.43;
const MIN_CORNER_HZ: f32 = 20.0;

pub(super) struct LowCut {
    rate_hz: f32,
    corner_hz: f32,
    filter: BlockCascade<1>,
}

impl LowCut {
    pub fn new(rate_hz: f32) -> Self {
        Self { rate_hz, corner_hz: MIN_CORNER_HZ, filter: BlockCascade::new([section(MIN_CORNER_HZ)], rate_hz.into()) }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.rate_hz);
    }

    /// The phases that the harmonics of this pitch need, to leave the filter at their low-peak phases.
    #[inline(always)]
    pub fn phases<S: Simd>(&self, simd: S, pitch_hz: f32, recipe: &Recipe<S>) -> [ComplexLanes<S>; GROUPS] {
        let mut phases = recipe.low_peak_phases;
        for (group, phase) in phases.iter_mut().enumerate() {
            let ratio = orders(simd, group) * (pitch_hz / self.corner_hz).max(0.1);
            let lag = ComplexLanes { re: ratio * ratio - 1.0, im: ratio * -SQRT_2 };
            *phase = *phase * lag * lag.norm_sqr().sqrt().recip();
        }
        phases
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, harmonics: Lanes<S>, recipe: &Recipe<S>) -> Lanes<S> {
        let corner_hz = (CORNER_RATIO * recipe.lowest_wanted_hz()).max(MIN_CORNER_HZ);
        if std::mem::replace(&mut self.corner_hz, corner_hz) != corner_hz {
            self.filter.tune([section(corner_hz)], self.rate_hz.into());
        }
        self.filter.process(harmonics.simd, &harmonics.to_array())
    }
}

fn section(corner_hz: f32) -> Section {
    Section::high_pass(corner_hz.into(), BUTTERWORTH_Q)
}
