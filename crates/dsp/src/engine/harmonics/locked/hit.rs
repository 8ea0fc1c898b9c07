//! The hit voice: harmonics that are locked to whatever the note leaves of the band, as far as that is drums.
//!
//! ```text
//! z(t) = band(t) − note's partials in the band(t)
//! gain = opening(drums' share + bass's share · (1 − note's presence))
//! ```
//!
//! The bass's own share counts while its note is not yet known, so an attack is never left bare.

use fundament_tracker::Tick;

use super::band::Band;
use super::flutter::Flutter;
use super::instantaneous::FrequencyMeter;
use super::low_cut::LowCut;
use super::note::NoteVoice;
use super::polynomial::{Analytic, Polynomial};
use super::recipe::Recipe;
use crate::filter::TwoPoles;
use crate::lanes::*;
use crate::params::Mode;
use crate::response::band::HitBand;
use crate::units::smooth_step;

/// A voice with less gain than this, −80 dB, rests.
const SILENT_GAIN: f32 = 1e-4;
const GAIN_TIME_S: f32 = 0.0015;
/// The voice opens between these shares of the lows.
const OPENING_SHARE: [f32; 2] = [0.35, 0.85];
/// A note above the band is no part of those lows, as long as it leaves this much of them.
const MIN_BAND_SHARE: f32 = 0.25;
/// With no look-ahead, the shares say nothing of a hit under such a note for this long.
const UNREAD_S: f32 = 0.04;
/// Between these fractions of drums in what it plays, it passes from `amount_notes` to `amount_hits`.
const HIT_FRACTION: [f32; 2] = [0.25, 0.6];
/// It is turned down while it flutters beside a note, whose leftovers it would turn into noise. A note with less than
/// this fraction of its power leaves none that count.
const FAINT_NOTE: f32 = 0.01;
/// The time constant of each of the two poles that smooth that.
const TRIM_TIME_S: f32 = 0.002;
/// What has less than this fraction of the note's power is a leftover.
const LEFTOVER_POWER: f32 = 0.15;
/// The long filter of `poly` hears a kick's first, highest cycles early. Its harmonics are weighted for a pitch that is
/// this fraction lower, for this long after a hit, which keeps its attack as bright as in the other modes.
const POLY_LEAN: f32 = 0.14;
const LEAN_S: f32 = 0.06;

pub(super) struct HitVoice<S: Simd> {
    simd: S,
    mode: Mode,
    band: Band<S>,
    smoother: TwoPoles<f32>,
    gain: f32,
    since_hit_s: f32,
    tick_s: f32,
    /// The band's amplitude in the last tick, as far as it was played.
    amplitude: f32,
    meter: FrequencyMeter<S>,
    flutter: Flutter,
    trim_smoother: TwoPoles<f32>,
    /// As they were in the last tick, unless that was silent.
    trim_and_leftover_power: Option<[f32; 2]>,
    polynomial: Polynomial<S>,
    low_cut: LowCut,
}

impl<S: Simd> HitVoice<S> {
    pub fn new(simd: S, sample_rate_hz: f32) -> Self {
        let rate_hz = crate::resample::inner_rate_hz(sample_rate_hz);
        Self {
            simd,
            mode: Mode::Live,
            band: Band::new(simd, sample_rate_hz),
            smoother: TwoPoles::new(0.0, GAIN_TIME_S, rate_hz / LANES as f32),
            gain: 0.0,
            since_hit_s: 0.0,
            tick_s: LANES as f32 / rate_hz,
            amplitude: 0.0,
            meter: FrequencyMeter::new(simd, rate_hz, Mode::Live),
            flutter: Flutter::new(rate_hz),
            trim_smoother: TwoPoles::new(1.0, TRIM_TIME_S, rate_hz / LANES as f32),
            trim_and_leftover_power: None,
            polynomial: Polynomial::new(simd),
            low_cut: LowCut::new(rate_hz),
        }
    }

    pub fn reset(&mut self, mode: Mode) {
        (self.mode, self.gain, self.amplitude, self.since_hit_s) = (mode, 1.0, 0.0, 0.0);
        self.smoother.reset(1.0);
        self.band.reset(mode);
        self.meter = FrequencyMeter::new(self.simd, LANES as f32 / self.tick_s, mode);
        self.flutter.reset();
        self.trim_smoother.reset(1.0);
        self.trim_and_leftover_power = None;
        self.polynomial.rest();
        self.low_cut.reset();
    }

    #[inline(always)]
    pub fn amplitude(&self) -> f32 {
        self.amplitude
    }

    /// The gains for a tick of what the note leaves. A note's leftovers swing through zero, where harmonics would click.
    #[inline(always)]
    fn gains(&mut self, powers: Lanes<S>, note_power: f32) -> Lanes<S> {
        let (simd, power) = (self.simd, powers.reduce_sum());
        let depth = note_power / (note_power + FAINT_NOTE * power + 1e-24);
        let now = [
            self.band.makeup() * self.trim_smoother.advance(self.flutter.gain(power, depth) + 1e-12),
            LEFTOVER_POWER * note_power,
        ];
        let [trim, leftover_power] = self.trim_and_leftover_power.replace(now).unwrap_or(now);
        let excess = (powers / (ramp(simd, leftover_power, now[1]) + 1e-24)).max(1e-6).min(1e6);
        ramp(simd, trim, now[0]) * (excess * excess) / excess.mul_add(excess, 1.0)
    }

    /// One tick of harmonics, whose first sample has this age. The note voice has just played it.
    #[inline(always)]
    pub fn play(&mut self, tick: &Tick, age: isize, note: &NoteVoice<S>, recipe: &Recipe<S>) -> Lanes<S> {
        let (simd, cutoff_hz, heard) = (self.simd, recipe.cutoff_hz(), &tick.note);
        self.since_hit_s = if tick.hit.is_some() { 0.0 } else { self.since_hit_s + self.tick_s };
        let is_unread = self.mode == Mode::Live && self.since_hit_s < UNREAD_S;
        let unnamed = heard.bass_share * (1.0 - note.presence() * (1.0 - f32::from(is_unread) * note.outside()));
        let share = heard.drums_share + unnamed;
        let amount =
            recipe.amounts.of(smooth_step(HIT_FRACTION[0], HIT_FRACTION[1], heard.drums_share / (share + 1e-9)));
        let band_share = (1.0 - heard.bass_share * note.presence() * note.outside()).max(MIN_BAND_SHARE);
        let aim = amount * smooth_step(OPENING_SHARE[0], OPENING_SHARE[1], share / band_share);
        let before = std::mem::replace(&mut self.gain, self.smoother.advance(aim + 1e-12));
        let is_wanted = before.max(self.gain) > SILENT_GAIN;

        let mut harmonics = splat(simd, 0.0);
        self.amplitude = 0.0;
        let left = self.band.tick(tick, age, cutoff_hz, is_wanted).map(
            #[inline(always)]
            |band| {
                band - note.in_band(
                    #[inline(always)]
                    |hz| HitBand::of(self.mode, cutoff_hz).gains(hz),
                )
            },
        );
        if let Some((signal, pitch_hz)) = left.and_then(|left| Some((left, self.meter.measure(left)?))) {
            let signal = signal * self.gains(signal.norm_sqr(), note.amplitude().powi(2));
            self.amplitude = signal.norm_sqr().reduce_max().sqrt() * self.gain.min(1.0);
            let lean = f32::from(self.mode == Mode::Poly) * POLY_LEAN * smooth_step(LEAN_S, 0.0, self.since_hit_s);
            let (signal, pitch_hz) = (tick.shaping.turned(signal), tick.shaping.ratio * pitch_hz * (1.0 - lean));
            let phases = self.low_cut.phases(simd, pitch_hz, recipe);
            harmonics =
                self.polynomial.play(&Analytic { signal, pitch_hz }, recipe, &phases) * ramp(simd, before, self.gain);
        } else {
            self.trim_and_leftover_power = None;
            self.meter.reset();
            self.polynomial.rest();
        }
        self.low_cut.process(harmonics, recipe)
    }
}
