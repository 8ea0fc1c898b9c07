//! The amplitude and phase of a note's lowest partials.
//!
//! The window is a box one period long, smoothed by a second box of up to one period. Each box has a zero at DC and at
//! every other partial, so each partial is seen alone, even if the period is a little off.

use num_complex::Complex32;

use crate::history::History;
use crate::lanes::*;
use crate::units::higher;

/// How many partials are measured, from the fundamental up.
pub(super) const PARTIALS: usize = LANES;
/// Partials above this fraction of the rate are left out.
const MAX_RATE_FRACTION: f32 = 0.42;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Partials {
    /// Each partial's amplitude, and its phase as a cosine at the window's centre.
    pub phasors: [Complex32; PARTIALS],
    /// Their squared amplitudes.
    pub powers: [f32; PARTIALS],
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
        let cycles_per_sample = -period.recip();
        let mut wave = ComplexLanes::phasors(offsets * cycles_per_sample);
        let stride = ComplexLanes::phasors(splat(simd, LANES as f32 * cycles_per_sample));
        let [mut re, mut im] = [[splat(simd, 0.0); PARTIALS]; 2];
        for samples in source.span(length, 0).as_chunks::<LANES>().0 {
            let inward = -offsets.abs();
            let weights = rounded_ramp(inward + reach) - rounded_ramp(inward + flat) - rounded_ramp(inward - flat);
            let (weighted, twice_cosine) = (weights * load(simd, samples), wave.re + wave.re);
            // Chebyshev's recurrence gives each partial's wave from the two below it.
            let (mut lower, mut term) = (ComplexLanes { re: weighted, im: splat(simd, 0.0) }, wave * weighted);
            for partial in 0..PARTIALS {
                (re[partial], im[partial]) = (re[partial] + term.re, im[partial] + term.im);
                let next = ComplexLanes {
                    re: term.re.mul_sub(twice_cosine, lower.re),
                    im: term.im.mul_sub(twice_cosine, lower.im),
                };
                (lower, term) = (term, next);
            }
            (wave, offsets) = (wave * stride, offsets + LANES as f32);
        }
        let is_measured = counting(simd, 1.0).simd_le(MAX_RATE_FRACTION * period);
        let scales = is_measured.select(splat(simd, 2.0 / (period * smoothing)), splat(simd, 0.0));
        let measured = ComplexLanes { re: sums(re), im: sums(im) } * scales;
        let mut phasors = [Complex32::ZERO; PARTIALS];
        for (partial, phasor) in phasors.iter_mut().enumerate() {
            *phasor = Complex32::new(measured.re[partial], measured.im[partial]);
        }
        Self { phasors, powers: measured.norm_sqr().to_array(), centre_age }
    }

    /// The power of partials 1, 5 and 7. Without them, the period is only the common one of two higher notes.
    #[inline(always)]
    pub fn own_power(&self) -> f32 {
        let powers = &self.powers;
        // One high tone alone has every multiple of its period.
        let high = powers[4] + powers[6];
        powers[0] + high.min(powers.iter().sum::<f32>() - powers[4].max(powers[6]))
    }

    /// The power of the second strongest partial over a frequency, given as a multiple of the fundamental's.
    #[inline(always)]
    pub fn second_power_above(&self, order: f32) -> f32 {
        nth_highest::<2>(&self.powers[(order as usize).min(PARTIALS - 3)..])
    }

    /// The fraction of the power that shows a series of overtones: the second strongest of the first three partials, or
    /// the third strongest of all. One far tone over a kick is no series.
    #[inline(always)]
    pub fn overtone_fraction(&self) -> f32 {
        let power = higher(nth_highest::<2>(&self.powers[..3]), nth_highest::<3>(&self.powers));
        power / (self.powers.iter().sum::<f32>() + 1e-24)
    }
}

#[inline(always)]
fn nth_highest<const N: usize>(powers: &[f32]) -> f32 {
    let mut highest = [0.0; N];
    for &(mut power) in powers {
        for kept in &mut highest {
            (*kept, power) = (higher(*kept, power), if *kept < power { *kept } else { power });
        }
    }
    highest[N - 1]
}

/// `max(x, 0)` with its corner rounded over one sample, or the window would alias.
#[inline(always)]
fn rounded_ramp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let near = (-x.abs() + 0.5).max(0.0);
    (near * near).mul_add(0.5, x.max(0.0))
}
