//! A blind test after MUSHRA (ITU-R BS.1534): A, B, a hidden reference and an anchor, shuffled and equally loud.

use fundament_dsp::params::Generator;
use fundament_dsp::{Id, Settings};
use fundament_learn::Recording;

use super::audition::{heard, untouched};
use super::learning::RecordingJob;
use super::watch::CHANNELS;

/// The range of `output`, which does the matching.
const MAX_TRIM_DB: f32 = 24.0;
/// Matching raises no sound past this, so that none clips.
const MAX_PEAK_DBFS: f32 = -1.0;
/// Sounds further apart than this could not be matched.
const MATCHED_LU: f32 = 0.5;
/// The middle of the scale, which favours no sound.
const FIRST_RATING: f32 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Identity {
    A,
    B,
    Reference,
    Anchor,
}

impl Identity {
    const ALL: [Self; 4] = [Self::A, Self::B, Self::Reference, Self::Anchor];

    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::Reference => "The original",
            Self::Anchor => "Crude distortion",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub identity: Identity,
    settings: Settings,
    /// From 0 to 100.
    pub rating: f32,
}

pub(super) struct Trial {
    /// Shuffled.
    pub candidates: [Candidate; 4],
    pub is_matched: bool,
    /// One of the candidates, or else the open reference.
    pub playing: Option<usize>,
    pub is_revealed: bool,
}

pub(super) enum BlindTest {
    Choosing,
    /// The sounds in the order of [`Identity`], while their loudness is being measured.
    Measuring(Box<[Settings; 4]>, RecordingJob<Trial>),
    Rating(Box<Trial>),
}

impl BlindTest {
    /// Both sides are heard in the present mode and on the present speaker, which would otherwise give them away.
    pub fn start(sides: [Settings; 2], present: &Settings, is_on_speaker: bool, sample_rate_hz: f32) -> Self {
        let reference = untouched(present);
        let anchor = reference.with_choice(Id::Generator, Generator::Clipper).with(Id::Drive, 100.0);
        let anchor = anchor.with(Id::Harmonics, 6.0).with(Id::Bass, -18.0);
        let sounds = [sides[0], sides[1], reference, anchor].map(|settings| {
            let settings =
                [Id::Mode, Id::Speaker].into_iter().fold(settings, |settings, id| settings.with(id, present[id]));
            heard(&settings, is_on_speaker).with(Id::Match, 0.0)
        });
        Self::Measuring(Box::new(sounds), RecordingJob::new(sample_rate_hz))
    }

    pub fn advance(&mut self, frames: &[[f32; CHANNELS]]) {
        let Self::Measuring(sounds, job) = self else { return };
        let sounds = **sounds;
        if let Some(trial) = job.advance(frames, move |recording| Trial::new(&recording, sounds)) {
            *self = Self::Rating(Box::new(trial));
        }
    }

    /// What has to be played in place of the real settings.
    pub fn audition(&self) -> Option<Settings> {
        let Self::Rating(trial) = self else { return None };
        let reference = trial.candidates.iter().find(|candidate| candidate.identity == Identity::Reference);
        trial.playing.map(|index| &trial.candidates[index]).or(reference).map(|candidate| candidate.settings)
    }
}

impl Trial {
    fn new(recording: &Recording, sounds: [Settings; 4]) -> Self {
        // Each one's loudness, and the lowest and the highest that a trim can make of that.
        let ranges_lufs = sounds.map(|settings| {
            let levels = recording.levels_with(&settings).filter(|levels| levels.loudness_lufs.is_finite())?;
            let room_db = (MAX_TRIM_DB - settings[Id::Output]).min((MAX_PEAK_DBFS - levels.peak_dbfs).max(0.0));
            Some([0.0, -MAX_TRIM_DB - settings[Id::Output], room_db].map(|trim_db| levels.loudness_lufs + trim_db))
        });
        let known = || ranges_lufs.iter().flatten();
        let loudest_lufs = known().map(|[own, ..]| *own).fold(f32::MIN, f32::max);
        let aim_lufs = known().map(|[.., highest]| *highest).fold(loudest_lufs, f32::min);
        let aim_lufs = known().map(|[_, lowest, _]| *lowest).fold(aim_lufs, f32::max);

        let mut candidates = std::array::from_fn(|index| {
            let trim_db = ranges_lufs[index].map_or(0.0, |[own, _, highest]| aim_lufs.min(highest) - own);
            // The ceiling moves along, so that a limiter works just as hard.
            let trim = |settings: Settings, id| settings.with(id, settings[id] + trim_db);
            let settings = [Id::Output, Id::Ceiling].into_iter().fold(sounds[index], trim);
            Candidate { identity: Identity::ALL[index], settings, rating: FIRST_RATING }
        });
        fastrand::shuffle(&mut candidates);
        let is_matched =
            ranges_lufs.iter().all(|range| range.is_some_and(|[.., highest]| highest > aim_lufs - MATCHED_LU));
        Self { candidates, is_matched, playing: None, is_revealed: false }
    }
}
