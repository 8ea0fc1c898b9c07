//! The sub as a sine, at half the pitch of the note or at a pitch of its own.

use std::f64::consts::TAU;

use super::hits::Hits;
use super::tracker::{MAX_HZ, Tracker};
use crate::generators::Envelope;
use crate::units::{flushed, frames, one_pole_step, smooth_step};

/// How often the note is measured.
const MEASURING_INTERVAL_S: f32 = 0.002;
/// The pitch follows the measurements with this time constant.
const PITCH_TIME_S: f32 = 0.003;
/// How long the pitch that a release holds is averaged over.
const HOLDING_TIME_S: f32 = 0.03;
/// A hit fades the last note's sine out with two poles of this time constant.
const CUT_TIME_S: f32 = 0.0015;
/// Notes fade out from `sub_max` to this far above it.
const MAX_FADE_RATIO: f32 = 1.15;

/// After a hit the sine waits for a partial with a fair share of the input's peak, and to have seen over a period of it.
/// Any earlier pitch is chance, and would set the sub's phase by chance.
const FAIR_SHARE: [f32; 2] = [0.1, 0.4];
const SEEN_PERIODS: [f32; 2] = [1.2, 1.6];
/// It then starts within the first time, and by the second anyway.
const STARTING_TIME_S: f32 = 0.004;
const MAX_WAIT_S: f32 = 0.06;
/// Up to here in its start it is faint enough for its phase to be set.
const UNHEARD_START: f32 = 0.2;

/// The pitch of a note that is dying away cannot be measured, so this keeps what it was while the note was strong.
#[derive(Clone, Copy, Debug, Default)]
struct HeldPitch {
    /// The mean of the amplitude's fourth power, and of that times the pitch.
    weight: f64,
    weighted_hz: f64,
}

impl HeldPitch {
    /// The pitch to play. `ringing` is the sub's own envelope, under which a faint note is only noise.
    fn follow(&mut self, hz: f32, amplitude: f32, ringing: f32) -> f32 {
        let audible = smooth_step(0.02, 0.05, amplitude / (ringing + 1e-12));
        let step = f64::from(MEASURING_INTERVAL_S / HOLDING_TIME_S);
        let weight = f64::from(amplitude * audible).powi(4);
        if self.weight > 1e-60 || weight > 0.0 {
            self.weight += step * (weight - self.weight);
            self.weighted_hz += step * (weight * f64::from(hz) - self.weighted_hz);
        }
        if self.weight == 0.0 {
            return 0.0;
        }
        let held_hz = (self.weighted_hz / self.weight) as f32;
        let trust = audible * smooth_step(0.25, 0.6, amplitude / (self.weight.sqrt().sqrt() as f32 + 1e-12));
        held_hz + trust * (hz - held_hz)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Oscillator {
    /// The phase of the lower octave, from 0 to 1.
    turns: f64,
    /// The pitch of the upper octave.
    hz: f32,
}

impl Oscillator {
    /// Both octaves at their gains, each started at `phase_rad`.
    #[inline]
    fn next(&mut self, gains: [f32; 2], phase_rad: f32, frame_s: f64) -> f32 {
        let angle = (TAU * self.turns) as f32;
        self.turns += f64::from(self.hz) * frame_s / 2.0;
        self.turns -= f64::from(u8::from(self.turns >= 1.0));
        let octave = |gain: f32, angle: f32| if gain == 0.0 { 0.0 } else { gain * (angle + phase_rad).sin() };
        octave(gains[0], 2.0 * angle) + octave(gains[1], angle)
    }
}

pub(super) struct Sine {
    frame_s: f64,
    interval_frames: usize,
    pitch_step: f32,
    cut_step: f32,
    tracker: Tracker,
    frames_to_measuring: usize,
    held: HeldPitch,
    note_hz: f32,
    note_amplitude: f32,
    note_age_s: f32,
    /// Rises from 0 to 1 as the sine starts.
    started: f32,
    pub envelope: Envelope,
    oscillator: Oscillator,
    /// The sine that the last hit cut off, and the two poles of its amplitude.
    cut: (Oscillator, [f32; 2]),
}

/// The controls that the sine needs at one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct SineControls {
    pub gains: [f32; 2],
    pub phase_rad: f32,
    pub max_hz: f32,
    pub own_hz: f32,
    /// 0 follows the note's pitch, and 1 plays `own_hz`.
    pub own_share: f32,
    pub is_open: bool,
    /// The recent peak of the input.
    pub input_peak: f32,
}

impl Sine {
    pub fn new(max_lead_frames: usize, sample_rate_hz: f32) -> Self {
        Self {
            frame_s: f64::from(sample_rate_hz).recip(),
            interval_frames: frames(MEASURING_INTERVAL_S, sample_rate_hz),
            pitch_step: one_pole_step(PITCH_TIME_S, sample_rate_hz),
            cut_step: one_pole_step(CUT_TIME_S, sample_rate_hz),
            tracker: Tracker::new(max_lead_frames, sample_rate_hz),
            frames_to_measuring: 0,
            held: HeldPitch::default(),
            note_hz: 0.0,
            note_amplitude: 0.0,
            note_age_s: 0.0,
            started: 0.0,
            envelope: Envelope::new(1.0, 1.0, sample_rate_hz),
            oscillator: Oscillator::default(),
            cut: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.tracker.reset();
        self.start_note();
        self.cut = Default::default();
    }

    fn start_note(&mut self) {
        self.envelope.reset();
        (self.frames_to_measuring, self.note_hz, self.note_amplitude) = (0, 0.0, 0.0);
        (self.note_age_s, self.started) = (0.0, 0.0);
        (self.held, self.oscillator) = Default::default();
    }

    /// Takes the newest sample of the source, and returns one of the sub.
    #[inline]
    pub fn next(&mut self, source: f32, hits: &Hits, is_hit: bool, controls: &SineControls) -> f32 {
        self.tracker.push(source);
        if is_hit {
            if self.envelope.level() > self.cut.1[1] {
                self.cut = (self.oscillator, [self.envelope.level(); 2]);
            }
            self.start_note();
        }
        if self.frames_to_measuring == 0 {
            self.frames_to_measuring = self.interval_frames;
            self.measure(hits, controls);
        }
        self.frames_to_measuring -= 1;

        let hz = self.oscillator.hz;
        self.oscillator.hz = flushed(hz + self.pitch_step * (self.upper_hz(controls) - hz));
        let amplitude = self.envelope.process(if controls.is_open { self.note_amplitude } else { 0.0 });
        let mut sub = amplitude * self.oscillator.next(controls.gains, controls.phase_rad, self.frame_s);

        let (oscillator, [first, second]) = &mut self.cut;
        if *second > 0.0 {
            *first = flushed(*first - self.cut_step * *first);
            *second = flushed(*second + self.cut_step * (*first - *second));
            sub += *second * oscillator.next(controls.gains, controls.phase_rad, self.frame_s);
        }
        sub
    }

    fn upper_hz(&self, controls: &SineControls) -> f32 {
        self.note_hz / 2.0 + (controls.own_hz - self.note_hz / 2.0) * controls.own_share
    }

    fn measure(&mut self, hits: &Hits, controls: &SineControls) {
        let max_hz = controls.max_hz.min(MAX_HZ);
        let note = hits.present_note();
        let seen_s = note.oldest.saturating_sub(note.newest) as f32 * self.frame_s as f32;
        if self.started < 1.0 {
            self.tracker.let_go();
            self.held = HeldPitch::default();
        }
        let partial = self.tracker.find(note, max_hz).unwrap_or_default();
        self.note_amplitude = partial.amplitude * smooth_step(MAX_FADE_RATIO * max_hz, max_hz, partial.hz);
        self.note_hz = self.held.follow(partial.hz, self.note_amplitude, self.envelope.level());
        if self.started < UNHEARD_START {
            // It joins as if it had run since the hit, so that its phase does not hang on when it was let in.
            self.oscillator.hz = self.upper_hz(controls);
            self.oscillator.turns = f64::from(self.oscillator.hz * self.note_age_s / 2.0).rem_euclid(1.0);
        }
        self.note_age_s += MEASURING_INTERVAL_S;
        if self.started < 1.0 {
            let fair = smooth_step(FAIR_SHARE[0], FAIR_SHARE[1], self.note_amplitude / (controls.input_peak + 1e-12));
            let seen = smooth_step(SEEN_PERIODS[0], SEEN_PERIODS[1], seen_s * self.note_hz);
            let urge = if self.note_age_s > MAX_WAIT_S { 1.0 } else { fair * seen };
            self.started = (self.started + urge * MEASURING_INTERVAL_S / STARTING_TIME_S).min(1.0);
            self.note_amplitude *= self.started;
        }
    }
}
