//! Learn: listens to a sound, decides what it is, and sets the ordinary parameters for it.
//!
//! It tries settings on the audio and measures them, so it takes a moment and is not for the audio thread.
//!
//! ```
//! use fundament_dsp::Id;
//! use fundament_dsp::learn::{Audience, Material, Recording};
//!
//! let note: Vec<f32> = (0..48_000u16).map(|frame| 0.5 * (f32::from(frame) * 0.0072).sin()).collect();
//! let mut recording = Recording::new(48_000.0)?;
//! recording.add(&[&note], &[]);
//! let lesson = recording.learn(Audience::Phone, None);
//! assert_eq!((lesson.material, lesson.preset.values[Id::Speaker]), (Material::BassLine, 500.0));
//! assert!(lesson.preset.description.starts_with("Heard a bass on A1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod club;
mod kick;
mod material;
mod measure;
mod recording;
mod small_speaker;
mod survey;

pub use material::Material;
pub use recording::Recording;

use self::measure::Change;
use self::survey::Survey;
use crate::analysis::Levels;
use crate::note::Note;
use crate::params::{Choice, Id, Mode, Settings, Source, choice};
use crate::preset::Preset;
use crate::units::SILENT_DB;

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

choice! {
    /// What the result will be played on.
    #[non_exhaustive]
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
}

/// What Learn heard, and the settings that it chose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lesson {
    /// What it took the sound for.
    pub material: Material,
    /// The settings. Their description says in a sentence what it heard and did.
    pub preset: Preset<Id>,
}

impl Recording {
    /// Chooses settings for what has been heard. It keeps to `mode` if one is given.
    pub fn learn(&self, audience: Audience, mode: Option<Mode>) -> Lesson {
        let audio = self.audio();
        let survey = Survey::of(&audio);
        let plain =
            Settings::default().with_choice(Id::Mode, mode.unwrap_or(Mode::Studio)).with(Id::Harmonics, SILENT_DB);
        let lesson = |settings: &Settings, description: String| Lesson {
            material: survey.material,
            preset: Preset { description, ..Preset::new(settings) },
        };
        let heard = heard(&survey);
        if !survey.material.has_bass() {
            return lesson(&plain, format!("Heard {heard}, so nothing is added."));
        }

        let base = band(&survey).with_choice(Id::Source, survey.source).with(Id::Reference, survey.level_db.round());
        let base = base.with_choice(
            Id::Mode,
            mode.unwrap_or(if survey.material == Material::Mix { Mode::Poly } else { Mode::Studio }),
        );
        let change = match audience.speaker_hz() {
            Some(speaker_hz) => small_speaker::fit(&audio, survey.material, &base.with(Id::Speaker, speaker_hz)),
            None => club::fit(&audio, &survey, &base),
        };
        let mut settings = change.map_or(plain, |change| change.settings);
        let mut sentence = format!("Heard {heard}, {}", did(change, audience));
        if let Some(length_s) = kick::make_room(&audio, &mut settings) {
            sentence += &format!("; it ducks under the side-chain's hits of {:.0} ms", 1e3 * length_s);
            if settings[Id::Phase] != 0.0 {
                sentence += &format!(", and is shifted by {}° to add to them", settings[Id::Phase]);
            }
        }
        lesson(&settings, sentence + ".")
    }

    /// The levels of what these settings make of it.
    pub fn levels_with(&self, settings: &Settings) -> Option<Levels> {
        let audio = self.audio();
        measure::levels(&audio.rendered(settings), audio.sample_rate_hz, settings[Id::Speaker])
    }
}

/// The cutoff and the floor that take in what was played.
fn band(survey: &Survey) -> Settings {
    let ([low_hz, _, high_hz], [least_hz, most_hz]) = match (survey.material, survey.notes_hz) {
        (Material::BassLine, Some(notes_hz)) => (notes_hz, SOLO_CUTOFFS_HZ),
        (Material::Mix, Some(notes_hz)) => (notes_hz, MIX_CUTOFFS_HZ),
        _ => return Settings::default().with(Id::Cutoff, KICK_CUTOFF_HZ),
    };
    let settings = Settings::default().with(Id::Cutoff, (CUTOFF_RATIO * high_hz).clamp(least_hz, most_hz).round());
    settings.with(Id::Floor, (FLOOR_RATIO * low_hz).clamp(FLOORS_HZ[0], FLOORS_HZ[1]).round())
}

fn heard(survey: &Survey) -> String {
    let names = survey.notes_hz.and_then(|[low_hz, _, high_hz]| Note::nearest(low_hz).zip(Note::nearest(high_hz)));
    let sound = match (survey.material, names) {
        (Material::BassLine, Some((low, high))) if low.number == high.number => &format!("a bass on {low}"),
        (Material::BassLine, Some((low, high))) => &format!("a bass line from {low} to {high}"),
        (Material::BassLine, None) => "a bass",
        (Material::Silence, _) => "only silence",
        (Material::NoBass, _) => "no bass",
        (Material::Speech, _) => "speech",
        (Material::Kick, _) => "a kick",
        (Material::Drums, _) => "drums",
        (Material::Mix, _) => "a mix",
    };
    format!("{sound}{}", if survey.source == Source::Mid { "" } else { " whose channels cancel in the lows" })
}

fn did(change: Option<Change>, audience: Audience) -> String {
    let place = audience.word();
    let Some(Change { settings, gain_db }) = change else {
        return format!(
            "but nothing would help it {} a {place}, so nothing is added",
            if audience == Audience::Club { "in" } else { "on" }
        );
    };
    if audience == Audience::Club {
        let sub = match Note::nearest(settings[Id::SubFreq]) {
            _ if settings.is_on(Id::SubUnison) => "a sine at its own pitch".to_owned(),
            Some(note) if settings.is_on(Id::SubGenerator) => format!("a sub on {note}"),
            _ => "a sub an octave down".to_owned(),
        };
        return format!("and added {sub}, which gives it {gain_db:.1} dB more deep bass in a club");
    }
    let cut = if settings[Id::Bass] < 0.0 {
        format!(", took {} dB off the lows", -settings[Id::Bass])
    } else {
        String::new()
    };
    format!("added harmonics{cut}, and made it {gain_db:.1} dB louder on a {place} at the same peak")
}
