//! The sub: a tone one and two octaves down, restarted at each hit so that every hit gets the same one, and a sine in
//! unison with the note.

mod sine;

use std::f32::consts::{FRAC_PI_4, TAU};

use fearless_simd::{Level, dispatch};

use self::sine::{InOriginal, SineControls, Sines};
use super::CHUNK_FRAMES;
use super::timing::Timing;
use crate::filter::{BUTTERWORTH_Q, Section, Stage};
use crate::generators::{Divider, Envelope};
use crate::glide::{Glide, Glides};
use crate::history::History;
use crate::lanes::*;
use crate::listener::{Listener, Tick};
use crate::params::{Id, Settings, SubGenerator};
use crate::response::band::powers_in_band;
use crate::response::original::OriginalPath;
use crate::units::{flushed, frames, level_to_gain, one_pole_step};
use crate::{resample, response};

/// Once open, the gate stays so until the level is 4 dB under the threshold: further than a low note's ripple.
const GATE_CLOSING_SHARE: f32 = 0.63;
const GATE_FALL_TIME_S: f32 = 0.05;
/// A hit restarts the sub if it opens the gate within this time.
const HIT_RISE_S: f32 = 0.03;

pub(super) struct Sub {
    timing: Timing,
    presence: Glide,
    controls: Glides<8>,
    path_controls: Glides<3>,
    threshold: f32,
    /// The source below the highest note, which the gate and the divider go by.
    note_filter: Stage<1, 1>,
    gate_fall_step: f32,
    gate_level: f32,
    is_open: bool,
    /// The listener's last tick waits here for as long as the harmonics take to be resampled.
    next_tick: Tick,
    /// The frame of the tick that is playing at which a hit begins.
    hit_frame: Option<usize>,
    hit_frames_left: usize,
    sines: Sines,
    divider: Divider,
    divider_envelope: Envelope,
    filter: Stage<2, 4>,
}

impl Sub {
    pub fn new(timing: Timing) -> Self {
        let rate_hz = timing.sample_rate_hz;
        let inner_rate_hz = resample::inner_rate_hz(rate_hz);
        Self {
            timing,
            presence: Glide::new(0.0, rate_hz),
            controls: Glides::new(rate_hz),
            path_controls: Glides::slow(rate_hz),
            threshold: 0.0,
            note_filter: Stage::new(|[octaves]| [Section::low_pass(octaves.exp2().into(), BUTTERWORTH_Q)], rate_hz),
            gate_fall_step: one_pole_step(GATE_FALL_TIME_S, rate_hz),
            gate_level: 0.0,
            is_open: false,
            next_tick: Tick::default(),
            hit_frame: None,
            hit_frames_left: 0,
            sines: Sines::new(rate_hz, inner_rate_hz, LANES as f32 / inner_rate_hz),
            divider: Divider::default(),
            divider_envelope: Envelope::new(1.0, 1.0, rate_hz),
            filter: Stage::new(|octaves| response::sub(octaves.map(f32::exp2)), rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.controls.aim(Controls::targets(settings));
        self.path_controls.aim(OriginalPath::controls(settings));
        // These only steer an envelope, so they cannot step the sound.
        self.threshold = level_to_gain(settings[Id::SubThreshold]);
        let [attack_s, release_s] = [Id::SubAttack, Id::SubRelease].map(|id| settings[id] / 1000.0);
        let envelope = Envelope::new(attack_s, release_s, self.timing.sample_rate_hz);
        self.sines.time_like(&envelope);
        self.divider_envelope.time_like(&envelope);
        self.note_filter.set(true, [settings[Id::SubMax].log2()]);
        self.filter.set(true, [Id::SubFloor, Id::SubLp].map(|id| settings[id].log2()));

        if settings.has_sub() && self.is_out() {
            self.restart();
        }
        self.presence.aim(settings.has_sub().into());
    }

    pub fn reset(&mut self, timing: Timing) {
        self.timing = timing;
        self.presence.settle();
        self.restart();
    }

    pub fn is_out(&self) -> bool {
        self.presence.rests_at(0.0)
    }

    fn restart(&mut self) {
        self.controls.settle();
        self.path_controls.settle();
        self.note_filter.reset();
        (self.gate_level, self.is_open, self.divider) = Default::default();
        (self.next_tick, self.hit_frame, self.hit_frames_left) = Default::default();
        self.sines.reset();
        self.divider_envelope.reset();
        self.filter.reset();
    }

    /// Writes the sub for the frames that the listener has just heard.
    pub fn process(&mut self, source: &History, listener: &Listener, output: &mut [f32]) {
        if self.is_out() {
            output.fill(0.0);
            return;
        }
        let [notes, unison] = &mut [[0.0; CHUNK_FRAMES]; 2];
        let (notes, unison) = (&mut notes[..output.len()], &mut unison[..output.len()]);
        notes.copy_from_slice(source.span(output.len(), self.timing.lead_frames));
        self.note_filter.process(&mut [notes]);
        let mut controls = self.controls();
        for piece in listener.pieces() {
            for (frame, frame_in_tick) in (piece.start..).zip(piece.start_in_tick..).take(piece.frames) {
                if self.controls.advance().is_some() | self.path_controls.advance().is_some() {
                    controls = self.controls();
                }
                if self.hit_frame == Some(frame_in_tick) {
                    self.hit_frames_left = frames(HIT_RISE_S, self.timing.sample_rate_hz);
                }
                [output[frame], unison[frame]] = self.next(flushed(notes[frame]), &controls);
            }
            if let Some(tick) = piece.tick {
                self.start_tick(tick, &controls);
            }
        }
        // The unison passes no filter, which would turn it out of phase with the note.
        self.filter.process(&mut [output]);
        super::add(output, unison);
        self.presence.scale(&mut [output]);
    }

    fn controls(&self) -> Controls {
        Controls::new(self.controls.values(), OriginalPath::new(self.timing.mode, self.path_controls.values()))
    }

    fn start_tick(&mut self, newest: &Tick, controls: &Controls) {
        let Tick { hit, note, .. } = std::mem::replace(&mut self.next_tick, *newest);
        self.hit_frame = hit;
        let OriginalPath { mode, cutoff_hz, .. } = controls.path;
        let original = InOriginal {
            band_amplitude: dispatch!(Level::baseline(), simd => powers_in_band(simd, mode, cutoff_hz, note.hz, &note.powers).reduce_sum().sqrt()),
            shelf_turns: controls.path.response(note.hz, 1.0).arg() / TAU,
        };
        // A tick with a hit already holds the new note, which must not sound ahead of it.
        if hit.is_none() {
            self.sines.follow(&note, original, self.is_open, &controls.sine);
        }
    }

    /// One frame of the octaves and one of the unison. Every generator runs, so that any can take over in mid-note.
    #[inline]
    fn next(&mut self, note: f32, controls: &Controls) -> [f32; 2] {
        self.gate_level = note.abs().max(flushed(self.gate_level * (1.0 - self.gate_fall_step)));
        self.is_open = self.gate_level >= self.threshold * if self.is_open { GATE_CLOSING_SHARE } else { 1.0 };
        self.divider.process(note);
        if self.hit_frames_left > 0 && self.is_open {
            self.hit_frames_left = 0;
            self.sines.restart();
            self.divider.restart();
        }
        self.hit_frames_left = self.hit_frames_left.saturating_sub(1);
        let [sine, unison] = self.sines.next(self.is_open, &controls.sine);

        let level = self.divider_envelope.process(if self.is_open { note } else { 0.0 });
        let octave = |octaves: u8| {
            let [sin, cos] = controls.phases[usize::from(octaves) - 1];
            let [square, ahead] = self.divider.squares(octaves);
            controls.sine.gains[usize::from(octaves) - 1] * (square * cos + ahead * sin)
        };
        // A square's fundamental is 4/π of its height.
        let squares = FRAC_PI_4 * level * (octave(1) + octave(2));
        [sine * (1.0 - controls.divider_share) + squares * controls.divider_share, unison]
    }
}

/// The controls that glide.
struct Controls {
    sine: SineControls,
    /// The sine and cosine of each octave's phase.
    phases: [[f32; 2]; 2],
    divider_share: f32,
    path: OriginalPath,
}

impl Controls {
    fn targets(settings: &Settings) -> [f32; 8] {
        let is = |generator: SubGenerator| f32::from(settings.choice::<SubGenerator>(Id::SubGenerator) == generator);
        [
            settings.added_gain(Id::Sub),
            settings.added_gain(Id::Sub2),
            settings.added_gain(Id::SubUnison),
            settings[Id::SubPhase].to_radians(),
            settings[Id::SubMax],
            settings[Id::SubFreq],
            is(SubGenerator::Osc),
            is(SubGenerator::Divider),
        ]
    }

    fn new(values: [f32; 8], path: OriginalPath) -> Self {
        let [gains @ .., start_rad, max_hz, own_hz, own_share, divider_share] = values;
        // An octave under the note moves with it in time, which is half the angle. A pitch of its own takes all of it.
        let turn_rad = path.phase_rad * (1.0 + own_share) / 2.0;
        let phases_rad = [start_rad + turn_rad, start_rad + turn_rad / 2.0];
        let sine = SineControls { gains, phases_rad, max_hz, own_hz, own_share };
        Self { sine, phases: phases_rad.map(|phase_rad| phase_rad.sin_cos().into()), divider_share, path }
    }
}
