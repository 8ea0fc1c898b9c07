//! Where the side-chain is loud, for `duck_carve`.

use fearless_simd::{Level, dispatch, f64x4};

use crate::filter::{ParallelCascade, Section};
use crate::lanes::*;
use crate::response::duck::{CARVE_BANDS, band_hz};
use crate::units::{flushed, higher, one_pole_step, smooth_step};

/// Two sections of this Q hear a tone 10 dB down an octave away, which is as narrow as the shelves can carve.
const BAND_Q: f64 = 1.0;
/// The time constant of each of the two poles that smooth a band's power.
const POWER_TIME_S: f32 = 0.006;
/// A band counts from the first fourth root of its power against the loudest's, −22 dB, and fully from the second, −6 dB.
const LOUD_ROOTS: [f32; 2] = [0.28, 0.7];
/// The shape follows with this time constant.
const FOLLOWING_TIME_S: f32 = 0.008;
/// It stands still while the loudest band has less than this fraction of the side-chain's squared peak, so that it lasts
/// through the release. That peak falls with the first time constant, and a shape that stands with the second.
const SOUNDING_FRACTION: f32 = 0.03;
const FALLING_TIME_S: [f32; 2] = [0.3, 5.0];
/// Under this power, −80 dBFS, is silence.
const SILENT_POWER: f32 = 1e-8;

/// How loud the side-chain is in each band against its loudest, from 0 to 1.
#[derive(Clone)]
pub struct CarveLoudness {
    filters: [ParallelCascade<4, 2>; CARVE_BANDS / 4],
    power_step: f32,
    following_step: f32,
    falling_steps: [f32; 2],
    powers: [[f32; CARVE_BANDS]; 2],
    peak: f32,
    bands: [f32; CARVE_BANDS],
}

impl CarveLoudness {
    /// One that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Self {
        let mut filters = [ParallelCascade::default(); _];
        for band in 0..CARVE_BANDS {
            let section = Section::band_pass(band_hz(band as f32).into(), BAND_Q);
            filters[band / 4].tune_lanes(band % 4..band % 4 + 1, [section; 2], sample_rate_hz.into());
        }
        let step = |time_s: f32| one_pole_step(time_s, sample_rate_hz);
        Self {
            filters,
            power_step: step(POWER_TIME_S),
            following_step: step(FOLLOWING_TIME_S),
            falling_steps: FALLING_TIME_S.map(step),
            powers: [[0.0; _]; 2],
            peak: 0.0,
            bands: [0.0; _],
        }
    }

    pub(super) fn reset(&mut self) {
        self.filters.iter_mut().for_each(ParallelCascade::reset);
        (self.powers, self.peak, self.bands) = ([[0.0; _]; 2], 0.0, [0.0; _]);
    }

    /// The bands as they stand.
    #[inline(always)]
    pub fn bands(&self) -> &[f32; CARVE_BANDS] {
        &self.bands
    }

    /// Hears finite samples of the side-chain.
    pub fn hear(&mut self, samples: &[f32]) {
        dispatch!(Level::new(), simd => for sample in samples {
            self.next(simd, *sample);
        });
    }

    #[inline(always)]
    pub(super) fn next<S: Simd>(&mut self, simd: S, sample: f32) {
        let (mut heard, [rough, powers]) = ([0.0; CARVE_BANDS], &mut self.powers);
        for (filter, heard) in self.filters.iter_mut().zip(heard.as_chunks_mut::<4>().0) {
            *heard =
                filter.process(f64x4::splat(simd, sample.into())).to_array().map(|band| (band * band + 1e-20) as f32);
        }
        for ((rough, power), heard) in rough.iter_mut().zip(powers.iter_mut()).zip(heard) {
            *rough += self.power_step * (heard - *rough);
            *power += self.power_step * (*rough - *power);
        }
        self.peak = higher(sample.abs(), flushed(self.peak * (1.0 - self.falling_steps[0])));
        let loudest = powers.iter().copied().fold(SILENT_POWER, higher);
        let sounding = ((loudest - SILENT_POWER) / (SOUNDING_FRACTION * self.peak * self.peak + SILENT_POWER)).min(1.0);
        let (step, scale) = (self.following_step * sounding * sounding, loudest.recip());
        for (band, power) in self.bands.iter_mut().zip(*powers) {
            let aim = smooth_step(LOUD_ROOTS[0], LOUD_ROOTS[1], (power * scale).sqrt().sqrt());
            *band = flushed(*band + step * (aim - *band) - (1.0 - sounding) * self.falling_steps[1] * *band);
        }
    }
}
