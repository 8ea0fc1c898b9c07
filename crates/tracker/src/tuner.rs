//! Decides from the readings when a pitch starts and ends, and whether it is a note or a drum. A [`Track`] measures it.

use fundament_signal::lanes::*;
use fundament_signal::units::{CENT, smooth_step};

use crate::features::RATE_HZ;
use crate::partials::PARTIALS;
use crate::reading::Reading;
use crate::track::Track;

/// The network takes DC and rumble for its lowest pitches, so a pitch only counts from between these.
const RUMBLE_HZ: [f32; 2] = [24.0, 26.0];
/// A pitch starts at the first chance, and ends under the second.
const CHANCE: [f32; 2] = [0.3, 0.15];
/// Between these shares a drum is sure to sound, and this fraction of those chances will do for its pitch.
const SURE_DRUM_SHARE: [f32; 2] = [0.5, 0.8];
const SURE_DRUM_CHANCE: f32 = 0.19;
/// A note's presence rises between these chances, and falls between these fractions of drum in its chance.
const PRESENCE_CHANCE: [f32; 2] = [0.15, 0.5];
const DRUM_FRACTION: [f32; 2] = [0.5, 0.8];
/// A pitch whose past was a drum's by between these fractions stays a drum's, unless it now has these chances as a note.
const PAST_DRUM_FRACTION: [f32; 2] = [0.5, 0.7];
const OVERRULING_CHANCE: [f32; 2] = [0.7, 0.9];
const PAST_KEPT_PER_HOP: f32 = 0.97;
/// A pitch that leaves its course by more than this is a new one: a note, and a drum's sweep.
const LEAP_CENTS: [f32; 2] = [100.0, 500.0];
const SLUR_CENTS: f32 = 400.0;
/// An attack begins at the first chance, which drums raise by this much, and ends under the second.
const ATTACK_CHANCE: [f32; 2] = [0.88, 0.2];
const ATTACK_CHANCE_UNDER_DRUMS: f32 = 0.15;
/// A note is not struck again within this many readings.
const MIN_HOPS: f32 = 5.0;
/// A note that had this chance holds while it stays within these cents, these fractions of its level, and this clean.
const SURE_CHANCE: f32 = 0.8;
const SAME_CENTS: f32 = 60.0;
const HELD_LEVEL: [f32; 2] = [0.3, 0.5];
const HELD_UNEVENNESS: [f32; 2] = [0.002, 0.01];

/// The note or the drum's pitch at one moment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tuned {
    pub is_new: bool,
    /// Whether it goes on from the note before with no attack, as in a fast slide.
    pub is_slurred: bool,
    /// How many samples before the reading's newest the moment lies.
    pub age: f32,
    pub hz: f32,
    /// How fast the pitch moves, in fractions of itself a second.
    pub slope: f32,
    /// The fundamental's phase, and how far that may be out.
    pub cycles: f32,
    pub deviation_rad: f32,
    pub powers: [f32; PARTIALS],
    /// How far it is a note.
    pub presence: f32,
    /// How surely it is a drum, by all that has been heard of it.
    pub percussiveness: f32,
}

/// The pitch that is being followed, and what it has been taken for.
#[derive(Clone, Copy)]
struct Followed {
    track: Track,
    is_note: bool,
    is_struck: bool,
    /// The sums of the chances that it is a note and a drum, each weighted by its power.
    past: [f32; 2],
    /// The highest that its level has been while it was surely a note.
    sure_level: f32,
}

impl Followed {
    /// Corrects a reading by what the network cannot know, since it remembers only the last few tenths of a second. A
    /// clean note that keeps its pitch and its level has not changed hands, and a tone that has sustained is no drum.
    #[inline(always)]
    fn amend(&self, reading: &Reading) -> Reading {
        let (track, &Reading { note_chance, drum_chance, .. }) = (&self.track, reading);
        let is_same = (reading.hz / track.hz).ln().abs() < SAME_CENTS * CENT;
        let hold = f32::from(is_same && self.is_note && self.sure_level > 0.0)
            * smooth_step(HELD_LEVEL[0], HELD_LEVEL[1], track.level / (self.sure_level + 1e-12))
            * smooth_step(HELD_UNEVENNESS[1], HELD_UNEVENNESS[0], track.unevenness);
        let of_drum = f32::from(is_same && track.has_sustained()) * drum_chance;
        let of_none = hold * (1.0 - note_chance - drum_chance);
        Reading { note_chance: note_chance + of_drum + of_none, drum_chance: drum_chance - of_drum, ..*reading }
    }

    #[inline(always)]
    fn percussiveness(&self, reading: &Reading) -> f32 {
        let [of_note, of_drum] = self.past;
        smooth_step(PAST_DRUM_FRACTION[0], PAST_DRUM_FRACTION[1], of_drum / (of_note + of_drum + 1e-30))
            * smooth_step(OVERRULING_CHANCE[1], OVERRULING_CHANCE[0], reading.note_chance)
    }

    /// Whether this reading, `elapsed` samples after the last, is of something new.
    #[inline(always)]
    fn is_over(&self, reading: &Reading, elapsed: f32, is_note: bool, is_struck: bool) -> bool {
        let leap = (reading.hz / self.track.named_hz).ln() - self.track.slope * elapsed / RATE_HZ;
        leap.abs() > CENT * LEAP_CENTS[usize::from(!self.is_note && !is_note)]
            || (is_struck && !self.is_struck && is_note && self.track.hops > MIN_HOPS)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Tuner {
    followed: Option<Followed>,
}

impl Tuner {
    /// The network's last pitch for the note that is being followed.
    pub fn named_hz(&self) -> Option<f32> {
        self.followed.filter(|followed| followed.is_note).map(|followed| followed.track.named_hz)
    }

    /// Takes a reading of the last of these samples, which is `elapsed` after the one before. It speaks of the sample
    /// of this age.
    #[inline(always)]
    pub fn tune<S: Simd>(
        &mut self,
        simd: S,
        reading: &Reading,
        samples: &[f32],
        elapsed: f32,
        age: f32,
    ) -> Option<Tuned> {
        let mut last = self.followed.take();
        let Reading { note_chance, drum_chance, .. } = last.map_or(*reading, |last| last.amend(reading));
        let height = smooth_step(RUMBLE_HZ[0], RUMBLE_HZ[1], reading.hz);
        let reading = &Reading { note_chance: note_chance * height, drum_chance: drum_chance * height, ..*reading };
        let &Reading { note_chance, drum_chance, drums_share, .. } = reading;
        let leniency = (1.0 - SURE_DRUM_CHANCE) * smooth_step(SURE_DRUM_SHARE[0], SURE_DRUM_SHARE[1], drums_share);
        if note_chance + drum_chance < CHANCE[usize::from(last.is_some())] * (1.0 - leniency) {
            return None;
        }
        let was_struck = last.is_some_and(|last| last.is_struck);
        let is_struck = reading.attack_chance
            > if was_struck { ATTACK_CHANCE[1] } else { ATTACK_CHANCE[0] + ATTACK_CHANCE_UNDER_DRUMS * drums_share };
        let own_presence = smooth_step(PRESENCE_CHANCE[0], PRESENCE_CHANCE[1], note_chance)
            * smooth_step(DRUM_FRACTION[1], DRUM_FRACTION[0], drum_chance / (note_chance + drum_chance));
        let is_slurred = !is_struck
            && last.is_some_and(|last| last.is_note && (reading.hz / last.track.hz).ln().abs() < SLUR_CENTS * CENT);
        last.take_if(|last| {
            let is_note = own_presence > 0.0 && last.percussiveness(reading) < 1.0;
            last.is_over(reading, elapsed, is_note, is_struck)
        });

        let percussiveness = last.map_or(0.0, |last| last.percussiveness(reading));
        let presence = own_presence * (1.0 - percussiveness);
        let (mut track, past, sure_level) = last.map_or_else(
            || (Track::new(reading.hz, elapsed, age), [0.0; 2], 0.0),
            |it| (it.track, it.past, it.sure_level),
        );
        let deviation_rad = track.follow(simd, reading, presence > 0.0, samples, elapsed, age);
        let chances = [note_chance, drum_chance];
        self.followed = Some(Followed {
            track,
            is_note: presence > 0.0,
            is_struck,
            past: [0, 1].map(|index| past[index] * PAST_KEPT_PER_HOP + track.level.powi(2) * chances[index]),
            sure_level: sure_level.max(track.level * f32::from(note_chance > SURE_CHANCE)),
        });
        let Track { centre_age: age, hz, slope, powers, .. } = track;
        let (is_new, cycles) = (last.is_none(), track.cycles());
        Some(Tuned { is_new, is_slurred, age, hz, slope, cycles, deviation_rad, powers, presence, percussiveness })
    }
}
