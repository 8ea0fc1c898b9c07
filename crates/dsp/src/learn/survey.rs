//! What kind of sound it is, and where its bass lies.

use std::f32::consts::SQRT_2;

use super::material::Material;
use super::measure::{energy_db, filtered, percentile};
use super::recording::Audio;
use crate::listener::{Heard, Listener};
use crate::params::Source;
use crate::resample::tick_frames;
use crate::response::sections::{high_pass_4, low_pass_4};
use crate::units::{frames, gain_to_db};

/// The bands whose fractions tell one kind of sound from another.
pub(super) const DEEP_HZ: f32 = 75.0;
const LOWS_HZ: f32 = 180.0;
const MIDS_HZ: f32 = 300.0;
const HIGHS_HZ: f32 = 2000.0;
/// The channels cancel if one alone has this much more in the lows than their mean.
const CANCELLING_DB: f32 = 7.0;

/// The listener's look-ahead, and the blocks that it is given.
const LEAD_S: f32 = 0.1;
const BLOCK_FRAMES: usize = 256;
/// A pitch is steady once it has stayed within this fraction for this long.
const STEADY_FRACTION: f32 = 0.02;
const STEADY_S: f32 = 0.09;
/// Where a bass note can lie.
const NOTES_HZ: std::ops::RangeInclusive<f32> = 24.0..=260.0;

// These limits lie in the gaps between sampled kicks, drum loops, bass lines, songs and speech.
/// With less than this under [`LOWS_HZ`], there is no bass to work on.
const NO_BASS_DB: f32 = -19.0;
/// Nor with less than this under [`DEEP_HZ`], unless a note under this pitch has only lost its fundamental.
const NO_DEPTH_DB: f32 = -22.0;
const HIGHEST_BASS_HZ: f32 = 150.0;
/// A voice has little that is deep and much in the mids. It repeats cleanly, at a pitch that keeps moving.
const VOICE_DEEP_DB: f32 = -8.0;
const VOICE_MIDS_DB: f32 = -5.0;
const VOICE_CLEAN_FRACTION: f32 = 0.5;
const VOICE_STEADY_FRACTION: f32 = 0.6;
/// With less of its lows in notes than this, a sound is percussive.
const PERCUSSIVE_FRACTION: f32 = 0.33;
/// A sine that is shorter than this is a kick, however steady.
const LONGEST_KICK_S: f32 = 0.7;
/// With more than this above [`HIGHS_HZ`], and for longer than one hit, other instruments may be playing.
const ENSEMBLE_HIGHS_DB: f32 = -24.0;
const ONE_SHOT_S: f32 = 0.8;
/// A bright bass has as much. But this fraction of it lies in notes that repeat cleanly, or else the next fraction lies
/// in notes, and its sides are this far down.
const SOLO_CLEAN_FRACTION: f32 = 0.6;
const SOLO_PITCHED_FRACTION: f32 = 0.8;
const SOLO_SIDES_DB: f32 = -18.0;
const CLEAN_INTRUSION: f32 = 0.05;

pub(super) struct Survey {
    pub material: Material,
    pub source: Source,
    /// The lowest, the middle and the highest of its notes.
    pub notes_hz: Option<[f32; 3]>,
    /// The level of the lows of a normal note.
    pub level_db: f32,
    /// The fraction of the power that lies under [`DEEP_HZ`].
    pub deep_db: f32,
}

impl Survey {
    pub fn of(audio: &Audio) -> Self {
        let rate_hz = audio.sample_rate_hz;
        let (source, samples, lows) = choose_source(audio);
        let whole_db = energy_db(&samples);
        let fraction_db = |sections| energy_db(&filtered(sections, &samples, rate_hz)) - whole_db;
        let (deep_db, lows_db) = (fraction_db(low_pass_4(DEEP_HZ)), energy_db(&lows) - whole_db);
        let [mids_db, highs_db] = [MIDS_HZ, HIGHS_HZ].map(|hz| fraction_db(high_pass_4(hz)));

        let moments = listen(&samples, &lows, rate_hz);
        let fraction = |counts: fn(&Moment) -> bool| {
            let power =
                |moments: &mut dyn Iterator<Item = &Moment>| moments.map(|moment| f64::from(moment.power)).sum::<f64>();
            (power(&mut moments.iter().filter(|moment| counts(moment))) / (power(&mut moments.iter()) + 1e-20)) as f32
        };
        let steady = fraction(|moment| moment.is_steady);
        let pitched = match samples.len() > frames(LONGEST_KICK_S, rate_hz) {
            true => fraction(|moment| moment.is_steady || moment.has_overtones()),
            false => fraction(Moment::has_overtones),
        };
        let clean = fraction(|moment| moment.note.is_held && moment.note.intrusion < CLEAN_INTRUSION);

        // Each note counts by its length and, so that quiet notes are covered too, only a little by its level.
        let is_note = |moment: &&Moment| moment.is_steady && NOTES_HZ.contains(&moment.note.hz);
        let notes: Vec<_> =
            moments.iter().filter(is_note).map(|moment| (moment.note.hz, moment.power.sqrt())).collect();
        let notes_hz = percentile(&notes, 0.5).map(|middle_hz| {
            let [low_hz, high_hz] = [0.03, 0.98].map(|fraction| percentile(&notes, fraction).unwrap_or(middle_hz));
            [low_hz, middle_hz, high_hz]
        });
        let levels: Vec<_> = moments.iter().map(|moment| (SQRT_2 * moment.power.sqrt(), moment.power.sqrt())).collect();
        let level_db = gain_to_db(percentile(&levels, 0.6).unwrap_or(0.0));

        let is_low = notes_hz.is_some_and(|[low_hz, ..]| low_hz < HIGHEST_BASS_HZ);
        let is_voice = deep_db < VOICE_DEEP_DB
            && mids_db > VOICE_MIDS_DB
            && clean > VOICE_CLEAN_FRACTION
            && steady < VOICE_STEADY_FRACTION;
        let is_narrow = energy_db(&audio.mixed([0.5, -0.5])) - whole_db < SOLO_SIDES_DB;
        let is_solo = clean > SOLO_CLEAN_FRACTION || (pitched > SOLO_PITCHED_FRACTION && is_narrow);
        let is_ensemble = highs_db > ENSEMBLE_HIGHS_DB && samples.len() > frames(ONE_SHOT_S, rate_hz);
        let material = match (pitched < PERCUSSIVE_FRACTION, is_ensemble) {
            _ if samples.is_empty() => Material::Silence,
            _ if lows_db < NO_BASS_DB => Material::NoBass,
            _ if is_voice => Material::Speech,
            _ if deep_db < NO_DEPTH_DB && !is_low => Material::NoBass,
            (true, false) => Material::Kick,
            (true, true) => Material::Drums,
            (false, true) if !is_solo => Material::Mix,
            (false, _) => Material::BassLine,
        };
        Self { material, source, notes_hz, level_db, deep_db }
    }
}

/// The channel to go by, with its samples and their lows.
fn choose_source(audio: &Audio) -> (Source, Vec<f32>, Vec<f32>) {
    let candidates =
        [(Source::Mid, [0.5; 2]), (Source::Left, [1.0, 0.0]), (Source::Right, [0.0, 1.0])].map(|(source, gains)| {
            let samples = audio.mixed(gains);
            let lows = filtered(low_pass_4(LOWS_HZ), &samples, audio.sample_rate_hz);
            (energy_db(&lows) + if source == Source::Mid { CANCELLING_DB } else { 0.0 }, (source, samples, lows))
        });
    let [first, others @ ..] = candidates;
    others.into_iter().fold(first, |best, other| if other.0 > best.0 { other } else { best }).1
}

/// What is heard in one tick.
struct Moment {
    note: Heard,
    is_steady: bool,
    /// The mean square of the lows around it.
    power: f32,
}

impl Moment {
    fn has_overtones(&self) -> bool {
        self.note.is_held && self.note.outlasts_hits
    }
}

fn listen(samples: &[f32], lows: &[f32], rate_hz: f32) -> Vec<Moment> {
    let tick_frames = tick_frames(rate_hz);
    let lead_frames = frames(LEAD_S, rate_hz).next_multiple_of(tick_frames);
    let mut listener = Listener::new(rate_hz, BLOCK_FRAMES, lead_frames);
    listener.reset(lead_frames);
    let mut notes = Vec::new();
    for block in [samples, &vec![0.0; lead_frames]].concat().chunks(BLOCK_FRAMES) {
        listener.hear(block);
        notes.extend(listener.pieces().filter_map(|piece| Some(piece.tick?.note)));
    }
    let notes = notes.get(lead_frames / tick_frames..).unwrap_or_default();

    let steady_ticks = frames(STEADY_S, rate_hz) / tick_frames;
    let powers: Vec<f32> = lows
        .chunks(tick_frames)
        .map(|lows| lows.iter().map(|sample| sample * sample).sum::<f32>() / tick_frames as f32)
        .collect();
    let (mut moments, mut start) = (Vec::<Moment>::new(), 0);
    for (tick, note) in notes.iter().enumerate().take(powers.len()) {
        if !note.is_sure || (note.hz / notes[start].hz - 1.0).abs() > STEADY_FRACTION {
            start = tick;
        }
        let around = &powers[tick.saturating_sub(steady_ticks / 4)..powers.len().min(tick + steady_ticks / 4)];
        let power = around.iter().sum::<f32>() / around.len() as f32;
        moments.push(Moment { note: *note, is_steady: tick - start >= steady_ticks, power });
        if tick - start == steady_ticks {
            moments[start..].iter_mut().for_each(|moment| moment.is_steady = true);
        }
    }
    moments
}
