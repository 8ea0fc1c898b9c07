//! Learn: listens to a sound, decides what it is, and sets the ordinary parameters for it.
//!
//! It surveys all of the sound, tries settings on excerpts, and then measures the finished preset on all of it again. That
//! takes a moment, and is not for the audio thread.
//!
//! ```
//! use fundament_dsp::Id;
//! use fundament_learn::{Audience, Material, Recording};
//!
//! let note: Vec<f32> = (0..48_000u16).map(|frame| 0.5 * (f32::from(frame) * 0.0072).sin()).collect();
//! let mut recording = Recording::new(48_000.0)?;
//! recording.add(&[&note], &[]);
//! let lesson = recording.learn(Audience::Phone, None);
//! assert_eq!((lesson.material, lesson.preset.values[Id::Speaker]), (Material::BassLine, 500.0));
//! assert!(lesson.preset.description.starts_with("Heard a bass on A1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod club;
mod duck;
mod excerpts;
mod material;
mod measure;
mod notes;
mod octaves;
mod recording;
mod sentence;
mod small_speaker;
mod survey;
mod upper;

pub use material::Material;
pub use recording::Recording;

use self::block::{Block, frames_of};
use self::excerpts::Excerpts;
use self::measure::{Gauge, Rehearsal};
use self::sentence::Outcome;
use self::survey::{Survey, Surveyor};
use fundament_params::preset::Preset;
use fundament_params::{Id, Mode, ParamId, Settings, Source, choice};
use fundament_signal::stream::{UnsupportedRate, check_rate};
use fundament_signal::units::SILENT_DB;

/// The cutoff lies this far above the highest note, which keeps that note clear of the band's edge.
const CUTOFF_RATIO: f32 = 1.35;
/// The range of the cutoff for a bass alone, and in a mix, where voices and guitars lie above it.
const SOLO_CUTOFFS_HZ: [f32; 2] = [120.0, 300.0];
const MIX_CUTOFFS_HZ: [f32; 2] = [120.0, 160.0];
/// The cutoff for a kick, which takes in the end of its sweep.
const KICK_CUTOFF_HZ: f32 = 150.0;
/// The floor lies this far under the lowest note, and within this range.
const FLOOR_RATIO: f32 = 0.6;
const FLOORS_HZ: [f32; 2] = [20.0, 30.0];
/// The leveller reaches this far above the highest note, which takes in the partials that carry a played note's level.
const LEVELLED_RATIO: f32 = 4.0;
/// No peak is taken above this, unless it was there already.
const HIGHEST_PEAK_DBFS: f32 = -1.0;
/// What Learn has no view on stays as the user set it.
const USERS_OWN: [Id; 5] = [Id::MonoBelow, Id::Leveller, Id::Output, Id::Limiter, Id::Ceiling];

choice! {
    /// What the result will be played on.
    Audience {
        /// A speaker that gives up at 500 Hz.
        Phone = "phone",
        /// A speaker that gives up at 200 Hz.
        Laptop = "laptop",
        /// A system that plays the lowest octave.
        Club = "club",
    }
}

impl Audience {
    /// Where its speaker gives up, if it does.
    pub fn speaker_hz(self) -> Option<f32> {
        match self {
            Self::Phone => Some(500.0),
            Self::Laptop => Some(200.0),
            Self::Club => None,
        }
    }

    /// The peak budget where there is room for it, and the least gain that is worth a change of sound.
    fn budget_and_least_gain_db(self) -> (f32, f32) {
        match self {
            Self::Club => (club::PEAK_BUDGET_DB, club::MIN_GAIN_DB),
            _ => (small_speaker::PEAK_BUDGET_DB, small_speaker::MIN_GAIN_DB),
        }
    }
}

/// What Learn heard, and the settings that it chose.
#[derive(Clone, Debug, PartialEq)]
pub struct Lesson {
    /// What it took the sound for.
    pub material: Material,
    /// The settings. Their description says what it heard and did, and what it measured.
    pub preset: Preset<Id>,
}

impl Lesson {
    /// Its settings, but for those of the present ones that it has no view on.
    pub fn applied_to(&self, present: &Settings) -> Settings {
        beside(&self.preset.values, present)
    }
}

fn beside(learnt: &Settings, present: &Settings) -> Settings {
    let is_in_group = |id: Id, of: Id| id.param().group == of.param().group;
    let stays = |id: &&Id| match **id {
        id if is_in_group(id, Id::Duck) || id == Id::Phase => learnt[Id::Duck] == 0.0,
        id if is_in_group(id, Id::KickLength) || id == Id::LevellerFreq => learnt[id] == id.param().default,
        id => USERS_OWN.contains(&id),
    };
    Id::ALL.iter().filter(stays).fold(*learnt, |settings, id| settings.with(*id, present[*id]))
}

/// Why Learn wants to hear the sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// To find out what it is.
    Listening,
    /// To measure what the finished settings make of it.
    Checking,
}

/// Takes a block: one or two channels, and a side-chain that counts as silent where it is shorter.
pub type Hear<'a> = &'a mut dyn FnMut(&[&[f32]], &[&[f32]]);

/// Learns from a sound of any length, and never holds more than excerpts of it.
#[derive(Clone, Copy, Debug)]
pub struct Learner {
    sample_rate_hz: f32,
    audience: Audience,
    mode: Option<Mode>,
    present: Settings,
}

impl Learner {
    /// It keeps to `mode` if one is given.
    pub fn new(sample_rate_hz: f32, audience: Audience, mode: Option<Mode>) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        Ok(Self { sample_rate_hz, audience, mode, present: Settings::default() })
    }

    /// Chooses settings for a sound, all of which `play` has to play each time that it is called.
    pub fn learn<E>(&self, mut play: impl FnMut(Pass, Hear<'_>) -> Result<(), E>) -> Result<Lesson, E> {
        let mut play = |pass: Pass, hear: &mut dyn FnMut(&Block)| {
            play(pass, &mut |channels, sidechain| hear(&frames_of(channels, sidechain).collect()))
        };
        let (survey, excerpts) = self.listen(&mut play)?;
        let heard = sentence::heard(&survey);
        let (settings, description) = if survey.material.has_bass() {
            let (settings, done) = self.treat(&mut play, &survey, &excerpts)?;
            (settings, format!("Heard {heard}, {done}"))
        } else {
            (self.plain(), format!("Heard {heard}, so nothing is added."))
        };
        Ok(Lesson { material: survey.material, preset: Preset { description, ..Preset::new(&settings) } })
    }

    fn plain(&self) -> Settings {
        Settings::default().with_choice(Id::Mode, self.mode.unwrap_or(Mode::Studio)).with(Id::Harmonics, SILENT_DB)
    }

    fn listen<E>(&self, play: Play<'_, E>) -> Result<(Survey, Block), E> {
        let mut surveyor = Surveyor::new(self.sample_rate_hz, Source::Mid);
        let mut excerpts = Excerpts::new(self.sample_rate_hz);
        play(Pass::Listening, &mut |block| {
            surveyor.add(block);
            excerpts.add(block);
        })?;
        let (mut survey, better_source) = surveyor.finish();
        if let Some(source) = better_source {
            let mut surveyor = Surveyor::new(self.sample_rate_hz, source);
            play(Pass::Listening, &mut |block| surveyor.add(block))?;
            (survey, _) = surveyor.finish();
        }
        Ok((survey, excerpts.finish()))
    }

    /// The settings for a sound that has a bass, and the words for what they do.
    fn treat<E>(&self, play: Play<'_, E>, survey: &Survey, excerpts: &Block) -> Result<(Settings, String), E> {
        let (wanted_db, least_gain_db) = self.audience.budget_and_least_gain_db();
        let budget_db = budget_within(wanted_db.min(HIGHEST_PEAK_DBFS - survey.peak_dbfs));
        let mut fitted = self.fit(survey, excerpts, budget_db);
        let lacks_room = fitted.is_none() && budget_db < wanted_db && self.fit(survey, excerpts, wanted_db).is_some();
        let refusal = sentence::refusal(self.audience, lacks_room);

        let mut settings = fitted.unwrap_or(self.plain().with(Id::PeakBudget, budget_db));
        if self.audience == Audience::Club {
            club::tighten(survey, &mut settings);
        }
        let room = duck::make_room(excerpts, self.sample_rate_hz, self.audience.speaker_hz(), &mut settings);
        let tightened = settings.is_on(Id::KickLength).then(|| sentence::tightened(&settings));
        if fitted.is_none() && room.is_none() && tightened.is_none() {
            return Ok((self.plain(), refusal + "."));
        }
        let mut outcome = self.check(play, &settings)?;
        // The budget keeps the peak down, unless a boost of the user's own has taken the room.
        let over_db = outcome.after.levels.peak_dbfs - survey.peak_dbfs.max(HIGHEST_PEAK_DBFS);
        if over_db > 0.0 && budget_db > 0.0 {
            settings.set(Id::PeakBudget, budget_within(outcome.rise_db().min(budget_db) - over_db));
            outcome = self.check(play, &settings)?;
        }
        // Excerpts can miss the passage in which a mix's tone changes most.
        let too_much_db = outcome.after.tone.rise_db(&outcome.before.tone) - small_speaker::MAX_OCTAVE_RISE_DB;
        if survey.material == Material::Mix && settings.is_on(Id::Harmonics) && too_much_db > 0.0 {
            // What is added in phase moves the sum by under a third as many decibels.
            settings.set(Id::Harmonics, settings[Id::Harmonics] - (3.5 * too_much_db).ceil());
            fitted = fitted.map(|fitted| fitted.with(Id::Harmonics, settings[Id::Harmonics]));
            outcome = self.check(play, &settings)?;
        }
        // The excerpts can promise what the whole does not keep.
        let is_all_that_is_done = fitted == Some(beside(&settings, &self.present));
        if is_all_that_is_done && outcome.gain_db().max(outcome.gain_db() - outcome.rise_db()) < least_gain_db {
            return Ok((self.plain(), refusal + "."));
        }

        let added = match (fitted.map(|_| sentence::added(&settings, self.audience, &outcome)), tightened) {
            (Some(added), Some(tightened)) => format!("{tightened}, {added}"),
            (None, Some(tightened)) => format!("and {tightened}"),
            (added, None) => added.unwrap_or(refusal),
        };
        let ducking =
            room.map(|room| format!("; {}", sentence::ducking(&settings, self.audience, room))).unwrap_or_default();
        Ok((settings, format!("{added}{ducking}. {}", sentence::peak(&outcome))))
    }

    /// What does best on the excerpts within this budget. Nothing, if nothing would help.
    fn fit(&self, survey: &Survey, excerpts: &Block, budget_db: f32) -> Option<Settings> {
        let mode = self.mode.unwrap_or(if survey.material == Material::Mix { Mode::Poly } else { Mode::Studio });
        let base = band(survey).with_choice(Id::Mode, mode).with_choice(Id::Source, survey.source);
        let level_db = if base.is_on(Id::LevellerFreq) { survey.whole_level_db } else { survey.level_db };
        let base = base.with(Id::Reference, level_db.round()).with(Id::PeakBudget, budget_db);
        match self.audience.speaker_hz() {
            Some(hz) => small_speaker::fit(excerpts, self.sample_rate_hz, survey.material, &base.with(Id::Speaker, hz)),
            None => club::fit(excerpts, self.sample_rate_hz, survey, &base),
        }
    }

    /// Renders all of the sound with the finished settings, and measures it.
    fn check<E>(&self, play: Play<'_, E>, settings: &Settings) -> Result<Outcome, E> {
        let speaker_hz = self.audience.speaker_hz();
        let mut before = Gauge::new(self.sample_rate_hz, speaker_hz);
        let mut after = Rehearsal::new(self.sample_rate_hz, speaker_hz, &beside(settings, &self.present));
        play(Pass::Checking, &mut |block| {
            before.add(block.channels.each_ref().map(Vec::as_slice));
            after.add(block);
        })?;
        Ok(Outcome { before: before.finish(), after: after.finish() })
    }
}

/// Plays all of the sound.
type Play<'a, E> = &'a mut dyn FnMut(Pass, &mut dyn FnMut(&Block)) -> Result<(), E>;

/// The most of this room that is a whole number of tenths of a decibel.
fn budget_within(room_db: f32) -> f32 {
    (10.0 * room_db).floor().max(0.0) / 10.0
}

/// The cutoff, the floor and the leveller's top that take in what was played.
fn band(survey: &Survey) -> Settings {
    let ([low_hz, _, high_hz], [least_hz, most_hz]) = match (survey.material, survey.notes_hz) {
        (Material::BassLine, Some(notes_hz)) => (notes_hz, SOLO_CUTOFFS_HZ),
        (Material::Mix, Some(notes_hz)) => (notes_hz, MIX_CUTOFFS_HZ),
        _ => return Settings::default().with(Id::Cutoff, KICK_CUTOFF_HZ),
    };
    let settings = Settings::default().with(Id::Cutoff, (CUTOFF_RATIO * high_hz).clamp(least_hz, most_hz).round());
    let settings = settings.with(Id::Floor, (FLOOR_RATIO * low_hz).clamp(FLOORS_HZ[0], FLOORS_HZ[1]).round());
    // In a mix, the leveller would take other instruments along.
    let top_hz = if survey.material == Material::BassLine { LEVELLED_RATIO * high_hz } else { 0.0 };
    settings.with(Id::LevellerFreq, 10.0 * (top_hz / 10.0).ceil())
}
