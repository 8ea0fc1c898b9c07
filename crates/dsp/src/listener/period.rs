//! The period of one band of the source, from its normalised correlation with its own past.

use std::f32::consts::TAU;
use std::ops::Range;

use super::correlation::{Correlation, Favoured, TAPER};
use crate::history::NewestFirst;
use crate::lanes::*;
use crate::units::{flushed, frames};

/// The highest note that is looked for.
const MAX_HZ: f32 = 600.0;
/// The window is this fraction of the period, so that a high kick is read before its pitch has moved.
const WINDOW_PERIODS: f32 = 0.8;
/// A window that a hit cuts shorter than this says nothing.
const MIN_OVERLAP_S: f32 = 0.004;
/// From this long after a hit, the periods that one search has found serve this many readings, each of which fits them
/// anew. A search is the dearest part of a reading.
const SETTLED_S: f32 = 0.06;
const READINGS_PER_SEARCH: usize = 2;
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
    /// The fraction of the power that does not repeat: after that period, and after the one that was asked for.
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

#[derive(Clone)]
pub(super) struct PeriodFinder {
    history: NewestFirst,
    lags: Range<usize>,
    windows: Windows,
    sine_step: usize,
    settled_samples: usize,
    correlation: Correlation,
    readings_since_search: usize,
}

/// How many samples are compared with those a period earlier.
#[derive(Clone, Copy)]
struct Windows {
    shortest: usize,
    min_overlap: usize,
    /// How much of the history came after the last hit.
    since_hit: usize,
}

impl Windows {
    #[inline(always)]
    fn at(self, lag: usize) -> usize {
        ((WINDOW_PERIODS * lag as f32) as usize).max(self.shortest).min(self.since_hit.saturating_sub(lag))
    }
}

impl PeriodFinder {
    /// For notes from `min_hz` up, in a band that ends at `top_hz`.
    pub fn new(min_hz: f32, top_hz: f32, min_window_s: f32, rate_hz: f32) -> Self {
        let shortest = (rate_hz / MAX_HZ) as usize - 1;
        let lags = shortest..shortest + (frames(min_hz.recip(), rate_hz) + 2 - shortest).next_multiple_of(LANES);
        let windows = Windows {
            shortest: frames(min_window_s, rate_hz),
            min_overlap: frames(MIN_OVERLAP_S, rate_hz),
            since_hit: 0,
        };
        let length = lags.end + windows.shortest.max((WINDOW_PERIODS * lags.end as f32) as usize) + 4 * LANES;
        Self {
            history: NewestFirst::new(length),
            correlation: Correlation::new(lags.clone(), length, top_hz, rate_hz),
            lags,
            windows,
            sine_step: frames(SINE_STEP_S, rate_hz),
            settled_samples: frames(SETTLED_S, rate_hz),
            readings_since_search: READINGS_PER_SEARCH,
        }
    }

    pub fn reset(&mut self) {
        self.history.reset();
        self.readings_since_search = READINGS_PER_SEARCH;
    }

    /// Takes a sample of the band.
    #[inline(always)]
    pub fn push(&mut self, sample: f32) {
        self.history.push(flushed(sample));
    }

    /// Starts a reading. The methods below then look no further back than a hit.
    #[inline(always)]
    pub fn start_reading(&mut self, since_hit: usize) {
        self.windows.since_hit = since_hit;
        self.readings_since_search = (self.readings_since_search + 1).min(READINGS_PER_SEARCH);
    }

    /// Looks for periods, for [`Self::best_period`].
    #[inline(always)]
    pub fn search<S: Simd>(&mut self, simd: S) {
        let windows = self.windows;
        if self.readings_since_search == READINGS_PER_SEARCH || windows.since_hit < self.settled_samples {
            self.readings_since_search = 0;
            let window = |lag: usize| Some(windows.at(lag)).filter(|window| *window >= windows.min_overlap);
            self.correlation.search(simd, self.history.samples(), window);
        }
    }

    /// The shortest period that repeats well, among those under `limit`.
    #[inline(always)]
    pub fn best_period(&self, limit: f32, favoured: Favoured) -> Option<f32> {
        self.correlation.best_period(limit, favoured)
    }

    /// Fits the newest samples with those a period earlier and with their slope, which says how far the period is off.
    #[inline(always)]
    pub fn fit<S: Simd>(&self, simd: S, period: f32) -> Fit {
        let whole = (period as usize).clamp(self.lags.start, self.lags.end);
        let [value_taps, slope_taps] = lagrange(simd, (period - whole as f32).clamp(0.0, 1.0));
        let (recent, window) = (self.history.samples(), self.windows.at(whole).max(self.windows.min_overlap));
        let mut products = [splat(simd, 0.0); LANES];
        for start in (0..window).step_by(LANES) {
            let around = &recent[start + whole + 1 - TAPS / 2..][..TAPS + LANES];
            let [mut earlier, mut slope] = [splat(simd, 0.0); 2];
            for tap in 0..TAPS {
                let samples = load(simd, &around[tap..]);
                (earlier, slope) = (samples.mul_add(value_taps[tap], earlier), samples.mul_add(slope_taps[tap], slope));
            }
            let (now, ages) = (load(simd, &recent[start..]), counting(simd, start as f32));
            let weights = ages.mul_add(-TAPER / window as f32, 1.0) * (-ages + window as f32).max(0.0).min(1.0);
            accumulate(&mut products, weights, [now, earlier, slope]);
        }
        let Regression {
            gains: [gain, slope_gain],
            unexplained,
            powers: [power, earlier_power, slope_power],
            first_fit,
        } = Regression::of(products);
        let decay = gain.max(1e-3).ln();
        let square_rad = slope_power / earlier_power * period * period;
        Fit {
            period: period + (slope_gain / gain.max(1e-3)).clamp(-2.0, 2.0),
            residual: (unexplained + DECAY_COST * decay.powi(4)).min(1.0),
            mismatch: (1.0 - first_fit).clamp(1e-7, 1.0),
            variance: unexplained / (square_rad + 1.0),
            power: power / (window as f32 * (1.0 - TAPER / 2.0)),
            window,
            age: (period + window as f32) / 2.0,
        }
    }

    /// Fits the newest samples as one sine that may be decaying, which takes under a period and follows a kick's sweep.
    #[inline(always)]
    pub fn fit_sine<S: Simd>(&self, simd: S) -> Option<Fit> {
        let (recent, step, mut fit) = (self.history.samples(), self.sine_step, None::<Fit>);
        // The first round only finds how long a window the second needs.
        for _ in 0..2 {
            let wanted = fit.map_or(0, |fit| (WINDOW_PERIODS * fit.period) as usize).max(self.windows.shortest);
            let window = wanted.min(self.windows.since_hit.saturating_sub(2 * step));
            if window < self.windows.min_overlap {
                return None;
            }
            let mut products = [splat(simd, 0.0); LANES];
            for start in (0..window).step_by(LANES) {
                let (newer, middle) = (load(simd, &recent[start..]), load(simd, &recent[start + step..]));
                let older = load(simd, &recent[start + 2 * step..]);
                let weights = (-counting(simd, start as f32) + window as f32).max(0.0).min(1.0);
                accumulate(&mut products, weights, [newer + older - middle * 2.0, middle, newer - older]);
            }
            let Regression { gains: [curvature, _], unexplained, powers: [_, power, _], .. } = Regression::of(products);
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
    /// The fraction of the first signal's power that is left.
    unexplained: f32,
    powers: [f32; 3],
    /// The squared correlation with the first of the others alone, unless it is negative.
    first_fit: f32,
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
        let first_fit = (with_first.max(0.0) * with_first / (target * first)) as f32;
        Self { gains: gains.map(|gain| gain as f32), unexplained, powers: powers.map(|power| power as f32), first_fit }
    }
}

/// The taps for the value and for the slope at `position` past the third of six samples.
#[inline(always)]
fn lagrange<S: Simd>(simd: S, position: f32) -> [[f32; LANES]; 2] {
    let [mut values, mut slopes] = [splat(simd, 1.0), splat(simd, 0.0)];
    for (other, scales) in LAGRANGE_SCALES.iter().enumerate() {
        // A tap has no factor for its own sample.
        let own = counting(simd, 0.0).simd_eq(other as f32);
        let factors =
            own.select(splat(simd, 1.0), load(simd, scales) * (position + (TAPS / 2 - 1) as f32 - other as f32));
        (values, slopes) = (values * factors, slopes.mul_add(factors, values * load(simd, scales)));
    }
    [values.to_array(), slopes.to_array()]
}

/// For each sample, the reciprocal of every other tap's distance from it.
const LAGRANGE_SCALES: [[f32; LANES]; TAPS] = {
    let (mut scales, mut index) = ([[0.0; LANES]; TAPS], 0);
    while index < TAPS * TAPS {
        let (other, tap) = (index / TAPS, index % TAPS);
        scales[other][tap] = if tap == other { 0.0 } else { 1.0 / (tap as f32 - other as f32) };
        index += 1;
    }
    scales
};
