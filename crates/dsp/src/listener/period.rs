//! The period of one band of the source, from its normalised correlation with its own past.

use std::f32::consts::TAU;
use std::ops::Range;

use crate::filter::{Cascade, Section};
use crate::history::History;
use crate::lanes::*;
use crate::units::{flushed, frames};

/// The highest note that is looked for.
const MAX_HZ: f32 = 600.0;
/// The window is this share of the period, so that a high kick is read before its pitch has moved.
const WINDOW_PERIODS: f32 = 0.8;
/// The window's weight falls by this much from its newest sample to its oldest.
const TAPER: f32 = 0.5;
/// A window that a hit cuts shorter than this says nothing.
const MIN_OVERLAP_S: f32 = 0.004;
/// A peak of the correlation under this is no period.
const MIN_CORRELATION: f32 = 0.2;
/// Residuals under this count as equally good, so that the shortest of several good periods wins.
const GOOD_RESIDUAL: f32 = 0.02;
/// A period twice as long has to cut the residual by two to this power.
const LENGTH_COST: f32 = 0.6;
/// A period this near to the one that is favoured is the same one.
const FAVOURED_SPAN: f32 = 0.04;
/// A sound whose level changes by a factor of e in one period gets this much residual: it is a filter's ringing.
const DECAY_COST: f32 = 0.1;
/// A sine is fitted from samples this far apart, and its period has this variance for each unit of residual.
const SINE_STEP_S: f32 = 0.0013;
const SINE_VARIANCE: f32 = 0.05;
/// Taps of the Lagrange interpolator, which is good to −60 dB at a fifth of the rate.
const TAPS: usize = 6;

/// How well a band repeats after a period.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    /// The nearby period, in samples, that fits best.
    pub period: f32,
    /// The share of the power that does not repeat: after that period, and after the one that was asked for.
    pub residual: f32,
    pub mismatch: f32,
    /// The variance of the period against itself, up to a constant factor.
    pub variance: f32,
    pub power: f32,
    /// How many samples were compared.
    pub window: usize,
    /// How many samples ago the period holds.
    pub age: f32,
}

/// A period to prefer, and by how much: the natural logarithm of a ratio of residuals.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Favoured {
    pub period: f32,
    pub bonus: f32,
}

impl Favoured {
    pub fn bonus_for(self, period: f32) -> f32 {
        if (period - self.period).abs() < FAVOURED_SPAN * self.period { self.bonus } else { 0.0 }
    }
}

#[derive(Clone)]
pub(super) struct PeriodFinder {
    filter: Cascade<3>,
    history: History,
    lags: Range<usize>,
    min_window: usize,
    min_overlap: usize,
    sine_step: usize,
    /// The history from the newest sample back, and how much of it came after the last hit.
    recent: Box<[f32]>,
    since_hit: usize,
    correlation: Box<[f32]>,
}

impl PeriodFinder {
    pub fn new(band: [Section; 3], min_hz: f32, min_window_s: f32, rate_hz: f32) -> Self {
        let shortest = (rate_hz / MAX_HZ) as usize - 1;
        let lags = shortest..shortest + (frames(min_hz.recip(), rate_hz) + 2 - shortest).next_multiple_of(LANES);
        let min_window = frames(min_window_s, rate_hz);
        let length = 2 * lags.end + min_window + 2 * LANES + TAPS;
        Self {
            filter: Cascade::new(band, rate_hz.into()),
            history: History::new(length),
            correlation: vec![0.0; lags.end].into(),
            lags,
            min_window,
            min_overlap: frames(MIN_OVERLAP_S, rate_hz),
            sine_step: frames(SINE_STEP_S, rate_hz),
            recent: vec![0.0; length].into(),
            since_hit: 0,
        }
    }

    pub fn reset(&mut self) {
        self.filter.reset();
        self.history.reset();
    }

    #[inline(always)]
    pub fn push(&mut self, sample: f32) {
        self.history.push(flushed(self.filter.process(sample.into()) as f32));
    }

    /// Takes the newest samples for the methods below, which look no further back than a hit.
    #[inline(always)]
    pub fn look(&mut self, since_hit: usize) {
        let history = self.history.span(self.recent.len(), 0);
        self.recent.iter_mut().zip(history.iter().rev()).for_each(|(recent, sample)| *recent = *sample);
        self.since_hit = since_hit;
    }

    #[inline(always)]
    fn window(&self, lag: usize) -> usize {
        ((WINDOW_PERIODS * lag as f32) as usize).max(self.min_window).min(self.since_hit.saturating_sub(lag))
    }

    /// Works out the correlation at every lag, for [`Self::best_period`].
    #[inline(always)]
    pub fn correlate<S: Simd>(&mut self, simd: S) {
        for first in self.lags.clone().step_by(LANES) {
            let window = self.window(first + LANES / 2);
            if window < self.min_overlap {
                self.correlation[first..].fill(0.0);
                break;
            }
            // Two samples at a time, so that neither sum waits for its own last step.
            let [mut products, mut earlier_powers] = [[splat(simd, 0.0); 2], [splat(simd, 1e-18); 2]];
            let (mut powers, fall) = ([1e-18; 2], TAPER / window as f32);
            let mut weights = [1.0, 1.0 - fall];
            let pairs = self.recent[..window].as_chunks::<2>().0.iter();
            for (samples, earlier) in pairs.zip(self.recent[first..].windows(LANES + 1).step_by(2)) {
                for half in 0..2 {
                    let earlier = load(simd, &earlier[half..]);
                    let weighted = earlier * weights[half];
                    products[half] = weighted.mul_add(samples[half], products[half]);
                    earlier_powers[half] = weighted.mul_add(earlier, earlier_powers[half]);
                    powers[half] += weights[half] * samples[half] * samples[half];
                    weights[half] -= 2.0 * fall;
                }
            }
            let (product, earlier_power) = (products[0] + products[1], earlier_powers[0] + earlier_powers[1]);
            let power: f32 = powers[0] + powers[1];
            let correlation = product / (earlier_power.sqrt() * power.sqrt());
            self.correlation[first..][..LANES].copy_from_slice(correlation.as_slice());
        }
    }

    /// The shortest period that repeats well, among those under `limit`.
    #[inline(always)]
    pub fn best_period(&self, limit: f32, favoured: Favoured) -> Option<f32> {
        let (mut best, mut least_cost) = (None, f32::MAX);
        for (lag, around) in (self.lags.start + 1..).zip(self.correlation[self.lags.start..].windows(3)) {
            let [before, top, after] = [around[0], around[1], around[2]];
            // A zero is a lag that reaches past the last hit, so the curve may still be rising there.
            if top > MIN_CORRELATION && top > before && top >= after && after != 0.0 {
                let offset = 0.5 * (before - after) / (before - 2.0 * top + after);
                let (period, residual) = (lag as f32 + offset, (1.0 - top + 0.25 * (before - after) * offset).max(0.0));
                let cost = (residual + GOOD_RESIDUAL).ln() + LENGTH_COST * period.ln() - favoured.bonus_for(period);
                if cost < least_cost && period < limit {
                    (best, least_cost) = (Some(period), cost);
                }
            }
        }
        best
    }

    /// Fits the newest samples with those a period earlier and with their slope, which says how far the period is off.
    #[inline(always)]
    pub fn fit<S: Simd>(&self, simd: S, period: f32) -> Fit {
        let whole = (period as usize).clamp(self.lags.start, self.lags.end);
        let (taps, window) =
            (lagrange((period - whole as f32).clamp(0.0, 1.0)), self.window(whole).max(self.min_overlap));
        let mut products = [splat(simd, 0.0); LANES];
        for start in (0..window).step_by(LANES) {
            let around = &self.recent[start + whole + 1 - TAPS / 2..][..TAPS + LANES];
            let [mut earlier, mut slope] = [splat(simd, 0.0); 2];
            for (index, [value_tap, slope_tap]) in taps.into_iter().enumerate() {
                let samples = load(simd, &around[index..]);
                (earlier, slope) = (samples.mul_add(value_tap, earlier), samples.mul_add(slope_tap, slope));
            }
            let (now, ages) = (load(simd, &self.recent[start..]), counting(simd, start as f32));
            let weights = ages.mul_add(-TAPER / window as f32, 1.0) * (-ages + window as f32).max(0.0).min(1.0);
            accumulate(&mut products, weights, [now, earlier, slope]);
        }
        let regression = Regression::of(products);
        let Regression { gains: [gain, slope_gain], unexplained, powers: [power, earlier_power, slope_power] } =
            regression;
        let correlation = sums(products)[3].max(0.0) / (power.sqrt() * earlier_power.sqrt());
        let decay = gain.max(1e-3).ln();
        let radians = (slope_power / earlier_power).sqrt() * period;
        Fit {
            period: period + (slope_gain / gain.max(1e-3)).clamp(-2.0, 2.0),
            residual: (unexplained + DECAY_COST * decay.powi(4)).min(1.0),
            mismatch: (1.0 - correlation * correlation).clamp(1e-7, 1.0),
            variance: unexplained / (radians * radians + 1.0),
            power: power / (window as f32 * (1.0 - TAPER / 2.0)),
            window,
            age: (period + window as f32) / 2.0,
        }
    }

    /// Fits the newest samples as one sine that may be decaying, which takes under a period and follows a kick's sweep.
    #[inline(always)]
    pub fn fit_sine<S: Simd>(&self, simd: S) -> Option<Fit> {
        let (step, mut fit) = (self.sine_step, None::<Fit>);
        // The first round only finds how long a window the second needs.
        for _ in 0..2 {
            let wanted = fit.map_or(0, |fit| (WINDOW_PERIODS * fit.period) as usize).max(self.min_window);
            let window = wanted.min(self.since_hit.saturating_sub(2 * step));
            if window < self.min_overlap {
                return None;
            }
            let mut products = [splat(simd, 0.0); LANES];
            for start in (0..window).step_by(LANES) {
                let (newer, middle) = (load(simd, &self.recent[start..]), load(simd, &self.recent[start + step..]));
                let older = load(simd, &self.recent[start + 2 * step..]);
                let weights = (-counting(simd, start as f32) + window as f32).max(0.0).min(1.0);
                accumulate(&mut products, weights, [newer + older - middle * 2.0, middle, newer - older]);
            }
            let Regression { gains: [curvature, _], unexplained, powers: [_, power, _] } = Regression::of(products);
            let period = TAU * step as f32 / (1.0 + curvature / 2.0).clamp(-1.0, 1.0).acos();
            if !(2.5 * step as f32..self.lags.end as f32).contains(&period) {
                return None;
            }
            let (power, variance, age) =
                (power / window as f32, unexplained * SINE_VARIANCE, (window / 2 + step) as f32);
            fit = Some(Fit { period, residual: unexplained, mismatch: unexplained, variance, power, window, age });
        }
        fit
    }
}

/// Adds the weighted products that a [`Regression`] of the first signal on the other two needs.
#[inline(always)]
fn accumulate<S: Simd>(products: &mut [Lanes<S>; LANES], weights: Lanes<S>, [target, first, second]: [Lanes<S>; 3]) {
    let pairs =
        [(target, target), (first, first), (second, second), (target, first), (target, second), (first, second)];
    for (sum, (left, right)) in products.iter_mut().zip(pairs) {
        *sum = (left * weights).mul_add(right, *sum);
    }
}

/// The least-squares fit of one signal by two others.
struct Regression {
    gains: [f32; 2],
    /// The share of the first signal's power that is left.
    unexplained: f32,
    powers: [f32; 3],
}

impl Regression {
    #[inline(always)]
    fn of<S: Simd>(products: [Lanes<S>; LANES]) -> Self {
        let [target, first, second, with_first, with_second, between, ..] = sums(products).to_array().map(f64::from);
        let powers @ [target, first, second] = [target + 1e-24, first + 1e-24, second + 1e-24];
        let determinant = (first * second - between * between).max(1e-6 * first * second);
        let gains = [with_first * second - with_second * between, with_second * first - with_first * between];
        let gains = gains.map(|gain| gain / determinant);
        let unexplained = (1.0 - (gains[0] * with_first + gains[1] * with_second) / target).clamp(1e-7, 1.0) as f32;
        Self { gains: gains.map(|gain| gain as f32), unexplained, powers: powers.map(|power| power as f32) }
    }
}

/// The taps for the value and for the slope at `position` past the third of six samples.
#[inline(always)]
fn lagrange(position: f32) -> [[f32; 2]; TAPS] {
    let mut taps = [[1.0, 0.0]; TAPS];
    for (tap, [value, slope]) in taps.iter_mut().enumerate() {
        for other in (0..TAPS).filter(|other| *other != tap) {
            let scale = (tap as f32 - other as f32).recip();
            let factor = (position + (TAPS / 2 - 1) as f32 - other as f32) * scale;
            (*value, *slope) = (*value * factor, *slope * factor + *value * scale);
        }
    }
    taps
}
