//! `threshold`: a gate on the harmonics, which goes by the peak of the source's lows.

use fundament_tracker::Tracker;

use crate::engine::timing::Timing;
use crate::filter::BlockCascade;
use crate::glide::Glide;
use crate::history::History;
use crate::lanes::*;
use crate::params::{Id, Mode, Settings};
use crate::resample;
use crate::response::sections::low_pass_4;
use crate::sliding_max::SlidingMax;
use crate::units::{frames, one_pole_step};

/// The lows are those under this many times the cutoff, so that a note just under the cutoff reads its own level.
const LOWS_RATIO: f32 = 1.5;
/// A peak counts for a period of the lowest note. Once open, the gate stays so until the peak is 4 dB under the
/// threshold. So neither a waveform nor a slow decay can make it chatter.
const HOLD_S: f32 = 0.06;
const HYSTERESIS_GAIN: f32 = 0.63;
/// With look-ahead it opens this early, which makes up for the filter and for its own rise.
const EARLY_S: f32 = 0.012;
/// The time constant of each pole of the gain, and of its closing.
const POLE_TIME_S: f32 = 0.0015;
const CLOSING_TIME_S: f32 = 0.02;
/// The closing gain lands on zero from here, −60 dB.
const SHUT_GAIN: f32 = 1e-3;

pub(super) struct Threshold {
    inner_rate_hz: f32,
    /// It only steers the gain, so it cannot step the sound. At zero the gate is off.
    level: f32,
    is_expected: bool,
    low_pass: BlockCascade<2>,
    /// The peak of each tick from its coming in, and the age at which it is due.
    peaks: History,
    due_age: usize,
    held_peak: SlidingMax,
    is_open: bool,
    closing_gain: f32,
    aim: f32,
    gain: Glide,
}

impl Threshold {
    pub fn new(sample_rate_hz: f32) -> Self {
        let inner_rate_hz = resample::inner_rate_hz(sample_rate_hz);
        let tick_rate_hz = inner_rate_hz / LANES as f32;
        Self {
            inner_rate_hz,
            level: 0.0,
            is_expected: false,
            low_pass: BlockCascade::default(),
            peaks: History::for_spans(due_age(Timing::new(Mode::Poly, sample_rate_hz)) + 1, 0),
            due_age: 0,
            held_peak: SlidingMax::new(frames(HOLD_S, tick_rate_hz)),
            is_open: true,
            closing_gain: 1.0 - one_pole_step(CLOSING_TIME_S, tick_rate_hz),
            aim: 1.0,
            gain: Glide::with_time(1.0, POLE_TIME_S, sample_rate_hz),
        }
    }

    /// Starts to fill its look-ahead if these settings, which are on their way, will need it.
    pub fn prepare(&mut self, settings: &Settings) {
        if self.is_out() {
            self.forget();
        }
        self.is_expected = settings.threshold() > 0.0;
        self.low_pass.tune(low_pass_4(LOWS_RATIO * settings[Id::Cutoff]), self.inner_rate_hz.into());
    }

    pub fn set(&mut self, settings: &Settings) {
        self.level = settings.threshold();
    }

    pub fn reset(&mut self, timing: Timing) {
        self.forget();
        (self.due_age, self.is_open) = (due_age(timing), self.level == 0.0);
        self.aim = self.is_open.into();
        self.gain.restart(self.aim, self.aim);
    }

    /// Whether it leaves the harmonics alone, and so has no use for the tracker.
    pub fn is_out(&self) -> bool {
        self.level == 0.0 && !self.is_expected && self.gain.rests_at(1.0)
    }

    /// Gates the frames that the tracker has just heard.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, tracker: &Tracker, harmonics: &mut [f32]) {
        for piece in tracker.pieces() {
            self.gain.scale(&mut [&mut harmonics[piece.start..][..piece.frames]]);
            let Some(tick) = piece.tick else { continue };
            self.peaks.push(peak(self.low_pass.process(simd, &tick.source)));
            let peak = self.held_peak.push(self.peaks.at(self.due_age));
            self.is_open = peak >= self.level * if self.is_open { HYSTERESIS_GAIN } else { 1.0 };
            self.aim = if self.is_open { 1.0 } else { self.aim * self.closing_gain * f32::from(self.aim > SHUT_GAIN) };
            self.gain.aim(self.aim);
        }
    }

    fn forget(&mut self) {
        self.low_pass.reset();
        self.peaks.reset();
        self.held_peak.reset();
    }
}

fn due_age(Timing { lead_frames, sample_rate_hz, .. }: Timing) -> usize {
    lead_frames.saturating_sub(frames(EARLY_S, sample_rate_hz)) / resample::tick_frames(sample_rate_hz)
}
