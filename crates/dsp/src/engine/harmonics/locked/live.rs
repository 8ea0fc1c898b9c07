//! The bass band with no look-ahead: a linear-phase filter whose future half runs over a forecast.

use num_complex::Complex32;

use super::flutter::Flutter;
use super::forecast::{Forecast, MAX_THINNING, Model};
use super::instantaneous::FrequencyMeter;
use super::voice::AnalyticNote;
use crate::lanes::*;
use crate::listener::Heard;
use crate::response::band::{LIVE_REACH_S, live_taps};
use crate::units::{flushed, frames, one_pole_step, smooth_step};
use crate::window::low_pass_taps;

/// A short past after a hit, so that a kick is learnt within its first cycle. It then grows by this fraction of the
/// time since, which makes a steady sound purer.
const PAST_S: [f32; 2] = [0.022, 0.1];
const PAST_PER_AGE: f32 = 0.2;
const ORDER: usize = 12;
/// How often the forecast is made anew. The new one fades in over this many samples, which touch this many ticks.
const HOP_S: f32 = 0.0017;
const FADE_SAMPLES: f32 = 16.0;
const FADE_TICKS: usize = 3;
/// A forecast from the start of a hit dies away, and leaves the band too weak. This much gain makes up for it, rising
/// and falling with these time constants.
const HIT_MAKEUP: f32 = 0.75;
const MAKEUP_TIME_S: [f32; 2] = [0.003, 0.02];
/// What follows a clean note is most likely a string's next attack, which is noise until the listener knows it. So
/// flutter counts this much for the first of these times after such a note, and not at all from the second.
const NEXT_NOTE_S: [f32; 2] = [0.04, 0.08];
const SUSPICION: f32 = 0.2;
const CLEAN_INTRUSION: f32 = 0.03;
/// The band is worked out at this many of the forecast's samples, and interpolated from eight at a time.
const POINTS: usize = 3 * LANES;
const KAISER_BETA: f64 = 7.5;

/// The forecast's low-pass. It lies far over the band, where it costs little delay.
pub(super) fn corner_hz(cutoff_hz: f32) -> f32 {
    3.0 * cutoff_hz + 200.0
}

pub(super) struct LiveBand<S: Simd> {
    simd: S,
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
    meter: FrequencyMeter<S>,
    flutter: Flutter,
    /// While it rests, the pitch of the note that covers it.
    resting_hz: Option<f32>,
    since_hit_s: f32,
    since_note_s: f32,
    tick_s: f32,
    note: [Option<AnalyticNote<S>>; 1],
}

impl<S: Simd> LiveBand<S> {
    pub fn new(simd: S, forecast: &Forecast, rate_hz: f32) -> Self {
        let hop_ticks = frames(HOP_S, rate_hz / LANES as f32);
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
            hop_ticks,
            played_ticks: hop_ticks,
            makeup_steps: MAKEUP_TIME_S.map(|time_s| one_pole_step(time_s, rate_hz / LANES as f32)),
            makeup: [0.0; 2],
            unused: 0,
            tuning: (0.0, 0),
            taps: Vec::with_capacity(frames(LIVE_REACH_S as f32, forecast.finest_rate_hz()) + 2),
            interpolators: [1, 2, MAX_THINNING].map(interpolator),
            signal: vec![ComplexLanes::zero(simd); hop_ticks + FADE_TICKS].into(),
            meter: FrequencyMeter::new(simd, rate_hz),
            flutter: Flutter::new(rate_hz),
            resting_hz: None,
            since_hit_s: 0.0,
            since_note_s: NEXT_NOTE_S[1],
            tick_s: LANES as f32 / rate_hz,
            note: [None],
        }
    }

    pub fn reset(&mut self) {
        (self.played_ticks, self.unused, self.makeup) = (self.hop_ticks, 0, [0.0; 2]);
        self.signal.fill(ComplexLanes::zero(self.simd));
        self.meter.reset();
        self.flutter.reset();
        (self.resting_hz, self.since_hit_s, self.since_note_s) = (None, 0.0, NEXT_NOTE_S[1]);
    }

    /// The tick whose first sample has this age, or nothing while the band rests.
    #[inline(always)]
    pub fn tick(
        &mut self,
        forecast: &mut Forecast,
        age: isize,
        hit: Option<usize>,
        heard: &Heard,
        cutoff_hz: f32,
        rests: bool,
    ) -> &[Option<AnalyticNote<S>>] {
        // Forecasts are timed from each hit, so that equal hits get equal ones.
        self.unused = hit.map_or(self.unused, |sample| LANES - 1 - sample);
        self.since_hit_s = if hit.is_some() { 0.0 } else { self.since_hit_s + self.tick_s };
        let ([rise_step, fall_step], [left, makeup]) = (self.makeup_steps, &mut self.makeup);
        *left = if hit.is_some() { HIT_MAKEUP } else { flushed(*left * (1.0 - fall_step)) };
        *makeup = flushed(*makeup + rise_step * (*left - *makeup));
        let is_clean_note =
            heard.is_held && heard.outlasts_hits && heard.hz < cutoff_hz && heard.intrusion < CLEAN_INTRUSION;
        self.since_note_s = if is_clean_note { 0.0 } else { (self.since_note_s + self.tick_s).min(NEXT_NOTE_S[1]) };
        if rests {
            self.resting_hz = Some(heard.hz);
            return &[];
        }

        if hit.is_some() || self.played_ticks == self.hop_ticks || self.resting_hz.is_some() {
            self.hop(forecast, age, cutoff_hz);
        }
        let signal = self.signal[self.played_ticks];
        self.played_ticks += 1;
        if let Some(hz) = self.resting_hz.take() {
            self.meter.resume(signal, hz);
            self.flutter.resume(signal.norm_sqr().reduce_sum());
        }
        let suspicion = SUSPICION * smooth_step(NEXT_NOTE_S[1], NEXT_NOTE_S[0], self.since_note_s);
        let gain = (1.0 + self.makeup[1]) * self.flutter.gain(signal.norm_sqr().reduce_sum(), suspicion);
        self.note[0] = self.meter.measure(signal).map(|(pitch_hz, power)| AnalyticNote {
            power,
            gain,
            ..AnalyticNote::new(signal, pitch_hz)
        });
        &self.note
    }

    #[inline(always)]
    fn hop(&mut self, forecast: &mut Forecast, age: isize, cutoff_hz: f32) {
        let (simd, thinning) = (self.simd, forecast.thinning());
        if self.tuning != (cutoff_hz, thinning) {
            self.tuning = (cutoff_hz, thinning);
            self.taps.clear();
            self.taps.extend(live_taps(cutoff_hz, forecast.finest_rate_hz() / thinning as f32));
        }
        let (reach, interpolator) = (self.taps.len() - 1, &self.interpolators[thinning / 2]);
        // The tick starts at the fourth point, the first that has enough others before it.
        let middle_age = age - ((POINTS / 2 - (LANES / 2 - 1)) * interpolator.len()) as isize;
        let model = Model { past_s: (PAST_PER_AGE * self.since_hit_s).clamp(PAST_S[0], PAST_S[1]), order: ORDER };
        let (samples, shift) = forecast.around(simd, middle_age, reach + POINTS / 2, model, Some(self.unused));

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
        let faded_samples =
            if self.resting_hz.is_some() { FADE_SAMPLES } else { 0.5 - (LANES - 1 - self.unused) as f32 };
        let (mut point, mut phase, mut fading) = (0, shift, counting(simd, faded_samples));
        for tick in &mut self.signal {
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
