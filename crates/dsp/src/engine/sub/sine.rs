//! The sub as sines: under the listener's note or at a pitch of their own, and in unison with the note.

use std::f32::consts::TAU;

use crate::generators::Envelope;
use crate::listener::Heard;
use crate::units::{flushed, one_pole_step, smooth_step};

/// Smooths the pitch's leap to a new note, and the level's steps from one reading to the next.
const PITCH_TIME_S: f32 = 0.001;
const LEVEL_TIME_S: f32 = 0.0022;
/// A hit fades the last note's sine out with two poles of this time constant.
const CUT_TIME_S: f32 = 0.0015;
/// Notes fade out from `sub_max` to this far above it.
const MAX_FADE_RATIO: f32 = 1.15;
/// A note whose fundamental is nearly absent still gets a sub, at this share of its 2nd or 3rd partial.
const MIN_PARTIAL_SHARE: f32 = 0.22;
/// A note under this share of the sub's own release is only noise, and does not change its pitch.
const AUDIBLE_SHARE: f32 = 0.05;
/// A jump of the note's phase under this is a correction, which the sub makes too. More is a new note.
const MAX_CORRECTION_TURNS: f32 = 0.2;
/// The time constant with which a sine makes up for a lag of its phase.
const CATCHING_UP_TIME_S: f32 = 0.02;
/// That bends its pitch by this share at most.
const MAX_BEND_SHARE: f32 = 0.04;

#[derive(Clone, Copy, Debug, Default)]
struct Oscillator {
    turns: f64,
    hz: f32,
}

impl Oscillator {
    #[inline]
    fn next_rad(&mut self, frame_s: f64) -> f32 {
        let angle = TAU * self.turns as f32;
        self.turns += f64::from(self.hz) * frame_s;
        self.turns -= f64::from(u8::from(self.turns >= 1.0));
        angle
    }
}

/// An oscillator under an envelope, which a hit cuts off and starts afresh.
struct Tone {
    frame_s: f64,
    pitch_step: f32,
    level_step: f32,
    cut_step: f32,
    target_hz: f32,
    target_level: f32,
    level: f32,
    envelope: Envelope,
    oscillator: Oscillator,
    /// The oscillator that the last hit cut off, and the two poles of its amplitude.
    cut: (Oscillator, [f32; 2]),
}

impl Tone {
    fn new(sample_rate_hz: f32) -> Self {
        let [pitch_step, level_step, cut_step] =
            [PITCH_TIME_S, LEVEL_TIME_S, CUT_TIME_S].map(|time_s| one_pole_step(time_s, sample_rate_hz));
        Self {
            frame_s: f64::from(sample_rate_hz).recip(),
            pitch_step,
            level_step,
            cut_step,
            target_hz: 0.0,
            target_level: 0.0,
            level: 0.0,
            envelope: Envelope::new(1.0, 1.0, sample_rate_hz),
            oscillator: Oscillator::default(),
            cut: Default::default(),
        }
    }

    fn reset(&mut self) {
        self.envelope.reset();
        (self.target_hz, self.target_level, self.level, self.oscillator, self.cut) = Default::default();
    }

    fn cut_off(&mut self) {
        let cut = if self.envelope.level() > self.cut.1[1] {
            (self.oscillator, [self.envelope.level(); 2])
        } else {
            self.cut
        };
        self.reset();
        self.cut = cut;
    }

    fn is_silent(&self) -> bool {
        self.envelope.level() == 0.0
    }

    /// Sets the pitch and the phase at once, which only a silent tone may.
    fn start_at(&mut self, hz: f32, turns: f64) {
        (self.target_hz, self.oscillator) = (hz, Oscillator { turns: turns.rem_euclid(1.0), hz });
    }

    /// One frame of `wave`, which takes the oscillator's angle.
    #[inline]
    fn next(&mut self, is_open: bool, wave: impl Fn(f32) -> f32) -> f32 {
        self.oscillator.hz = flushed(self.oscillator.hz + self.pitch_step * (self.target_hz - self.oscillator.hz));
        self.level = flushed(self.level + self.level_step * (self.target_level - self.level));
        let amplitude = self.envelope.process(if is_open { self.level } else { 0.0 });
        let angle = self.oscillator.next_rad(self.frame_s);
        let mut sample = if amplitude > 0.0 { amplitude * wave(angle) } else { 0.0 };

        let (oscillator, [first, second]) = &mut self.cut;
        if *second > 0.0 {
            *first = flushed(*first - self.cut_step * *first);
            *second = flushed(*second + self.cut_step * (*first - *second));
            sample += *second * wave(oscillator.next_rad(self.frame_s));
        }
        sample
    }
}

/// The controls that the sines need.
#[derive(Clone, Copy, Debug)]
pub(super) struct SineControls {
    /// Of one octave down, two octaves down, and the unison.
    pub gains: [f32; 3],
    /// Of the two octaves.
    pub phases_rad: [f32; 2],
    pub max_hz: f32,
    pub own_hz: f32,
    /// 0 follows the note's pitch, and 1 plays `own_hz`.
    pub own_share: f32,
}

/// The note as it is in the original: its amplitude in the bass band, and how far `phase` and `bass` turn its fundamental.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct InOriginal {
    pub band_amplitude: f32,
    pub shelf_turns: f32,
}

pub(super) struct Sines {
    inner_rate_hz: f32,
    tick_s: f32,
    /// Its oscillator is the lower octave's.
    octaves: Tone,
    unison: Tone,
    /// The pitch of the last note that was followed, which a release holds.
    note_hz: f32,
    lag_turns: f32,
    frames_since_hit: usize,
}

impl Sines {
    pub fn new(sample_rate_hz: f32, inner_rate_hz: f32, tick_s: f32) -> Self {
        let [octaves, unison] = [(); 2].map(|()| Tone::new(sample_rate_hz));
        Self { inner_rate_hz, tick_s, octaves, unison, note_hz: 0.0, lag_turns: 0.0, frames_since_hit: 0 }
    }

    pub fn time_like(&mut self, envelope: &Envelope) {
        self.octaves.envelope.time_like(envelope);
        self.unison.envelope.time_like(envelope);
    }

    pub fn reset(&mut self) {
        self.octaves.reset();
        self.unison.reset();
        (self.note_hz, self.lag_turns, self.frames_since_hit) = Default::default();
    }

    /// Starts afresh, at a hit.
    pub fn restart(&mut self) {
        self.octaves.cut_off();
        self.unison.cut_off();
        (self.lag_turns, self.frames_since_hit) = Default::default();
    }

    /// Takes the note for the next tick.
    pub fn follow(&mut self, note: &Heard, original: InOriginal, is_open: bool, controls: &SineControls) {
        let [first, second, third, ..] = note.powers;
        let amplitude = first.hypot(MIN_PARTIAL_SHARE.powi(2) * second.max(third)).sqrt();
        let in_range = smooth_step(MAX_FADE_RATIO * controls.max_hz, controls.max_hz, note.hz);
        let is_followed =
            note.is_sure && is_open && in_range * amplitude > AUDIBLE_SHARE * self.octaves.envelope.level();
        let sureness = f32::from(is_followed);

        let mut tied_hz = self.note_hz;
        if is_followed {
            let jump_turns = note.jump_turns.filter(|turns| turns.abs() < MAX_CORRECTION_TURNS);
            self.lag_turns += jump_turns.filter(|_| !self.octaves.is_silent()).unwrap_or(0.0);
            // It only adds to the listener's own bend up to the limit.
            let (listeners_hz, most_hz) = (note.tied.step_turns as f32 * self.inner_rate_hz, MAX_BEND_SHARE * note.hz);
            let room_hz = [(note.hz - most_hz - listeners_hz).min(0.0), (note.hz + most_hz - listeners_hz).max(0.0)];
            let catching_up_hz = (self.lag_turns / CATCHING_UP_TIME_S).max(room_hz[0]).min(room_hz[1]);
            self.lag_turns = flushed(self.lag_turns - catching_up_hz * self.tick_s);
            (self.note_hz, tied_hz) = (note.hz, listeners_hz);
            self.octaves.target_hz = self.lower_hz(tied_hz + catching_up_hz, controls);
        } else {
            self.octaves.target_hz = self.lower_hz(tied_hz, controls);
        }
        // A sine of its own pitch needs only a level, which even a noisy kick has.
        self.octaves.target_level = amplitude * in_range * (sureness + (1.0 - sureness) * controls.own_share);
        if self.octaves.is_silent() {
            // It joins as if it had run since the hit, so that its phase does not hang on when it was let in.
            let hz = self.octaves.target_hz;
            self.octaves.start_at(hz, f64::from(hz) * self.frames_since_hit as f64 * self.octaves.frame_s);
        }

        let turns = note.tied.turns + f64::from(original.shelf_turns);
        let lag_turns = (turns - self.unison.oscillator.turns) as f32;
        self.unison.target_hz = tied_hz + sureness * (lag_turns - lag_turns.round()) / CATCHING_UP_TIME_S;
        self.unison.target_level = original.band_amplitude * in_range * sureness;
        if self.unison.is_silent() {
            self.unison.start_at(tied_hz, turns);
        }
    }

    fn lower_hz(&self, note_hz: f32, controls: &SineControls) -> f32 {
        ((note_hz / 2.0 + (controls.own_hz - note_hz / 2.0) * controls.own_share) / 2.0).max(0.0)
    }

    /// One frame of the two octaves together, and one of the unison.
    #[inline]
    pub fn next(&mut self, is_open: bool, controls: &SineControls) -> [f32; 2] {
        self.frames_since_hit = self.frames_since_hit.saturating_add(1);
        let [upper_gain, lower_gain, unison_gain] = controls.gains;
        let sine = |gain: f32, angle: f32| if gain == 0.0 { 0.0 } else { gain * angle.sin() };
        let [upper_rad, lower_rad] = controls.phases_rad;
        let octaves = |angle: f32| sine(upper_gain, 2.0 * angle + upper_rad) + sine(lower_gain, angle + lower_rad);
        [self.octaves.next(is_open, octaves), self.unison.next(is_open, |angle| sine(unison_gain, angle + TAU / 4.0))]
    }
}
