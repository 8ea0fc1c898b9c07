//! What kind of sound it is, and where its bass lies. It hears all of a sound, and keeps only sums.

use std::collections::{BTreeMap, VecDeque};

use fundament_tracker::Heard;

use super::block::{Block, SILENCE};
use super::material::{Material, Traits};
use super::measure::{BandEnergy, CHECKED_RATE, DEEP_HZ, percentile, power_db};
use super::notes::Notes;
use fundament_dsp::analysis::{Follower, Kick, KickFinder};
use fundament_dsp::response::sections::{high_pass_4, low_pass_4};
use fundament_params::Source;
use fundament_signal::filter::Cascade;
use fundament_signal::units::{frames, gain_to_db};

/// With [`DEEP_HZ`], the bands whose fractions tell one kind of sound from another.
const LOWS_HZ: f32 = 180.0;
const MIDS_HZ: f32 = 300.0;
const HIGHS_HZ: f32 = 2000.0;
/// A played note's level lies under this.
const NOTE_TOP_HZ: f32 = 700.0;
/// The channels cancel if one alone has this much more in the lows than their mean.
const CANCELLING_DB: f32 = 7.0;
/// The power of the lows at a moment is their mean over this time to either side.
const REACH_S: f32 = 0.0225;
/// Levels are told apart to this.
const LEVEL_STEP_DB: f32 = 0.1;
/// A normal note is louder than this fraction of the sound.
const NORMAL_FRACTION: f32 = 0.6;
/// A sound is low by more than this fraction of its notes.
const LOW_FRACTION: f32 = 0.03;

pub(super) struct Survey {
    pub material: Material,
    pub source: Source,
    /// The lowest, the middle and the highest of its notes and slides.
    pub notes_hz: Option<[f32; 3]>,
    /// The level of the lows of a normal note.
    pub level_db: f32,
    /// The level of all of a normal note.
    pub whole_level_db: f32,
    /// The fraction of the power that lies under [`DEEP_HZ`].
    pub deep_db: f32,
    pub peak_dbfs: f32,
    /// The usual kick, if the sound is nothing but kicks.
    pub kick: Option<Kick>,
}

/// Makes a [`Survey`] of one source.
pub(super) struct Surveyor {
    sample_rate_hz: f32,
    source: Source,
    peak: f32,
    /// The frames so far, and those up to the last sound.
    frames: usize,
    sounding_frames: usize,
    energy: f64,
    /// The source's deep lows, mids and highs.
    bands: [BandEnergy; 3],
    /// The lows of the left and the right channel.
    channel_lows: [BandEnergy; 2],
    /// For the lows, and for all of a note.
    low_passes: [Cascade<2>; 2],
    follower: Follower,
    kicks: KickFinder,
    /// The source that does not yet fill a step.
    pending: Vec<f32>,
    /// The power of both in each step, from the start of the next moment's reach on.
    powers: VecDeque<[f32; 2]>,
    reach_steps: usize,
    moments: Moments,
}

/// Sums over the readings, each with the power of the lows around it.
struct Moments {
    notes: Notes,
    power: f64,
    /// What of that power the tracker gives to the bass and to the drums.
    bass_power: f64,
    drums_power: f64,
    /// The weight of each step of level, of the lows and of all of a note.
    levels: [BTreeMap<i32, f64>; 2],
}

impl Moments {
    fn add(&mut self, heard: &Heard, powers @ [power, _]: [f32; 2]) {
        self.notes.add(heard, power);
        self.power += f64::from(power);
        self.bass_power += f64::from(heard.bass_share * power);
        self.drums_power += f64::from(heard.drums_share * power);
        // A moment counts only a little by its level, so that quiet notes count too.
        for (levels, power) in self.levels.iter_mut().zip(powers).filter(|(_, power)| *power > 0.0) {
            let amplitude = (2.0 * power).sqrt();
            *levels.entry((gain_to_db(amplitude) / LEVEL_STEP_DB).round() as i32).or_default() += f64::from(amplitude);
        }
    }

    fn normal_levels_db(&self) -> [f32; 2] {
        self.levels.each_ref().map(|levels| {
            let weighted = levels.iter().map(|(step, weight)| (*step as f32 * LEVEL_STEP_DB, *weight as f32));
            percentile(&weighted.collect::<Vec<_>>(), NORMAL_FRACTION).unwrap_or(f32::NEG_INFINITY)
        })
    }
}

impl Surveyor {
    pub fn new(sample_rate_hz: f32, source: Source) -> Self {
        let follower = Follower::new(sample_rate_hz);
        let reach_steps = (frames(REACH_S, sample_rate_hz) / follower.step_frames).clamp(1, follower.lag_steps);
        let band = |sections| BandEnergy::new(sections, sample_rate_hz);
        Self {
            sample_rate_hz,
            source,
            peak: 0.0,
            frames: 0,
            sounding_frames: 0,
            energy: 0.0,
            bands: [low_pass_4(DEEP_HZ), high_pass_4(MIDS_HZ), high_pass_4(HIGHS_HZ)].map(band),
            channel_lows: [low_pass_4(LOWS_HZ); 2].map(band),
            low_passes: [LOWS_HZ, NOTE_TOP_HZ].map(|top_hz| Cascade::new(low_pass_4(top_hz), sample_rate_hz.into())),
            kicks: KickFinder::new(sample_rate_hz).expect(CHECKED_RATE),
            pending: Vec::new(),
            powers: vec![[0.0; 2]; reach_steps].into(),
            reach_steps,
            moments: Moments {
                notes: Notes::new(follower.step_frames as f32 / sample_rate_hz),
                power: 0.0,
                bass_power: 0.0,
                drums_power: 0.0,
                levels: Default::default(),
            },
            follower,
        }
    }

    /// Hears a block. Silence before the first sound makes no difference.
    pub fn add(&mut self, block: &Block) {
        for [left, right, _] in block.frames() {
            let level = left.abs().max(right.abs());
            if self.frames == 0 && level < SILENCE {
                continue;
            }
            (self.frames, self.peak) = (self.frames + 1, self.peak.max(level));
            if level >= SILENCE {
                self.sounding_frames = self.frames;
            }
            let sample = match self.source {
                Source::Mid => (left + right) / 2.0,
                Source::Left => left,
                Source::Right => right,
            };
            self.energy += f64::from(sample).powi(2);
            self.bands.iter_mut().for_each(|band| band.add(sample));
            self.channel_lows.iter_mut().zip([left, right]).for_each(|(lows, sample)| lows.add(sample));
            self.listen(sample);
        }
    }

    fn listen(&mut self, sample: f32) {
        self.pending.push(sample);
        if self.pending.len() < self.follower.step_frames {
            return;
        }
        let (heard, _) = self.follower.hear(&self.pending);
        self.kicks.add(&[&self.pending]);
        self.powers.push_back(self.low_passes.each_mut().map(|low_pass| {
            let energy: f64 = self.pending.iter().map(|sample| low_pass.process((*sample).into()).powi(2)).sum();
            energy as f32 / self.pending.len() as f32
        }));
        self.pending.clear();
        if self.powers.len() > self.reach_steps + self.follower.lag_steps {
            let sum = |band: usize| self.powers.range(..2 * self.reach_steps).map(|powers| powers[band]).sum::<f32>();
            self.moments.add(&heard, [0, 1].map(|band| sum(band) / (2 * self.reach_steps) as f32));
            self.powers.pop_front();
        }
    }

    /// The survey, and the channel to go by instead if the channels cancel in this source.
    pub fn finish(mut self) -> (Survey, Option<Source>) {
        let flushing_steps = self.follower.lag_steps + self.reach_steps + 1;
        (0..flushing_steps * self.follower.step_frames).for_each(|_| self.listen(0.0));
        self.moments.add(&Heard::default(), [0.0; 2]);

        let (whole_db, notes) = (power_db(self.energy), &self.moments.notes);
        let lows_db = power_db(self.moments.power * self.follower.step_frames as f64);
        let [deep_db, mids_db, highs_db] = self.bands.each_ref().map(|band| band.energy_db() - whole_db);
        let fraction = |power: f64| (power / (self.moments.power + 1e-20)) as f32;
        let length_s = self.sounding_frames as f32 / self.sample_rate_hz;
        let traits = Traits {
            length_s,
            deep_db,
            lows_db: lows_db - whole_db,
            mids_db,
            highs_db,
            steady: fraction(notes.steady_power),
            bass: fraction(self.moments.bass_power),
            drums: fraction(self.moments.drums_power),
            low_hz: notes.percentile_hz(LOW_FRACTION),
        };
        let [level_db, whole_level_db] = self.moments.normal_levels_db();
        let notes_hz = notes
            .range_hz(level_db)
            .map(|[low_hz, high_hz]| [low_hz, notes.percentile_hz(0.5).unwrap_or((low_hz * high_hz).sqrt()), high_hz]);
        let (material, peak_dbfs) = (traits.material(), gain_to_db(self.peak));

        let [left_db, right_db] = self.channel_lows.each_ref().map(BandEnergy::energy_db);
        let (stronger, stronger_db) =
            if right_db > left_db { (Source::Right, right_db) } else { (Source::Left, left_db) };
        let kick = self.kicks.finish().filter(|_| material == Material::Kick);
        let survey =
            Survey { material, source: self.source, notes_hz, level_db, whole_level_db, deep_db, peak_dbfs, kick };
        (survey, (stronger_db > lows_db + CANCELLING_DB).then_some(stronger))
    }
}
