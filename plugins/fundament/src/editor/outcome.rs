//! Fits a lesson into the user's settings, and says what the whole then does.
//!
//! A lesson for a small speaker is about the harmonics, and one for a club about the sub. Each keeps the other's part.

use fundament_dsp::params::{Listen, ParamId};
use fundament_dsp::{Id, Settings};
use fundament_learn::{Audience, Lesson, Recording};

use super::audition::untouched;
use super::live::speaker_gain_lu;

/// Learn takes no peak above this, unless the input's own is.
const MAX_PEAK_DBFS: f32 = -1.0;
/// A host keeps a value as a position from 0 to 1, and may round that.
const SAME_POSITION: f32 = 1e-4;

pub(super) struct Outcome {
    pub settings: Settings,
    pub sentence: String,
    /// The settings that the lesson was fitted into.
    before: Settings,
}

impl Outcome {
    /// It plays the recording, so it takes a moment.
    pub fn new(recording: &Recording, lesson: &Lesson, audience: Audience, present: &Settings) -> Self {
        // The lesson's own sentence is true of these.
        let alone = lesson.applied_to(present).with(Id::Mode, present[Id::Mode]);
        let mut settings = with_other_part(&alone, audience, present);
        let outcome = |settings, sentence| Self { settings, sentence, before: *present };
        if is_same_sound(&settings, &alone.with(Id::Speaker, settings[Id::Speaker])) {
            return outcome(settings, lesson.preset.description.clone());
        }
        let own_part = own_part(&lesson.preset.description, audience);
        if is_same_sound(&settings, present) && !adds(&alone) {
            return outcome(settings, format!("{own_part}. Your settings stay as they were."));
        }

        let levels = |settings: &Settings| recording.levels_with(&result(settings));
        let before = levels(&untouched(&settings));
        // What was kept may need more room than the lesson's part alone, and keeps that while the peak allows.
        if present.is_on(Id::PeakBudget) && present[Id::PeakBudget] > settings[Id::PeakBudget] && settings.has_sub() {
            let roomier = settings.with(Id::PeakBudget, present[Id::PeakBudget]);
            if before
                .zip(levels(&roomier))
                .is_some_and(|(before, after)| after.peak_dbfs <= before.peak_dbfs.max(MAX_PEAK_DBFS))
            {
                settings = roomier;
            }
        }
        let figures = before.zip(levels(&settings)).map(|(before, after)| {
            format!(
                " With the settings that it kept, the small speaker gains {:.1} dB, and the peak goes from {:.1} to {:.1} dBFS.",
                speaker_gain_lu(before, after),
                before.peak_dbfs,
                after.peak_dbfs,
            )
        });
        outcome(settings, format!("{own_part}.{}", figures.unwrap_or_default()))
    }

    /// Its changes, made to settings that may have moved on while it was worked out.
    pub fn applied_to(&self, present: &Settings) -> Settings {
        let changes = self.settings.iter().filter(|(id, value)| *value != self.before[*id] || *id == Id::Mode);
        changes.fold(*present, |settings, (id, value)| settings.with(id, value))
    }
}

pub(super) fn adds(settings: &Settings) -> bool {
    settings.is_on(Id::Harmonics) || settings.has_sub()
}

/// Whether they agree in all that a preset holds.
pub(super) fn is_same_sound(one: &Settings, other: &Settings) -> bool {
    let agrees = |id: &Id| (id.param().normalize(one[*id]) - id.param().normalize(other[*id])).abs() < SAME_POSITION;
    Id::ALL.iter().filter(|id| id.param().in_preset).all(agrees)
}

/// Without what only serves listening.
fn result(settings: &Settings) -> Settings {
    settings.with_choice(Id::Listen, Listen::All).with(Id::Bypass, 0.0).with(Id::Match, 0.0)
}

/// The lesson's settings, with the present ones for the part that it is not about.
fn with_other_part(alone: &Settings, audience: Audience, present: &Settings) -> Settings {
    let is_kept = |id: Id| {
        let is_in = |member: Id| id.param().group == member.param().group;
        match id {
            _ if !id.param().in_preset => true,
            _ if is_in(Id::Duck) || id == Id::Phase => false,
            Id::PeakBudget => {
                !adds(alone)
                    && adds(present)
                    && present[id] < alone[id]
                    && (audience == Audience::Club || present.has_sub())
            }
            _ if audience != Audience::Club => is_in(Id::Sub) && present.has_sub(),
            _ if !alone.has_sub() => true,
            Id::Speaker => true,
            Id::Source => false,
            // At zero it would silence the sub.
            Id::Amount if present[id] == 0.0 => false,
            _ => !is_in(Id::Sub) && present.is_on(Id::Harmonics),
        }
    };
    let settings = present.iter().filter(|(id, _)| is_kept(*id)).fold(*alone, |all, (id, value)| all.with(id, value));
    audience.speaker_hz().map_or(settings, |speaker_hz| settings.with(Id::Speaker, speaker_hz))
}

/// What a lesson's description says of its own part. Its second sentence, on the peak, is not true of the whole.
fn own_part(description: &str, audience: Audience) -> String {
    let first_sentence = description.split(". ").next().unwrap_or_default().trim_end_matches('.');
    let nothing = if audience == Audience::Club { "no sub is added" } else { "no harmonics are added" };
    first_sentence.replace("nothing is added", nothing)
}
