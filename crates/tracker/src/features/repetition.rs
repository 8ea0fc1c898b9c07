//! How well the last period or so repeats the one before, for each candidate: in the lows, and in the overtones.

use std::f32::consts::LN_2;

use fearless_simd::f64x2;
use fundament_signal::filter::{BUTTERWORTH_4_Q, BUTTERWORTH_Q, ParallelCascade, Section};
use fundament_signal::history::NewestFirst;
use fundament_signal::lanes::*;

use super::{HOP, RATE_HZ};
use crate::pitches::{PER_OCTAVE, PITCHES, Row, VECTORS, hz_at};

/// For each band: the likeness after a period, its slope along the candidates, and the likeness after half a period.
pub(super) const ROWS: usize = 6;
/// Whole lags up to just over the lowest candidate's period, in whole vectors of any CPU.
const LAGS: usize = 20 * LANES;
const LOWS_HZ: f64 = 150.0;
const OVERTONES_HZ: [f64; 2] = [130.0, 700.0];
/// Likeness is a mean over this fraction of the period, but at least over so many samples.
const MEMORY_PERIODS: f32 = 0.7;
const MIN_MEMORY: f32 = 30.0;

#[derive(Clone)]
pub(super) struct Repetition {
    filters: ParallelCascade<2, 2>,
    bands: [Band; 2],
    /// What a hop leaves of the sums at each lag.
    kept: [f32; LAGS],
    /// Each candidate's period, and the lag before the nearest one.
    periods: Row,
    lags: [u8; PITCHES],
}

#[derive(Clone)]
struct Band {
    samples: NewestFirst,
    /// At each lag, the running sums of each sample times the earlier one, and of both their squares.
    products: [f32; LAGS],
    powers: [f32; LAGS],
}

impl Repetition {
    pub fn new() -> Self {
        let [bottom_hz, top_hz] = OVERTONES_HZ;
        let mut filters = ParallelCascade::default();
        filters.tune_lanes(0..1, BUTTERWORTH_4_Q.map(|q| Section::low_pass(LOWS_HZ, q)), RATE_HZ.into());
        let overtones = [Section::high_pass(bottom_hz, BUTTERWORTH_Q), Section::low_pass(top_hz, BUTTERWORTH_Q)];
        filters.tune_lanes(1..2, overtones, RATE_HZ.into());
        let periods = std::array::from_fn(|place| RATE_HZ / hz_at(place as f32));
        Self {
            filters,
            bands: [(); 2].map(|()| Band {
                samples: NewestFirst::new(LAGS + HOP),
                products: [0.0; _],
                powers: [0.0; _],
            }),
            kept: std::array::from_fn(|lag| (-(HOP as f32) / (MEMORY_PERIODS * lag as f32).max(MIN_MEMORY)).exp()),
            periods: Row(periods),
            lags: periods.map(|period| period.round_ties_even() as u8 - 1),
        }
    }

    pub fn reset(&mut self) {
        self.filters.reset();
        for band in &mut self.bands {
            band.samples.reset();
            (band.products, band.powers) = ([0.0; _], [0.0; _]);
        }
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, sample: f32) {
        let filtered = self.filters.process(f64x2::splat(simd, sample.into())).to_array();
        for (band, sample) in self.bands.iter_mut().zip(filtered) {
            band.samples.push(fundament_signal::units::flushed(sample as f32));
        }
    }

    /// Writes its [`ROWS`], and returns each band's mean square over the last hop and over the last third of one.
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S, rows: &mut [Row]) -> [f32; 4] {
        let mut newest_powers = [[0.0; 2]; 2];
        for ((band, [whole, slopes, half]), newest) in
            self.bands.iter_mut().zip(rows.as_chunks_mut().0).zip(&mut newest_powers)
        {
            let samples = &band.samples.samples()[..LAGS + HOP];
            *newest = [HOP, LANES].map(|length| samples[..length].iter().map(|x| x * x).sum::<f32>() / length as f32);
            // So long that no lag has to be checked against its end.
            let mut likeness = [0.0; u8::MAX as usize + 3];
            let width = S::f32s::LEN;
            let load = |simd: S, values: &[f32]| S::f32s::from_slice(simd, &values[..width]);
            for first in (0..LAGS).step_by(width) {
                // Three sums of each, so that none waits for its own last step.
                let [mut products, mut powers] = [[S::f32s::splat(simd, 0.0); 3]; 2];
                let earlier = &samples[first..][..HOP + width];
                for age in (0..HOP).step_by(3) {
                    for part in 0..3 {
                        let earlier = load(simd, &earlier[age + part..]);
                        products[part] = earlier.mul_add(samples[age + part], products[part]);
                        powers[part] = earlier.mul_add(earlier, powers[part]);
                    }
                }
                let kept = load(simd, &self.kept[first..]);
                let product =
                    load(simd, &band.products[first..]).mul_add(kept, products[0] + products[1] + products[2]);
                let power = powers[0] + powers[1] + powers[2] + (HOP as f32 * newest[0] + 1e-24);
                let power = load(simd, &band.powers[first..]).mul_add(kept, power);
                (product + 1e-30).store_slice(&mut band.products[first..][..width]);
                power.store_slice(&mut band.powers[first..][..width]);
                ((product + product) / power).store_slice(&mut likeness[first..][..width]);
            }
            for index in 0..VECTORS {
                // A parabola through the three nearest lags.
                let mut around = [[0.0; LANES]; 3];
                for (lane, &lag) in self.lags[index * LANES..][..LANES].iter().enumerate() {
                    (around[0][lane], around[1][lane], around[2][lane]) =
                        (likeness[usize::from(lag)], likeness[usize::from(lag) + 1], likeness[usize::from(lag) + 2]);
                }
                let (before, at, after) = (
                    Lanes::load_array(simd, around[0]),
                    Lanes::load_array(simd, around[1]),
                    Lanes::load_array(simd, around[2]),
                );
                let period = self.periods.vector(simd, index);
                let (offset, slope, bend) =
                    (period - period.round_ties_even(), (after - before) * 0.5, before + after - (at + at));
                whole.set(index, at + offset * (slope + offset * bend * 0.5));
                slopes.set(index, (slope + offset * bend) * period * (-LN_2 / PER_OCTAVE as f32));
            }
            half.copy_shifted(whole, PER_OCTAVE as isize);
        }
        let [[first, second], [third, fourth]] = newest_powers;
        [first, second, third, fourth]
    }
}
