//! One kick, from its hit until the next: how far its phase has been turned, and how far its lows have faded.
//!
//! A new pitch is a phase that runs ahead by `turn` cycles. With a period `T` and `p` the fraction of `turn`,
//!
//! ```text
//! y(t) = (1 − p) · x(t + p·T) + p · x(t + (p − 1)·T)
//! ```
//!
//! Both taps read the same point of neighbouring cycles, so every overtone moves with the note. Their weights centre on
//! `t`, so the envelope stays where it was.

use fundament_signal::filter::TwoPoles;
use fundament_signal::units::{INAUDIBLE, db_to_gain, flushed, gain_to_db, smooth_step};

use crate::cycles::{Cycles, MAX_PERIOD_S};
use crate::shape::{FADE_ORDER, Shape};
use crate::shaper::Controls;

/// The time constant of each of the two poles that smooth the period, and the fade.
const SMOOTHING_TIME_S: f32 = 0.002;
/// Until a period has been measured it is taken as that of 80 Hz, the middle of a kick's sweep.
const FIRST_PERIOD_S: f32 = 0.0125;
/// A tap that would read across a hit gives way to the other over this time, or the hit would have an echo.
const EDGE_S: f32 = 0.004;
/// A drum hides a tail with this fraction of its amplitude, −34 dB.
const HIDDEN_FRACTION: f32 = 0.02;
/// The fade stops here.
const SILENT_DB: f32 = -120.0;

/// How many frames ahead a tap reads, and its weight.
pub(crate) type Tap = (f32, f32);

#[derive(Clone, Copy)]
pub(crate) struct Voice {
    /// The number of its hit, and that hit's frame.
    pub number: u64,
    pub first_frame: i64,
    pub retunes: bool,
    frame_s: f32,
    age_s: f32,
    period_frames: TwoPoles<f32>,
    measured_period_frames: Option<f32>,
    /// The new pitch against the old, and how far and how fast that turns the phase.
    pub ratio: f32,
    pub turn_cycles: f64,
    pub turn_step_cycles: f32,
    /// The level of its lows before they are faded, and their peak before and after.
    level: f32,
    peaks: [f32; 2],
    fade_db: f32,
    fade: TwoPoles<f32>,
}

impl Voice {
    pub fn new(number: u64, first_frame: i64, retunes: bool, sample_rate_hz: f32) -> Self {
        Self {
            number,
            first_frame,
            retunes,
            frame_s: sample_rate_hz.recip(),
            age_s: 0.0,
            period_frames: TwoPoles::new(FIRST_PERIOD_S * sample_rate_hz, SMOOTHING_TIME_S, sample_rate_hz),
            measured_period_frames: None,
            ratio: 1.0,
            turn_cycles: 0.0,
            turn_step_cycles: 0.0,
            level: INAUDIBLE,
            peaks: [INAUDIBLE; 2],
            fade_db: 0.0,
            fade: TwoPoles::new(0.0, SMOOTHING_TIME_S, sample_rate_hz),
        }
    }

    pub fn age_s(&self) -> f32 {
        self.age_s
    }

    /// The pitch of its body before it is retuned.
    pub fn hz(&self) -> f32 {
        (self.period_frames.value() * self.frame_s).recip()
    }

    /// Reads its period and its level at a frame. While another drum crowds it, it only notices that it fades.
    #[inline]
    pub fn listen(&mut self, cycles: &mut Cycles, frame: i64, is_crowded: bool) {
        // Both are read as far ahead as their smoothing lags.
        let frame = frame.max(self.first_frame) + (2.0 * SMOOTHING_TIME_S / self.frame_s) as i64;
        if let Some(period_frames) = cycles.period_frames(frame, self.first_frame).filter(|_| !is_crowded) {
            let period_frames = period_frames.min(MAX_PERIOD_S / self.frame_s);
            if self.measured_period_frames.replace(period_frames).is_none() && self.turn_cycles == 0.0 {
                self.period_frames.reset(period_frames);
            }
        }
        if let Some(level) = cycles.level(frame, self.first_frame).filter(|level| !is_crowded || *level < self.level) {
            self.level = level.max(INAUDIBLE);
            self.peaks = [self.peaks[0].max(level), self.peaks[1].max(level * self.gain())];
        }
    }

    /// Moves on to a frame, which can lie a little ahead of its hit.
    #[inline]
    pub fn advance(&mut self, frame: i64, controls: &Controls) {
        self.age_s = (frame - self.first_frame) as f32 * self.frame_s;
        let period_frames =
            self.period_frames.advance(self.measured_period_frames.unwrap_or(self.period_frames.value()));
        if self.retunes && self.age_s >= 0.0 {
            let semitones = controls.tune_semitones + controls.sweep_semitones * Shape::sweep_share(self.age_s);
            self.ratio = (semitones / 12.0).exp2();
            self.turn_step_cycles = (self.ratio - 1.0) / period_frames;
            self.turn_cycles += f64::from(self.turn_step_cycles);
        }
        if controls.shortening > 0.0 && self.age_s > 0.0 && self.fade_db > SILENT_DB {
            let fraction = (self.age_s + 2.0 * SMOOTHING_TIME_S) * controls.lengths_per_s;
            // Past its length a kick that had to be faded goes on along the same curve, and a shorter one is left alone.
            let growth = if fraction > 1.0 { FADE_ORDER as f32 * self.frame_s / self.age_s } else { 0.0 };
            self.fade_db = (self.fade_db * (1.0 + growth))
                .min(Shape::ceiling_db(fraction) - gain_to_db(self.level / self.peaks[1]));
        }
        let taken = if self.fade_db < 0.0 { controls.shortening * (1.0 - db_to_gain(self.fade_db)) } else { 0.0 };
        if flushed(self.fade.advance(taken)) == 0.0 && taken == 0.0 {
            self.fade.reset(0.0);
        }
    }

    /// The level of its lows against their peak, before they are faded.
    pub fn left(&self) -> f32 {
        self.level / self.peaks[0]
    }

    /// Whether it is too faint to be heard under another drum of this amplitude.
    pub fn is_hidden_by(&self, level: f32) -> bool {
        self.level < HIDDEN_FRACTION * level.min(self.peaks[0])
    }

    /// The gain of its lows.
    pub fn gain(&self) -> f32 {
        1.0 - self.fade.value()
    }

    /// The two taps that retune it. Another hit may begin this many frames ahead.
    #[inline]
    pub fn taps(&self, next_hit_frames: Option<f32>) -> [Tap; 2] {
        let (fraction, period_frames) =
            ((self.turn_cycles - self.turn_cycles.floor()) as f32, self.period_frames.value());
        let (ahead, behind) = (fraction * period_frames, (fraction - 1.0) * period_frames);
        let across = |hit_frames: f32, tap_frames: f32| {
            let past = |frames: f32| smooth_step(-EDGE_S, 0.0, (frames - hit_frames) * self.frame_s);
            (past(tap_frames) - past(0.0)).abs()
        };
        let to_behind = (1.0 - fraction) * next_hit_frames.map_or(0.0, |hit_frames| across(hit_frames, ahead));
        let to_ahead = fraction * across(-self.age_s / self.frame_s, behind);
        let weight = 1.0 - fraction - to_behind + to_ahead;
        [(ahead, weight), (behind, 1.0 - weight)]
    }
}
