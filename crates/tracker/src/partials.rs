//! The amplitude and phase of a note's lowest partials.
//!
//! The window is a box one period long, smoothed by a second box of up to one period. Each box has a zero at DC and at
//! every other partial, so each partial is seen alone, even if the period is a little off.

use fundament_signal::lanes::*;

/// How many partials are measured, from the fundamental up.
pub const PARTIALS: usize = LANES;
/// Partials above this fraction of the rate are left out.
const MAX_RATE_FRACTION: f32 = 0.42;
/// The overtones under this count towards a note's level, as its fundamental always does.
const LOWS_HZ: f32 = 150.0;

/// Where partials are measured, in samples.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The place of its centre among the samples.
    pub centre: f32,
    /// The note's period.
    pub period: f32,
    /// The length of the second box, from one sample to a period.
    pub smoothing: f32,
}

/// Each partial's amplitude, and its phase as a cosine at the window's centre.
#[derive(Clone, Copy, Debug)]
pub struct Partials<S: Simd>(pub ComplexLanes<S>);

impl<S: Simd> Partials<S> {
    /// The window has to lie within the samples, and to start at least eight from their beginning.
    #[inline(always)]
    pub fn measure(simd: S, samples: &[f32], Window { centre, period, smoothing }: Window) -> Self {
        let (reach, flat) = ((period + smoothing) / 2.0, (period - smoothing) / 2.0);
        let end = ((centre + reach + 1.5) as usize).min(samples.len());
        let start = end.saturating_sub(((2.0 * reach) as usize + 3).next_multiple_of(LANES));

        let mut offsets = counting(simd, start as f32 - centre);
        let cycles_per_sample = -period.recip();
        let mut wave = ComplexLanes::phasors(offsets * cycles_per_sample);
        let stride = ComplexLanes::phasors(splat(simd, LANES as f32 * cycles_per_sample));
        let [mut re, mut im] = [[splat(simd, 0.0); PARTIALS]; 2];
        for samples in samples[start..end].as_chunks::<LANES>().0 {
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
        Self(ComplexLanes { re: sums(re), im: sums(im) } * scales)
    }

    /// The amplitude of a sine with the power of the fundamental and of the overtones in the lows.
    #[inline(always)]
    pub fn lows_amplitude(self, hz: f32) -> f32 {
        (self.0.norm_sqr() * lows_weights(self.0.re.simd, hz)).reduce_sum().sqrt()
    }
}

/// How much of each partial's power counts as the note's lows.
#[inline(always)]
pub(crate) fn lows_weights<S: Simd>(simd: S, hz: f32) -> Lanes<S> {
    let mut weights = smooth_steps(1.25 * LOWS_HZ, 0.75 * LOWS_HZ, counting(simd, 1.0) * hz);
    weights[0] = 1.0;
    weights
}

/// `max(x, 0)` with its corner rounded over one sample, or the window would alias.
#[inline(always)]
fn rounded_ramp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let near = (-x.abs() + 0.5).max(0.0);
    (near * near).mul_add(0.5, x.max(0.0))
}
