//! What Learn says. Every figure is measured on all of the sound, with the finished settings.

use super::Audience;
use super::duck::Room;
use super::material::Material;
use super::measure::{Measured, QUIETEST_LUFS};
use super::survey::Survey;
use fundament_dsp::analysis::Kick;
use fundament_params::note::Note;
use fundament_params::{Choice, Id, Settings, Source};

/// A change under this would read as 0.0 dB.
const NO_CHANGE_DB: f32 = 0.05;

/// The sound before and after.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub before: Measured,
    pub after: Measured,
}

impl Outcome {
    pub fn gain_db(&self) -> f32 {
        self.after.wanted_db - self.before.wanted_db
    }

    pub fn rise_db(&self) -> f32 {
        self.after.levels.peak_dbfs - self.before.levels.peak_dbfs
    }
}

pub(super) fn heard(survey: &Survey) -> String {
    let names = survey.notes_hz.and_then(|[low_hz, _, high_hz]| Note::nearest(low_hz).zip(Note::nearest(high_hz)));
    let sound = match (survey.material, names) {
        (Material::BassLine, Some((low, high))) if low.number == high.number => &format!("a bass on {low}"),
        (Material::BassLine, Some((low, high))) => &format!("a bass line from {low} to {high}"),
        (Material::BassLine, None) => "a bass",
        (Material::Silence, _) => "only silence",
        (Material::NoBass, _) => "no bass",
        (Material::Speech, _) => "speech",
        (Material::Kick, _) => &kick(survey.kick.as_ref()),
        (Material::Drums, _) => "drums",
        (Material::Mix, _) => "a mix",
    };
    format!("{sound}{}", if survey.source == Source::Mid { "" } else { " whose channels cancel in the lows" })
}

fn kick(kick: Option<&Kick>) -> String {
    let Some(kick) = kick else { return "a kick".to_owned() };
    let note = kick.note.map(|note| format!(" on {note}")).unwrap_or_default();
    format!("a kick{note} that lasts {}{:.0} ms", if kick.is_cut { "over " } else { "" }, 1e3 * kick.length_s)
}

pub(super) fn tightened(settings: &Settings) -> String {
    format!("shortened it to {} ms, so that it has faded before the next", settings[Id::KickLength])
}

/// Why nothing is added to a sound that has a bass.
pub(super) fn refusal(audience: Audience, lacks_room: bool) -> String {
    if lacks_room {
        return "but its peak leaves no room, so nothing is added until you turn it down".to_owned();
    }
    let place = if audience == Audience::Club { "in" } else { "on" };
    format!("but nothing would help it {place} a {}, so nothing is added", audience.word())
}

pub(super) fn added(settings: &Settings, audience: Audience, outcome: &Outcome) -> String {
    let (size_db, is_more) = (outcome.gain_db().abs(), outcome.gain_db() >= 0.0);
    if audience == Audience::Club {
        let sub = match Note::nearest(settings[Id::SubFreq]) {
            _ if settings.is_on(Id::SubUnison) => "a sine at its own pitch".to_owned(),
            Some(note) if settings.is_on(Id::SubGenerator) => format!("a sub on {note}"),
            _ => "a sub an octave down".to_owned(),
        };
        let more = if is_more { "more" } else { "less" };
        return format!("and added {sub}, which gives it {size_db:.1} dB {more} deep bass in a club");
    }
    let cut = if settings[Id::Bass] < 0.0 {
        format!(", took {} dB off the lows", -settings[Id::Bass])
    } else {
        String::new()
    };
    let bound = if outcome.before.levels.speaker_lufs < QUIETEST_LUFS { "at least " } else { "" };
    let louder = if is_more { "louder" } else { "quieter" };
    format!("added harmonics{cut}, and made it {bound}{size_db:.1} dB {louder} on a {}", audience.word())
}

pub(super) fn ducking(settings: &Settings, audience: Audience, Room { length_s, stands_out }: Room) -> String {
    let shift = match settings[Id::Phase] {
        0.0 => String::new(),
        phase_deg => format!(", and is shifted by {phase_deg}° to add to them"),
    };
    let (upper_db, place) = (settings[Id::DuckUpper], audience.word());
    let upper = match stands_out {
        None => String::new(),
        Some(true) if upper_db == 0.0 => format!(". The kick already stands above it on a {place}"),
        Some(true) => format!(". Its upper part ducks by {upper_db} dB, so that the kick stands above it on a {place}"),
        Some(false) => format!(". Its upper part ducks by {upper_db} dB, but the kick is still under it on a {place}"),
    };
    format!("it ducks under the side-chain's hits of {:.0} ms{shift}{upper}", 1e3 * length_s)
}

pub(super) fn peak(outcome: &Outcome) -> String {
    // Adding zero turns a negative zero into a plain one.
    let (rise_db, peak_dbfs) = (outcome.rise_db(), (10.0 * outcome.after.levels.peak_dbfs).round() / 10.0 + 0.0);
    if rise_db.abs() < NO_CHANGE_DB {
        return format!("The peak stays at {peak_dbfs:.1} dBFS.");
    }
    let moves = if rise_db > 0.0 { "rises" } else { "falls" };
    format!("The peak {moves} by {:.1} dB, to {peak_dbfs:.1} dBFS.", rise_db.abs())
}
