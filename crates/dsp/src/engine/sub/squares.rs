//! Chowdhury's sub: square waves that flip at every second turn of the note's slope.
//!
//! They are made at the host's rate. Resampling would hide a bright note's slightest turns, and make `live` late.

use std::f32::consts::FRAC_PI_4;

use super::controls::Knobs;
use super::gate::Cue;
use super::strip::Strip;
use crate::engine::timing::{CHUNK_FRAMES, Timing};
use crate::generators::{Divider, Envelope};
use crate::glide::Glide;
use crate::lanes::add;
use crate::params::Settings;
use crate::units::flushed;
use fundament_tracker::Tracker;

pub(super) struct Squares {
    presence: Glide,
    strip: Strip,
    divider: Divider,
    envelope: Envelope,
    /// The frame of a hit in the tick that is playing, and in the next. A tick waits as long as its resampling takes.
    hit_frames: [Option<usize>; 2],
}

impl Squares {
    pub fn new(timing: Timing) -> Self {
        Self {
            presence: Glide::new(0.0, timing.sample_rate_hz),
            strip: Strip::new(timing.mode, timing.sample_rate_hz),
            divider: Divider::default(),
            envelope: Envelope::new(1.0, 1.0, timing.sample_rate_hz),
            hit_frames: [None; 2],
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.strip.set(settings);
        self.envelope.time_like(&self.strip.envelope(settings));
        let presence = Knobs::of(settings).divider_mix;
        if presence > 0.0 && self.presence.rests_at(0.0) {
            self.restart();
        }
        self.presence.aim(presence);
    }

    pub fn reset(&mut self, timing: Timing) {
        self.strip.mode = timing.mode;
        self.presence.settle();
        self.restart();
    }

    fn restart(&mut self) {
        self.strip.reset();
        self.envelope.reset();
        (self.divider, self.hit_frames) = Default::default();
    }

    /// Adds the squares for the frames that the tracker has just heard, as far as the divider is chosen.
    pub fn add_to(&mut self, output: &mut [f32], source: &[f32], tracker: &Tracker) {
        if self.presence.rests_at(0.0) {
            return;
        }
        let (samples, cues) = (&mut [0.0; CHUNK_FRAMES][..output.len()], &mut [Cue::Closed; CHUNK_FRAMES]);
        samples.copy_from_slice(source);
        self.strip.note_filter.process(&mut [samples]);
        for piece in tracker.pieces() {
            let hit = self.hit_frames[0].and_then(|frame| frame.checked_sub(piece.start_in_tick));
            self.strip.gate.process(&samples[piece.start..][..piece.frames], hit, &mut cues[piece.start..]);
            if let Some(tick) = piece.tick {
                self.hit_frames = [self.hit_frames[1], tick.hit];
            }
        }
        for (sample, &cue) in samples.iter_mut().zip(&*cues) {
            *sample = self.next(flushed(*sample), cue);
        }
        self.strip.filter.process(&mut [samples]);
        self.presence.scale(&mut [samples]);
        add(output, samples);
    }

    fn next(&mut self, note: f32, cue: Cue) -> f32 {
        self.strip.advance();
        self.divider.process(note);
        if cue == Cue::Restart {
            self.divider.restart();
        }
        let level = self.envelope.process(if cue == Cue::Closed { 0.0 } else { note });
        let [upper, lower] =
            [(1, self.strip.controls.upper), (2, self.strip.controls.lower)].map(|(octaves, weight)| {
                let [square, ahead] = self.divider.squares(octaves);
                square * weight.re + ahead * weight.im
            });
        // A square's fundamental is 4/π of its height.
        FRAC_PI_4 * level * (upper + lower)
    }
}
