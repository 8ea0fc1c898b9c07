//! Harmonics for a phone or a laptop: as few as make a clear difference there, found by trying them.

use super::block::Block;
use super::material::Material;
use super::measure::{Gauge, Rehearsal};
use fundament_params::{Id, Settings};

/// So little that a track keeps its place in a mix and under a limiter.
pub(super) const PEAK_BUDGET_DB: f32 = 0.5;
/// The levels of `harmonics` that are tried, in steps of 1 dB.
const HARMONICS_DB: [i8; 2] = [-24, 6];
/// Where harmonics alone fall short, the lows give up this much, which makes room under the peak.
const BASS_CUTS_DB: [f32; 2] = [0.0, -1.5];
/// That has to gain this much more.
const WORTH_A_CUT_DB: f32 = 0.3;
/// The small speaker should play at most this much less loudly than a large one, or a sine would stay inaudible there.
const MAX_SHORTFALL_LU: f32 = 7.0;
/// A master has to keep its tone, so no octave of a mix may rise by more than this.
pub(super) const MAX_OCTAVE_RISE_DB: f32 = 2.9;
/// A gain under this is not worth a change of sound.
pub(super) const MIN_GAIN_DB: f32 = 0.5;

/// The gain on the small speaker, at equal peak, that is aimed for, and the most that full-range loudness may change.
fn goal_db(material: Material) -> [f32; 2] {
    match material {
        Material::Kick => [10.0, 3.0],
        Material::BassLine => [5.0, 2.5],
        Material::Drums => [3.0, 2.0],
        _ => [1.5, 1.0],
    }
}

/// Settings, and their gain on the small speaker at equal peak.
#[derive(Clone, Copy)]
struct Change {
    settings: Settings,
    gain_db: f32,
}

/// The settings that do best. Nothing, if none would help.
pub(super) fn fit(audio: &Block, sample_rate_hz: f32, material: Material, base: &Settings) -> Option<Settings> {
    let speaker_hz = Some(base[Id::Speaker]);
    let (before, [goal_db, max_change_lu]) = (Gauge::of(audio, sample_rate_hz, speaker_hz), goal_db(material));
    let mut best: Option<Change> = None;
    let is_mix = material == Material::Mix;
    for bass_db in BASS_CUTS_DB.into_iter().filter(|cut_db| !is_mix || *cut_db == 0.0) {
        let ([mut lowest, mut highest], mut enough, mut most) = (HARMONICS_DB, None, None::<Change>);
        while lowest <= highest {
            let harmonics_db = lowest.midpoint(highest);
            let settings = base.with(Id::Bass, bass_db).with(Id::Harmonics, harmonics_db.into());
            let measured = Rehearsal::of(audio, sample_rate_hz, speaker_hz, &settings);
            let after = measured.levels;
            let gain_db = measured.wanted_db - before.wanted_db - (after.peak_dbfs - before.levels.peak_dbfs);
            let is_overdone = after.loudness_lufs - before.levels.loudness_lufs > max_change_lu
                || is_mix && measured.tone.rise_db(&before.tone) > MAX_OCTAVE_RISE_DB;
            let is_enough =
                gain_db >= goal_db && (is_mix || after.loudness_lufs - after.speaker_lufs <= MAX_SHORTFALL_LU);
            if is_overdone || is_enough {
                highest = harmonics_db - 1;
                enough = if is_overdone { enough } else { Some(settings) };
            } else {
                lowest = harmonics_db + 1;
                most = most.filter(|most| most.gain_db > gain_db).or(Some(Change { settings, gain_db }));
            }
        }
        if enough.is_some() {
            return enough;
        }
        let least_db = best.as_ref().map_or(MIN_GAIN_DB, |best| best.gain_db + WORTH_A_CUT_DB);
        best = most.filter(|most| most.gain_db > least_db).or(best);
    }
    best.map(|best| best.settings)
}
