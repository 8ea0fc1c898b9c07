//! The kick of a whole file: its note, its length, and the tuning that lands it on another note.

use fundament_kick::{Catcher, Caught, Figures};

use crate::engine::shaped_kick;
use crate::note::{Note, NoteName};
use crate::params::{Id, Settings};
use crate::stream::{UnsupportedRate, check_rate, frame_count};
use crate::units::sanitized;

/// So many kicks are enough to go by.
const MOST_KICKS: usize = 16;
/// Kicks under this fraction of the loudest are ghost notes or bleed.
const GHOST_FRACTION: f32 = 0.25;
/// A file has one pitch if this fraction of its kicks lies within this many semitones of the middle one.
const AGREEING_FRACTION: f32 = 0.7;
const AGREEING_SEMITONES: f32 = 0.8;
/// A sweeping kick does not move quite as far as it is told to, so its tuning is corrected up to this many times, until
/// it is this near.
const CORRECTIONS: usize = 8;
const NEAR_SEMITONES: f32 = 0.02;
/// A kick that ends further than this from the note has not been tuned to it.
const LANDED_SEMITONES: f32 = 0.3;
/// It goes to a note other than the nearest only down to this MIDI note, E1.
const LOWEST_DETOUR: i32 = 28;

/// The usual kick of a sound.
#[derive(Clone, Debug, PartialEq)]
pub struct Kick {
    /// The note of its body. Nothing, if it has no clear pitch or the sound's kicks differ.
    pub note: Option<Note>,
    /// How long its lows take to fade by 30 dB, or to meet the next drum.
    pub length_s: f32,
    /// Whether they meet the next drum first.
    pub is_cut: bool,
    caught: Caught,
}

impl Kick {
    /// One kick by itself.
    pub fn of(caught: Caught, figures: &Figures) -> Self {
        let heard_s = caught.samples().len() as f32 / caught.sample_rate_hz;
        // A kick that is cut off rings on in the filters that measure it, so it then fills its samples.
        let is_cut = caught.is_cut && figures.length_s > 0.98 * heard_s;
        Self {
            note: Note::nearest(figures.hz).filter(|_| figures.is_pitched),
            length_s: figures.length_s,
            is_cut,
            caught,
        }
    }

    /// The note that these settings give it.
    fn note_with(&self, settings: &Settings) -> Option<Note> {
        Note::nearest(shaped_kick(&self.caught, settings).figures().hz)
    }

    /// The `kick_tune` that lands it on a note beside these other settings, and that note, if it can get there.
    pub fn tuning_to(&self, name: NoteName, settings: &Settings) -> Option<(f32, Note)> {
        let nearest = name.nearest_to(self.note?);
        // A high kick can leave the band of its body on the way up, and then has less far to go down.
        let lower = Note { number: nearest.number - 12, ..nearest };
        let lower = (name.octave.is_none() && lower.number >= LOWEST_DETOUR).then_some(lower);
        let tunings =
            [nearest].into_iter().chain(lower).filter_map(|note| Some((self.semitones_to(note, settings)?, note)));
        tunings.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
    }

    fn semitones_to(&self, note: Note, settings: &Settings) -> Option<f32> {
        let (own, wanted) = (self.note?, note.semitones());
        let (mut settings, mut tries) = (settings.with(Id::KickTune, wanted - own.semitones()), Vec::new());
        for _ in 0..CORRECTIONS {
            let note = self.note_with(&settings)?;
            tries.push((settings[Id::KickTune], note));
            if (wanted - note.semitones()).abs() < NEAR_SEMITONES {
                break;
            }
            settings.set(Id::KickTune, settings[Id::KickTune] + wanted - note.semitones());
        }
        let miss = |(_, note): &(f32, Note)| (wanted - note.semitones()).abs();
        let best = tries.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
        (miss(&best) <= LANDED_SEMITONES).then_some(best.0)
    }
}

/// Finds the usual kick in the mean of the channels.
#[derive(Clone)]
pub struct KickFinder {
    catcher: Catcher,
    kicks: Vec<Caught>,
}

impl KickFinder {
    /// A finder that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        Ok(Self { catcher: Catcher::new(sample_rate_hz), kicks: Vec::new() })
    }

    /// Whether more of the sound could change its answer.
    pub fn wants_more(&self) -> bool {
        self.kicks.len() < MOST_KICKS
    }

    /// Hears a block.
    pub fn add(&mut self, channels: &[&[f32]]) {
        for frame in 0..frame_count(channels) {
            if !self.wants_more() {
                return;
            }
            let sum: f32 = channels.iter().map(|channel| sanitized(channel[frame])).sum();
            self.kicks.extend(self.catcher.hear(sum / channels.len() as f32));
        }
    }

    /// The kick in the middle of those that it has heard, by pitch.
    pub fn finish(mut self) -> Option<Kick> {
        if self.wants_more() {
            self.kicks.extend(self.catcher.finish());
        }
        let peak = |kick: &Caught| kick.samples().iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        let least = GHOST_FRACTION * self.kicks.iter().map(peak).fold(0.0, f32::max);
        let measured = |kick: Caught| {
            let figures = kick.figures();
            Kick::of(kick, &figures)
        };
        let mut kicks: Vec<Kick> = self.kicks.into_iter().filter(|kick| peak(kick) >= least).map(measured).collect();
        let pitch = |kick: &Kick| kick.note.map_or(0.0, Note::semitones);
        kicks.sort_by(|a, b| pitch(a).total_cmp(&pitch(b)));
        let middle = kicks.get(kicks.len() / 2)?;
        let agreeing = kicks.iter().filter(|kick| (pitch(kick) - pitch(middle)).abs() < AGREEING_SEMITONES).count();
        let note = middle.note.filter(|_| agreeing as f32 >= AGREEING_FRACTION * kicks.len() as f32);
        Some(Kick { note, ..middle.clone() })
    }
}
