//! The bass band as an analytic signal with no delay: a linear-phase filter, whose future half runs over a forecast as
//! far as the mode cannot wait for it.

use fundament_tracker::Tick;
use num_complex::Complex32;

use super::forecast::{Forecast, MAX_THINNING, Model};
use crate::filter::{BlockCascade, Section};
use crate::lanes::*;
use crate::params::Mode;
use crate::resample;
use crate::response::band::HitBand;
use crate::units::{flushed, frames, one_pole_step};
use crate::window::low_pass_taps;

/// A first-order high-pass, which shifts a 45 Hz note by two degrees.
const DC_BLOCKER: Section = Section { corner_hz: 1.6, q: 0.5, high: 1.0, band: 1.0, low: 0.0 };
/// The longest look-ahead, the filter's reach into the past, and the points.
const SPAN_S: f32 = 0.2;
/// A short past after a hit, so that a kick is learnt within its first cycle. It then grows by this fraction of the
/// time since, which makes a steady sound purer.
const PAST_S: [f32; 2] = [0.022, 0.1];
const PAST_PER_AGE: f32 = 0.2;
const ORDER: usize = 12;
/// How often the band is worked out anew, with no look-ahead and with some.
const HOP_S: [f32; 2] = [0.0017, 0.008];
/// The new one fades in over this many samples, which touch this many ticks.
const FADE_SAMPLES: f32 = 16.0;
const FADE_TICKS: usize = 3;
/// A forecast from the start of a hit dies away, and leaves the band too weak. This much gain makes up for it, rising
/// and falling with these time constants.
const HIT_MAKEUP: f32 = 0.82;
const MAKEUP_TIME_S: [f32; 2] = [0.003, 0.02];
/// The band is worked out at this many of the forecast's samples, and interpolated from eight at a time.
const POINTS: usize = 3 * LANES;
const KAISER_BETA: f64 = 7.5;

/// The forecast's low-pass. It lies far over the band, where it costs little delay.
fn corner_hz(cutoff_hz: f32) -> f32 {
    3.0 * cutoff_hz + 200.0
}

pub(super) struct Band<S: Simd> {
    simd: S,
    mode: Mode,
    ratio: usize,
    tick_s: f32,
    dc_blocker: BlockCascade<1>,
    forecast: Forecast,
    hop_ticks: usize,
    played_ticks: usize,
    makeup_steps: [f32; 2],
    /// What a hit has left of its makeup, and the same smoothed.
    makeup: [f32; 2],
    /// How many of the newest samples a forecast leaves out, so that it ends a whole number of hops after the last hit.
    unused: usize,
    /// The cutoff and the thinning that the taps are for.
    tuning: (f32, usize),
    taps: Vec<Complex32>,
    /// For each thinning, the interpolator's taps by the inner sample that they make.
    interpolators: [Box<[[f32; LANES]]>; 3],
    /// One hop of the band, and the ticks after it in which the next fades in.
    signal: Box<[ComplexLanes<S>]>,
    has_rested: bool,
    since_hit_s: f32,
}

impl<S: Simd> Band<S> {
    pub fn new(simd: S, sample_rate_hz: f32) -> Self {
        let rate_hz = resample::inner_rate_hz(sample_rate_hz);
        let (forecast, tick_rate_hz) = (Forecast::new(SPAN_S, rate_hz), rate_hz / LANES as f32);
        let interpolator = |thinning: usize| {
            let stride = thinning * forecast.finest_stride();
            let taps = low_pass_taps(stride, LANES / 2 * stride, KAISER_BETA);
            let phase = |sample: usize| {
                std::array::from_fn(|point| stride as f32 * taps[sample + (LANES - 1 - point) * stride])
            };
            (0..stride).map(phase).collect()
        };
        Self {
            simd,
            mode: Mode::Live,
            ratio: resample::ratio(sample_rate_hz),
            tick_s: tick_rate_hz.recip(),
            dc_blocker: BlockCascade::new([DC_BLOCKER], rate_hz.into()),
            hop_ticks: 0,
            played_ticks: 0,
            makeup_steps: MAKEUP_TIME_S.map(|time_s| one_pole_step(time_s, tick_rate_hz)),
            makeup: [0.0; 2],
            unused: 0,
            tuning: (0.0, 0),
            taps: Vec::with_capacity(frames(HitBand::of(Mode::Poly, 1.0).reach_s, forecast.finest_rate_hz()) + 2),
            interpolators: [1, 2, MAX_THINNING].map(interpolator),
            signal: vec![ComplexLanes::zero(simd); frames(HOP_S[1], tick_rate_hz) + FADE_TICKS].into(),
            has_rested: true,
            since_hit_s: 0.0,
            forecast,
        }
    }

    pub fn reset(&mut self, mode: Mode) {
        (self.mode, self.tuning, self.unused, self.makeup) = (mode, (0.0, 0), 0, [0.0; 2]);
        (self.hop_ticks, self.played_ticks, self.has_rested, self.since_hit_s) = (0, 0, true, 0.0);
        self.signal.fill(ComplexLanes::zero(self.simd));
        self.dc_blocker.reset();
        self.forecast.reset();
    }

    /// The gain that makes up for a forecast that is too weak.
    #[inline(always)]
    pub fn makeup(&self) -> f32 {
        1.0 + self.makeup[1]
    }

    /// Takes a tick and, if it is wanted, returns the one whose first sample has this age.
    #[inline(always)]
    pub fn tick(&mut self, tick: &Tick, age: isize, cutoff_hz: f32, is_wanted: bool) -> Option<ComplexLanes<S>> {
        self.forecast.push(self.dc_blocker.process(self.simd, &tick.source), cutoff_hz, corner_hz(cutoff_hz));
        // Forecasts are timed from each hit, so that equal hits get equal ones.
        let hit = tick.coming_hit.map(|frame| frame / self.ratio);
        self.unused = hit.map_or(self.unused, |sample| LANES - 1 - sample);
        self.since_hit_s = if hit.is_some() { 0.0 } else { self.since_hit_s + self.tick_s };
        let ([rise_step, fall_step], [left, makeup]) = (self.makeup_steps, &mut self.makeup);
        *left = if hit.is_some() && self.mode == Mode::Live { HIT_MAKEUP } else { flushed(*left * (1.0 - fall_step)) };
        *makeup = flushed(*makeup + rise_step * (*left - *makeup));

        if is_wanted && (hit.is_some() || self.played_ticks == self.hop_ticks || self.has_rested) {
            self.hop(age, cutoff_hz);
        }
        self.has_rested = !is_wanted;
        self.played_ticks += usize::from(is_wanted);
        is_wanted.then(|| self.signal[self.played_ticks - 1])
    }

    #[inline(always)]
    fn hop(&mut self, age: isize, cutoff_hz: f32) {
        let (simd, thinning, forecast) = (self.simd, self.forecast.thinning(), &mut self.forecast);
        if self.tuning != (cutoff_hz, thinning) {
            self.tuning = (cutoff_hz, thinning);
            self.taps.clear();
            self.taps.extend(HitBand::of(self.mode, cutoff_hz).taps(forecast.finest_rate_hz() / thinning as f32));
            let most_ticks = (POINTS - LANES) * thinning * forecast.finest_stride() / LANES - FADE_TICKS;
            self.hop_ticks = frames(HOP_S[usize::from(self.mode != Mode::Live)], self.tick_s.recip()).min(most_ticks);
        }
        let (reach, interpolator) = (self.taps.len() - 1, &self.interpolators[thinning / 2]);
        // The tick starts at the fourth point, the first that has enough others before it.
        let middle_age = age - ((POINTS / 2 - (LANES / 2 - 1)) * interpolator.len()) as isize;
        let model = Model { past_s: (PAST_PER_AGE * self.since_hit_s).clamp(PAST_S[0], PAST_S[1]), order: ORDER };
        let (samples, shift) = forecast.around(simd, middle_age, reach + POINTS / 2, model, self.unused);

        let [mut re, mut im] = [[0.0; POINTS + LANES]; 2];
        for first in (0..POINTS).step_by(LANES) {
            let (mut real, mut imaginary) = (load(simd, &samples[first + reach..]) * self.taps[0].re, splat(simd, 0.0));
            for (offset, tap) in self.taps.iter().enumerate().skip(1) {
                let past = load(simd, &samples[first + reach - offset..]);
                let future = load(simd, &samples[first + reach + offset..]);
                (real, imaginary) = ((past + future).mul_add(tap.re, real), (past - future).mul_add(tap.im, imaginary));
            }
            re[first..][..LANES].copy_from_slice(real.as_slice());
            im[first..][..LANES].copy_from_slice(imaginary.as_slice());
        }

        self.signal.copy_within(self.played_ticks..self.played_ticks + FADE_TICKS, 0);
        // After a rest there is no old forecast to fade from.
        let faded_samples = if self.has_rested { FADE_SAMPLES } else { 0.5 - (LANES - 1 - self.unused) as f32 };
        let (mut point, mut phase, mut fading) = (0, shift, counting(simd, faded_samples));
        for tick in &mut self.signal[..self.hop_ticks + FADE_TICKS] {
            let [mut real, mut imaginary] = [[splat(simd, 0.0); LANES]; 2];
            for lane in 0..LANES {
                let taps = load(simd, &interpolator[phase]);
                (real[lane], imaginary[lane]) = (taps * load(simd, &re[point..]), taps * load(simd, &im[point..]));
                (point, phase) = if phase + 1 == interpolator.len() { (point + 1, 0) } else { (point, phase + 1) };
            }
            let new = ComplexLanes { re: sums(real), im: sums(imaginary) };
            *tick = *tick + (new - *tick) * smooth_steps(0.0, FADE_SAMPLES, fading);
            fading += LANES as f32;
        }
        self.played_ticks = 0;
    }
}
