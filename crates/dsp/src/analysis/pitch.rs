//! The pitch of the bass: at this moment, and the one that carries a whole file.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use super::Follower;
use crate::stream::{UnsupportedRate, check_rate, frame_count};
use crate::units::{db_to_gain, flushed, sanitized};

const QUIETEST_NOTE_DBFS: f32 = -80.0;
/// A note further than this under the whole signal's peak is spill from a sound that is no bass.
const MAX_UNDER_PEAK_DB: f32 = 40.0;
/// That peak falls with this time constant.
const PEAK_TIME_S: f32 = 0.2;
/// Noise passes for a pitch now and then, but not for this long.
const MIN_NOTE_S: f32 = 0.04;
/// Where a bass note can lie.
const NOTES_HZ: RangeInclusive<f32> = 18.0..=400.0;
/// Readings this far to either side count as the same note.
const SAME_NOTE_CENTS: i32 = 25;

/// What the tracker hears at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    /// The pitch of the bass note, if one plays.
    pub note_hz: Option<f32>,
    /// Whether a new note starts here.
    pub starts: bool,
    /// The drums' share of the lows, from 0 to 1. In silence it is 0.
    pub drums_share: f32,
}

/// Finds the bass note and its hits in the mean of the channels, with the tracker that the engine plays by.
#[derive(Clone)]
pub struct NoteFinder {
    follower: Follower,
    /// The source that does not yet fill a step.
    pending: Vec<f32>,
    step_s: f32,
    /// Whether one pitch has ever lasted long enough.
    has_note: bool,
    peak: f32,
    /// The peak at each of the steps that have been heard and not yet named.
    peaks: VecDeque<f32>,
    current_hz: Option<f32>,
    moments: Vec<Moment>,
    hit_ages: Vec<usize>,
    /// The readings so far, by whole cents above 1 Hz: of notes, and of drums.
    votes: [BTreeMap<i32, Votes>; 2],
}

#[derive(Clone, Copy, Default)]
struct Votes {
    weight: f64,
    weighted_hz: f64,
}

impl NoteFinder {
    /// A finder that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        let follower = Follower::new(sample_rate_hz);
        Ok(Self {
            step_s: follower.step_frames as f32 / sample_rate_hz,
            peaks: vec![0.0; follower.lag_steps].into(),
            follower,
            pending: Vec::new(),
            has_note: false,
            peak: 0.0,
            current_hz: None,
            moments: Vec::new(),
            hit_ages: Vec::new(),
            votes: Default::default(),
        })
    }

    /// Hears a block.
    pub fn add(&mut self, channels: &[&[f32]]) {
        self.moments.clear();
        self.hit_ages.clear();
        let (length, fraction) = (frame_count(channels), (channels.len() as f32).recip());
        for frame in 0..length {
            self.pending.push(channels.iter().map(|channel| fraction * sanitized(channel[frame])).sum());
            if self.pending.len() == self.follower.step_frames {
                self.step(length - 1 - frame);
            }
        }
    }

    /// What the last block brought, oldest first. The newest lies a tenth of a second back.
    pub fn moments(&self) -> &[Moment] {
        &self.moments
    }

    /// The time from one of those to the next.
    pub fn step_s(&self) -> f32 {
        self.step_s
    }

    /// The pitch a tenth of a second ago, unless there was silence, noise or no bass.
    pub fn current_hz(&self) -> Option<f32> {
        self.current_hz
    }

    /// The hits that the last block brought, oldest first: how many frames before its end each began.
    pub fn hit_ages_frames(&self) -> &[usize] {
        &self.hit_ages
    }

    /// The pitch that has sounded most so far, by level and length. In a mix that is the bass's, and for a kick where
    /// its sweep settles.
    pub fn main_hz(&self) -> Option<f32> {
        // The last moments have been heard and not yet named, and a short hit has no others.
        let mut finished = self.clone();
        finished.add(&[&vec![0.0; (self.follower.lag_steps + 1) * self.follower.step_frames]]);
        if !finished.has_note {
            return None;
        }
        let [notes, drums] = &finished.votes;
        let weight = |votes: &BTreeMap<i32, Votes>| votes.values().map(|votes| votes.weight).sum::<f64>();
        let votes = if weight(notes) > weight(drums) { notes } else { drums };
        let near = |cents: i32| votes.range(cents - SAME_NOTE_CENTS..=cents + SAME_NOTE_CENTS);
        let weights = votes.keys().map(|cents| (*cents, near(*cents).map(|(_, votes)| votes.weight).sum()));
        let (winner, total) = weights.max_by(|a: &(i32, f64), b| a.1.total_cmp(&b.1))?;
        // The median, because a note's start and end read a little off.
        let mut passed = 0.0;
        let (_, median) = near(winner).find(|(_, votes)| {
            passed += votes.weight;
            passed >= total / 2.0
        })?;
        Some((median.weighted_hz / median.weight) as f32)
    }

    /// Takes the step that is pending, which ends this many frames before the block does.
    fn step(&mut self, frames_left: usize) {
        let (heard, hit) = self.follower.hear(&self.pending);
        self.hit_ages.extend(hit.map(|frame| frames_left + self.pending.len() - frame));
        let fallen = flushed(self.peak * (1.0 - self.step_s / PEAK_TIME_S));
        self.peak = self.pending.drain(..).fold(fallen, |peak, sample| sample.abs().max(peak));
        self.peaks.push_back(self.peak);
        let (peak, silent) = (self.peaks.pop_front().unwrap_or(0.0), db_to_gain(QUIETEST_NOTE_DBFS));

        let (hz, amplitude) = (heard.hz, heard.powers.iter().sum::<f32>().sqrt());
        let is_audible = amplitude > silent.max(peak * db_to_gain(-MAX_UNDER_PEAK_DB));
        self.current_hz = (heard.has_pitch && is_audible && NOTES_HZ.contains(&hz)).then_some(hz);
        self.moments.push(Moment {
            note_hz: self.current_hz.filter(|_| heard.is_note()),
            starts: heard.starts,
            // With no bass at all, the tracker has heard only silence.
            drums_share: if peak > silent && heard.bass_share > 0.0 { heard.drums_share } else { 0.0 },
        });
        if self.current_hz.is_some() {
            self.has_note |= heard.age_s > MIN_NOTE_S;
            let votes =
                self.votes[usize::from(!heard.is_note())].entry((1200.0 * hz.log2()).round() as i32).or_default();
            votes.weight += f64::from(amplitude);
            votes.weighted_hz += f64::from(amplitude) * f64::from(hz);
        }
    }
}
