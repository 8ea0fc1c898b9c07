//! The periods that a band may have: the peaks of its normalised correlation with its own past.

use std::ops::Range;

use crate::lanes::*;

/// The window's weight falls by this much from its newest sample to its oldest.
pub(super) const TAPER: f32 = 0.5;
/// The weight falls in steps of this many samples, so that the power of a step can be summed once for all lags.
const STEP: usize = 4;
/// A peak of the correlation under this is no period.
const MIN_CORRELATION: f32 = 0.2;
/// Residuals under this count as equally good, so that the shortest of several good periods wins.
const GOOD_RESIDUAL: f32 = 0.02;
/// A period twice as long has to cut the residual by two to this power.
const LENGTH_COST: f32 = 0.6;
/// A period this near to the one that is favoured is the same one.
const FAVOURED_SPAN: f32 = 0.04;

/// A period to prefer, and what its cost is multiplied by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Favoured {
    pub period: f32,
    pub discount: f32,
}

impl Favoured {
    pub fn discount_for(self, period: f32) -> f32 {
        if (period - self.period).abs() < FAVOURED_SPAN * self.period { self.discount } else { 1.0 }
    }
}

#[derive(Clone, Copy, Default)]
struct Peak {
    period: f32,
    cost: f32,
}

#[derive(Clone)]
pub(super) struct Correlation {
    lags: Range<usize>,
    /// A band that ends under an eighth of the rate is told by one sample of each step.
    is_oversampled: bool,
    /// By age, the power of the step that starts there.
    step_powers: Box<[f32]>,
    /// By lag, the correlation and the cost of a period that long.
    values: Box<[f32]>,
    length_costs: Box<[f32]>,
    peaks: Box<[Peak]>,
    peak_count: usize,
}

impl Correlation {
    /// For lags that are a multiple of eight in number, in a history of this length.
    pub fn new(lags: Range<usize>, history_length: usize, top_hz: f32, rate_hz: f32) -> Self {
        Self {
            is_oversampled: (2 * STEP) as f32 * top_hz < rate_hz,
            step_powers: vec![0.0; history_length].into(),
            values: vec![0.0; lags.end + 2].into(),
            length_costs: (0..=lags.end).map(|lag| (lag as f32).powf(LENGTH_COST)).collect(),
            peaks: vec![Peak::default(); lags.len()].into(),
            peak_count: 0,
            lags,
        }
    }

    /// Finds the peaks in `recent`, which is indexed by age. `window` says how many samples a lag is judged by.
    #[inline(always)]
    pub fn search<S: Simd>(&mut self, simd: S, recent: &[f32], window: impl Fn(usize) -> Option<usize>) {
        if self.is_oversampled {
            self.correlate::<S, 1>(simd, recent, window);
        } else {
            self.correlate::<S, STEP>(simd, recent, window);
        }
        self.find_peaks(simd);
    }

    /// Uses the first `USED` samples of each step.
    #[inline(always)]
    fn correlate<S: Simd, const USED: usize>(
        &mut self,
        simd: S,
        recent: &[f32],
        window: impl Fn(usize) -> Option<usize>,
    ) {
        let windows = recent.windows(LANES + STEP).step_by(LANES);
        for (powers, samples) in self.step_powers.as_chunks_mut().0.iter_mut().zip(windows) {
            let mut power = splat(simd, 0.0);
            for offset in 0..USED {
                power = load(simd, &samples[offset..]).mul_add(load(simd, &samples[offset..]), power);
            }
            *powers = power.to_array();
        }
        for first in self.lags.clone().step_by(LANES) {
            let Some(window) = window(first + LANES / 2) else {
                self.values[first..].fill(0.0);
                break;
            };
            let steps = (window + 1) / STEP;
            let fall = TAPER / steps as f32;
            let (samples, powers) = (&recent.as_chunks::<STEP>().0[..steps], &self.step_powers.as_chunks::<STEP>().0);
            let earlier = &recent[first..].as_chunks::<STEP>().0[..steps + 2];
            let earlier_powers = &self.step_powers[first..].as_chunks::<STEP>().0[..steps + 2];
            let [mut product, mut earlier_power, mut power] =
                [splat(simd, 0.0), splat(simd, 1e-18), splat(simd, 1e-18)];
            let mut weight = splat(simd, 1.0 - fall / 2.0);
            let earlier = earlier.windows(3).zip(earlier_powers.windows(3));
            for ((samples, powers), (earlier, earlier_powers)) in samples.iter().zip(powers.iter()).zip(earlier) {
                let mut sum = load(simd, earlier.as_flattened()) * samples[0];
                for (offset, &sample) in samples.iter().enumerate().take(USED).skip(1) {
                    sum = load(simd, &earlier.as_flattened()[offset..]).mul_add(sample, sum);
                }
                product = sum.mul_add(weight, product);
                earlier_power = load(simd, earlier_powers.as_flattened()).mul_add(weight, earlier_power);
                power = weight.mul_add(powers[0], power);
                weight -= fall;
            }
            (product / (earlier_power * power).sqrt()).store_slice(&mut self.values[first..][..LANES]);
        }
    }

    #[inline(always)]
    fn find_peaks<S: Simd>(&mut self, simd: S) {
        self.peak_count = 0;
        for first in self.lags.clone().step_by(LANES) {
            let values = &self.values[first..][..LANES + 2];
            let [before, top, after] = [load(simd, values), load(simd, &values[1..]), load(simd, &values[2..])];
            // A zero is a lag that reaches past the last hit, so the curve may still be rising there.
            let is_peak = top.simd_gt(before.max(MIN_CORRELATION)) & top.simd_ge(after) & after.simd_ne(0.0);
            for lane in set_lanes(is_peak) {
                let (lag, [before, top, after]) =
                    (first + lane + 1, [values[lane], values[lane + 1], values[lane + 2]]);
                let offset = 0.5 * (before - after) / (before - 2.0 * top + after);
                let residual = (1.0 - top + 0.25 * (before - after) * offset).max(0.0);
                let length_cost = self.length_costs[lag] * (1.0 + LENGTH_COST * offset / lag as f32);
                self.peaks[self.peak_count] =
                    Peak { period: lag as f32 + offset, cost: (residual + GOOD_RESIDUAL) * length_cost };
                self.peak_count += 1;
            }
        }
    }

    /// The shortest period that repeats well, among those under `limit`.
    #[inline(always)]
    pub fn best_period(&self, limit: f32, favoured: Favoured) -> Option<f32> {
        let (mut best, mut least_cost) = (None, f32::MAX);
        for &Peak { period, cost } in &self.peaks[..self.peak_count] {
            let cost = cost * favoured.discount_for(period);
            if cost < least_cost && period < limit {
                (best, least_cost) = (Some(period), cost);
            }
        }
        best
    }
}
