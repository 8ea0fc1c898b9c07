//! The sub as sines: under the tracker's note or at a pitch of their own, and in unison with the note.

use std::f32::consts::TAU;

use super::controls::{Controls, Knobs};
use super::gate::{Cue, Gate};
use super::last_pitch::LastPitch;
use super::voice::Voice;
use crate::generators::Envelope;
use crate::lanes::*;
use crate::response::band::powers_in_band;
use crate::units::smooth_step;
use fundament_tracker::Heard;

/// Notes fade out from `sub_max` to this far above it.
const MAX_FADE_RATIO: f32 = 1.15;
/// A note whose fundamental is nearly absent still gets a sub, at this fraction of its 2nd or 3rd partial.
const MIN_PARTIAL_FRACTION: f32 = 0.22;
/// A note under this fraction of the sub's own release is only noise, and does not change its pitch.
const AUDIBLE_FRACTION: f32 = 0.05;
/// For this long after a hit, a pitch that is replaced was only a guess, and must leave nothing in the phase.
const GUESSING_S: f32 = 0.035;
/// With look-ahead a note can be named before it plays, so it counts as no more than this many times what does play.
const MAX_SOURCE_RATIO: f32 = 8.0;
/// The time constant with which a sine makes up for a lag of its phase.
const CATCHING_UP_TIME_S: f32 = 0.02;

pub(super) struct Sines {
    rate_hz: f32,
    tick_s: f32,
    /// Its oscillator is the lower octave's.
    octaves: Voice,
    unison: Voice,
    last_pitch: LastPitch,
    samples_since_hit: usize,
}

impl Sines {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz,
            tick_s: LANES as f32 / rate_hz,
            octaves: Voice::new(rate_hz),
            unison: Voice::new(rate_hz),
            last_pitch: LastPitch::default(),
            samples_since_hit: 0,
        }
    }

    pub fn time_like(&mut self, envelope: &Envelope) {
        self.octaves.envelope.time_like(envelope);
        self.unison.envelope.time_like(envelope);
    }

    pub fn reset(&mut self) {
        self.octaves.reset();
        self.unison.reset();
        (self.last_pitch, self.samples_since_hit) = Default::default();
    }

    /// Starts afresh, at a hit.
    pub fn restart(&mut self) {
        self.octaves.cut_off();
        self.unison.cut_off();
        self.last_pitch.restart();
        self.samples_since_hit = 0;
    }

    #[inline(always)]
    pub fn end_tick(&mut self) {
        self.octaves.end_tick();
        self.unison.end_tick();
    }

    /// Takes the note for the next tick.
    #[inline(always)]
    pub fn follow<S: Simd>(&mut self, simd: S, note: &Heard, gate: &Gate, Controls { knobs, path, .. }: &Controls) {
        let [first, second, third, ..] = note.powers;
        let amplitude =
            first.hypot(MIN_PARTIAL_FRACTION.powi(2) * second.max(third)).sqrt().min(MAX_SOURCE_RATIO * gate.level());
        let in_range = smooth_step(MAX_FADE_RATIO * knobs.max_hz, knobs.max_hz, note.hz);
        let is_followed =
            note.has_pitch && gate.is_open() && in_range * amplitude > AUDIBLE_FRACTION * self.octaves.envelope.level();
        let sureness = f32::from(is_followed);

        let mut tied_hz = self.last_pitch.hz();
        if is_followed {
            self.last_pitch.hear(note.hz, note.is_note(), self.tick_s);
            tied_hz = note.tied.step_cycles as f32 * self.rate_hz;
        }
        self.octaves.target_hz = lower_hz(tied_hz, knobs);
        // A sine of its own pitch needs only a level, which even a noisy kick has.
        self.octaves.target_level = amplitude * in_range * (sureness + (1.0 - sureness) * knobs.osc_mix);
        if note.starts && is_followed && (self.samples_since_hit as f32) < GUESSING_S * self.rate_hz {
            self.octaves.cut_off();
        }
        if self.octaves.is_silent() {
            // It joins as if it had run since the hit, so that its phase does not hang on when it was let in.
            let hz = self.octaves.target_hz;
            self.octaves.start_at(hz, f64::from(hz) * self.samples_since_hit as f64 / f64::from(self.rate_hz));
        }

        if knobs.unison_gain == 0.0 {
            return self.unison.reset();
        }
        // The unison has the note's amplitude in the bass band, and its phase after `phase` and `bass`.
        let band_power = powers_in_band(simd, path.mode, path.cutoff_hz, note.hz, &note.powers).reduce_sum();
        let cycles = note.tied.cycles + f64::from(path.response(note.hz, 1.0).arg() / TAU);
        let lag_cycles = (cycles - self.unison.cycles()) as f32;
        self.unison.target_hz = tied_hz + sureness * (lag_cycles - lag_cycles.round()) / CATCHING_UP_TIME_S;
        self.unison.target_level = band_power.sqrt().min(MAX_SOURCE_RATIO * gate.level()) * in_range * sureness;
        if self.unison.is_silent() {
            self.unison.start_at(tied_hz, cycles);
        }
    }

    /// Adds the two octaves to one output, unless the divider plays them, and the unison to the other.
    #[inline(always)]
    pub fn play<S: Simd>(&mut self, simd: S, cues: &[Cue], [octaves, unison]: [&mut [f32]; 2], controls: &Controls) {
        self.samples_since_hit = self.samples_since_hit.saturating_add(cues.len());
        let gain = 1.0 - controls.knobs.divider_mix;
        let upper = ComplexLanes::splat(simd, controls.upper * gain);
        let lower = ComplexLanes::splat(simd, controls.lower * gain);
        self.octaves.play(
            simd,
            cues,
            octaves,
            #[inline(always)]
            |phasor| (phasor.mul_add(upper, lower) * phasor).im,
        );
        self.unison.play(
            simd,
            cues,
            unison,
            #[inline(always)]
            |phasor| phasor.re * controls.knobs.unison_gain,
        );
    }
}

/// The pitch two octaves under a note, or one under the sub's own.
#[inline(always)]
fn lower_hz(note_hz: f32, knobs: &Knobs) -> f32 {
    ((note_hz / 2.0 + (knobs.own_hz - note_hz / 2.0) * knobs.osc_mix) / 2.0).max(0.0)
}
