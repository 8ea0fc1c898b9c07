//! The amplitude and phase of a note's lowest partials.
//!
//! The window is a box one period long, smoothed by a second box of up to one period. Each box has a zero at DC and at
//! every other partial, so each partial is seen alone, even if the period is a little off.

use std::f32::consts::TAU;

use num_complex::Complex32;

use crate::history::History;
use crate::lanes::*;

/// How many partials are measured, from the fundamental up.
pub(super) const PARTIALS: usize = LANES;
/// Partials above this share of the rate are left out.
const MAX_RATE_SHARE: f32 = 0.42;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Partials {
    /// Each partial's amplitude, and its phase as a cosine at the window's centre.
    pub phasors: [Complex32; PARTIALS],
    /// How many samples before the newest that centre lies.
    pub centre_age: f32,
}

impl Partials {
    /// The partials of a period, in the newest samples of `source` and no further back than a hit.
    #[inline(always)]
    pub fn measure<S: Simd>(simd: S, source: &History, period: f32, since_hit: usize) -> Self {
        let smoothing = (since_hit as f32 - period).min(period).max(1.0);
        let (reach, flat) = ((period + smoothing) / 2.0, (period - smoothing) / 2.0);
        let centre_age = reach + 0.5;
        let length = ((2.0 * centre_age) as usize + 1).next_multiple_of(LANES);

        let mut offsets = counting(simd, centre_age - (length - 1) as f32);
        let mut wave = ComplexLanes::turning(simd, -TAU * offsets[0] / period, -TAU / period);
        let stride = ComplexLanes::splat(simd, Complex32::cis(-TAU * LANES as f32 / period));
        let [mut re, mut im] = [[splat(simd, 0.0); PARTIALS]; 2];
        for samples in source.span(length, 0).as_chunks::<LANES>().0 {
            let weights = rounded_ramp(offsets + reach) - rounded_ramp(offsets + flat) - rounded_ramp(offsets - flat)
                + rounded_ramp(offsets - reach);
            let mut term = wave * (weights * load(simd, samples));
            for partial in 0..PARTIALS {
                (re[partial], im[partial]) = (re[partial] + term.re, im[partial] + term.im);
                term = term * wave;
            }
            (wave, offsets) = (wave * stride, offsets + LANES as f32);
        }
        let (re, im, scale) = (sums(re), sums(im), 2.0 / (period * smoothing));
        let mut phasors = [Complex32::ZERO; PARTIALS];
        for (partial, phasor) in phasors.iter_mut().enumerate().take((MAX_RATE_SHARE * period) as usize) {
            *phasor = Complex32::new(re[partial], im[partial]) * scale;
        }
        Self { phasors, centre_age }
    }

    /// Each partial's squared amplitude.
    #[inline(always)]
    pub fn powers(&self) -> [f32; PARTIALS] {
        self.phasors.map(|phasor| phasor.norm_sqr())
    }

    /// The power of partials 1, 5 and 7. Without them, the period is only the common one of two higher notes.
    pub fn own_power(&self) -> f32 {
        let powers = self.powers();
        // One high tone alone has every multiple of its period.
        let high = powers[4] + powers[6];
        powers[0] + high.min(powers.iter().sum::<f32>() - powers[4].max(powers[6]))
    }

    /// The power of the second strongest partial over a frequency, given as a multiple of the fundamental's.
    pub fn second_power_above(&self, order: f32) -> f32 {
        let above = self.powers().into_iter().skip((order as usize).min(PARTIALS - 3));
        above.fold([0.0f32; 2], |[first, second], power| [first.max(power), second.max(first.min(power))])[1]
    }

    /// The share of the power that shows a series of overtones: the second strongest of the first three partials, or
    /// the third strongest of all. One far tone over a kick is no series.
    pub fn overtone_share(&self) -> f32 {
        let mut powers = self.powers();
        let total: f32 = powers.iter().sum();
        let second_low = powers[0].min(powers[1]).max(powers[0].max(powers[1]).min(powers[2]));
        powers.sort_unstable_by_key(|power| power.to_bits());
        second_low.max(powers[PARTIALS - 3]) / (total + 1e-24)
    }
}

/// `max(x, 0)` with its corner rounded over one sample, or the window would alias.
#[inline(always)]
fn rounded_ramp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let near = (-x.abs() + 0.5).max(0.0);
    (near * near).mul_add(0.5, x.max(0.0))
}
