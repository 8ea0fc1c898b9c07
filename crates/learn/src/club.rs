//! A sub for a large system.

use super::block::Block;
use super::material::Material;
use super::measure::{Gauge, Rehearsal, filtered, peak};
use super::survey::Survey;
use fundament_dsp::analysis::NoteFinder;
use fundament_dsp::response::sections::low_pass_4;
use fundament_params::note::Note;
use fundament_params::{Id, Settings, SubGenerator};
use fundament_signal::units::{SILENT_DB, gain_to_db};

/// A sub cannot hide between the crests as harmonics can, so it needs more room.
pub(super) const PEAK_BUDGET_DB: f32 = 2.0;
/// With more of its power than this in the deep lows, a sound has all the weight that it can use.
const DEEP_ENOUGH_DB: f32 = -1.5;
/// A kick's tone is the octave of its own pitch that lies from here up.
const LOWEST_TONE_HZ: f32 = 38.0;
/// In a drum loop, what lies further than this under the lows' peak is no kick.
const KICK_RANGE_DB: f32 = 12.0;
/// With its middle note under this, B1, a line's lower octave is mostly rumble.
const LOWEST_FOR_AN_OCTAVE_HZ: f32 = 61.0;
pub(super) const MIN_GAIN_DB: f32 = 0.7;
/// A kick that runs into the next is faded by this fraction of the time between them.
const TIGHT_FRACTION: f32 = 0.8;

/// Shortens a kick that is still loud when the next one comes, since a large system turns that into a drone.
pub(super) fn tighten(survey: &Survey, settings: &mut Settings) {
    let gap_ms = survey.kick.as_ref().filter(|kick| kick.is_cut).map(|kick| 1e3 * kick.length_s);
    if let Some(gap_ms) = gap_ms {
        settings.set(Id::KickLength, 5.0 * (TIGHT_FRACTION * gap_ms / 5.0).round());
    }
}

/// The settings that gain most in the deep lows. Nothing, if none would help.
pub(super) fn fit(audio: &Block, sample_rate_hz: f32, survey: &Survey, base: &Settings) -> Option<Settings> {
    if survey.deep_db > DEEP_ENOUGH_DB {
        return None;
    }
    let base = base.with(Id::Harmonics, SILENT_DB);
    let candidates = match (survey.material, survey.notes_hz) {
        (Material::Kick | Material::Drums, _) | (_, None) => tones(audio, sample_rate_hz, survey, &base),
        (material, Some([_, middle_hz, high_hz])) => {
            let (base, level_db) = (
                base.with(Id::SubMax, (1.1 * high_hz).max(100.0).round()),
                if material == Material::Mix { -9.0 } else { -4.0 },
            );
            let octave_or_unison = if middle_hz < LOWEST_FOR_AN_OCTAVE_HZ { Id::SubUnison } else { Id::Sub };
            vec![base.with(octave_or_unison, level_db)]
        }
    };
    let before_db = Gauge::of(audio, sample_rate_hz, None).wanted_db;
    let gain_db = |settings: &Settings| Rehearsal::of(audio, sample_rate_hz, None, settings).wanted_db - before_db;
    let (gain_db, best) = candidates.into_iter().map(|it| (gain_db(&it), it)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (gain_db > MIN_GAIN_DB).then_some(best)
}

/// A tone under each kick, in tune with it, at each of eight phases.
fn tones(audio: &Block, sample_rate_hz: f32, survey: &Survey, base: &Settings) -> Vec<Settings> {
    let mid = audio.mid();
    let own_hz = NoteFinder::new(sample_rate_hz).ok().and_then(|mut finder| {
        finder.add(&[&mid]);
        finder.main_hz()
    });
    let octave_hz = own_hz.map(|hz| hz / (hz / LOWEST_TONE_HZ).log2().floor().exp2());
    let tone_hz = octave_hz.and_then(Note::nearest).map_or(base[Id::SubFreq], Note::hz);
    let mut settings =
        base.with_choice(Id::SubGenerator, SubGenerator::Osc).with(Id::SubFreq, (10.0 * tone_hz).round() / 10.0);
    for (id, value) in [(Id::Sub, -4.0), (Id::SubMax, 250.0), (Id::SubRelease, 60.0)] {
        settings.set(id, value);
    }
    if survey.material != Material::Kick {
        let lows_db = gain_to_db(peak(&filtered(low_pass_4(settings[Id::Cutoff]), &mid, sample_rate_hz)));
        settings = settings.with(Id::SubMax, 130.0).with(Id::SubThreshold, (lows_db - KICK_RANGE_DB).round());
    }
    (-3..=4i8).map(|step| settings.with(Id::SubPhase, 45.0 * f32::from(step))).collect()
}
