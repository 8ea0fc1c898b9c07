//! The sub: a tone one and two octaves down, restarted at each hit so that every hit gets the same one, and a sine in
//! unison with the note.

mod controls;
mod gate;
mod last_pitch;
mod sine;
mod squares;
mod tone;

use self::controls::{Controls, Knobs};
use self::gate::{Cue, Gate};
use self::sine::Sines;
use self::squares::Squares;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::filter::{BUTTERWORTH_Q, Section, Stage};
use crate::generators::Envelope;
use crate::glide::{Glide, Glides};
use crate::history::History;
use crate::lanes::{Simd, add};
use crate::listener::{Listener, Tick};
use crate::params::{Id, Settings};
use crate::response;
use crate::response::original::{OriginalPath, PathControls};
use crate::units::level_to_gain;

pub(super) struct Sub {
    timing: Timing,
    presence: Glide,
    knobs: Glides<{ Knobs::COUNT }>,
    path_controls: Glides<{ PathControls::COUNT }>,
    controls: Controls,
    /// The source below the highest note, which the gate and the divider go by.
    note_filter: Stage<1, 1>,
    gate: Gate,
    /// The listener's last tick waits here for as long as the harmonics take to be resampled.
    next_tick: Tick,
    /// The frame of the tick that is playing at which a hit begins.
    hit_frame: Option<usize>,
    sines: Sines,
    squares: Squares,
    filter: Stage<2, 4>,
}

impl Sub {
    pub fn new(timing: Timing) -> Self {
        let rate_hz = timing.sample_rate_hz;
        Self {
            timing,
            presence: Glide::new(0.0, rate_hz),
            knobs: Glides::new(rate_hz),
            path_controls: Glides::slow(rate_hz),
            controls: Controls::new(Knobs::default(), OriginalPath::new(timing.mode, PathControls::default())),
            note_filter: Stage::new(|[octaves]| [Section::low_pass(octaves.exp2().into(), BUTTERWORTH_Q)], rate_hz),
            gate: Gate::new(rate_hz),
            next_tick: Tick::default(),
            hit_frame: None,
            sines: Sines::new(rate_hz),
            squares: Squares::new(rate_hz),
            filter: Stage::new(|octaves| response::sections::sub(octaves.map(f32::exp2)), rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.knobs.aim(Knobs::of(settings));
        self.path_controls.aim(PathControls::of(settings));
        self.gate.threshold = level_to_gain(settings[Id::SubThreshold]);
        // These only time an envelope, so they cannot step the sound.
        let [attack_s, release_s] = [Id::SubAttack, Id::SubRelease].map(|id| settings[id] / 1000.0);
        let envelope = Envelope::new(attack_s, release_s, self.timing.sample_rate_hz);
        self.sines.time_like(&envelope);
        self.squares.envelope.time_like(&envelope);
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
        self.knobs.settle();
        self.path_controls.settle();
        self.work_out_controls();
        self.note_filter.reset();
        self.gate.reset();
        (self.next_tick, self.hit_frame) = Default::default();
        self.sines.reset();
        self.squares.reset();
        self.filter.reset();
    }

    fn work_out_controls(&mut self) {
        let path = OriginalPath::new(self.timing.mode, self.path_controls.values().into());
        self.controls = Controls::new(self.knobs.values().into(), path);
    }

    /// Writes the sub for the frames that the listener has just heard.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, source: &History, listener: &Listener, output: &mut [f32]) {
        output.fill(0.0);
        if self.is_out() {
            return;
        }
        let ([notes, unison], cues) = (&mut [[0.0; CHUNK_FRAMES]; 2], &mut [Cue::Closed; CHUNK_FRAMES]);
        let (notes, unison) = (&mut notes[..output.len()], &mut unison[..output.len()]);
        notes.copy_from_slice(source.span(output.len(), self.timing.lead_frames));
        self.note_filter.process(&mut [notes]);
        for piece in listener.pieces() {
            let frames = piece.start..piece.start + piece.frames;
            let (notes, cues) = (&notes[frames.clone()], &mut cues[frames.clone()]);
            self.gate.process(notes, self.hit_frame.and_then(|frame| frame.checked_sub(piece.start_in_tick)), cues);
            self.play(simd, notes, cues, [&mut output[frames.clone()], &mut unison[frames]]);
            if let Some(tick) = piece.tick {
                self.start_tick(simd, tick);
            }
        }
        // The unison passes no filter, which would shift it out of phase with the note.
        self.filter.process(&mut [output]);
        add(output, unison);
        self.presence.scale(&mut [output]);
    }

    /// Plays frame by frame while a control glides and up to a restart, and otherwise all at once.
    #[inline(always)]
    fn play<S: Simd>(&mut self, simd: S, notes: &[f32], cues: &[Cue], [octaves, unison]: [&mut [f32]; 2]) {
        let mut start = 0;
        while start < cues.len() {
            let is_gliding = self.knobs.advance().is_some() | self.path_controls.advance().is_some();
            if is_gliding {
                self.work_out_controls();
            }
            let has_restart = cues[start..].iter().fold(false, |any, cue| any | (*cue == Cue::Restart));
            let run = start..if is_gliding || has_restart { start + 1 } else { cues.len() };
            if cues[start] == Cue::Restart {
                self.sines.restart();
            }
            let (cues, octaves) = (&cues[run.clone()], &mut octaves[run.clone()]);
            self.sines.play(simd, cues, [octaves, &mut unison[run.clone()]], &self.controls);
            self.squares.mix_into(octaves, &notes[run.clone()], cues, &self.controls);
            start = run.end;
        }
    }

    #[inline(always)]
    fn start_tick<S: Simd>(&mut self, simd: S, newest: &Tick) {
        let Tick { hit, note, .. } = std::mem::replace(&mut self.next_tick, *newest);
        self.hit_frame = hit;
        self.sines.end_tick();
        // A tick with a hit already holds the new note, which must not sound ahead of it.
        if hit.is_none() {
            self.sines.follow(simd, &note, self.gate.is_open(), &self.controls);
        }
    }
}
