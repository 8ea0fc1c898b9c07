//! The pitch of the bass: at this moment, and the one that carries a whole file.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::listener::Listener;
use crate::stream::{UnsupportedRate, check_rate, frame_count};
use crate::units::{db_to_gain, flushed, frames, sanitized};

/// Where a bass note can lie.
const NOTES_HZ: RangeInclusive<f32> = 18.0..=400.0;
const QUIETEST_NOTE_DBFS: f32 = -80.0;
/// A note further than this under the whole signal's peak is spill from a sound that is no bass.
const MAX_UNDER_PEAK_DB: f32 = 40.0;
/// The listener is this far ahead of the note that is named, which is enough for it to be sure of a low one.
const LEAD_S: f32 = 0.1;
/// Noise passes for a note now and then, but not for this long and with this little else in the lows.
const MIN_NOTE_S: f32 = 0.04;
const MAX_INTRUSION: f32 = 0.1;
const BLOCK_FRAMES: usize = 256;
/// Readings this far to either side count as the same note.
const SAME_NOTE_CENTS: i32 = 25;

/// Finds the bass note and its hits in the mean of the channels, with the listener that the engine plays by.
#[derive(Clone)]
pub struct NoteFinder {
    listener: Listener,
    lead_frames: usize,
    min_note_frames: usize,
    /// For how long the listener has been sure of one note, and whether that was ever long enough.
    sure_frames: usize,
    has_note: bool,
    peak: f32,
    current_hz: Option<f32>,
    hit_ages: Vec<usize>,
    /// The readings so far, by whole cents above 1 Hz.
    votes: BTreeMap<i32, Votes>,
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
        let lead_frames = frames(LEAD_S, sample_rate_hz);
        let mut listener = Listener::new(sample_rate_hz, BLOCK_FRAMES, lead_frames);
        listener.reset(lead_frames);
        Ok(Self {
            listener,
            lead_frames,
            min_note_frames: frames(MIN_NOTE_S, sample_rate_hz),
            sure_frames: 0,
            has_note: false,
            peak: 0.0,
            current_hz: None,
            hit_ages: Vec::new(),
            votes: BTreeMap::new(),
        })
    }

    /// Hears a block.
    pub fn add(&mut self, channels: &[&[f32]]) {
        self.hit_ages.clear();
        let (length, fraction) = (frame_count(channels), (channels.len() as f32).recip());
        for start in (0..length).step_by(BLOCK_FRAMES) {
            let mean = &mut [0.0; BLOCK_FRAMES][..BLOCK_FRAMES.min(length - start)];
            for channel in channels {
                let samples = channel[start..].iter().map(|sample| sanitized(*sample));
                mean.iter_mut().zip(samples).for_each(|(mean, sample)| *mean += fraction * sample);
            }
            self.hear(mean, length - start);
        }
    }

    /// The pitch a tenth of a second ago, unless there was silence, noise or no bass.
    pub fn current_hz(&self) -> Option<f32> {
        self.current_hz
    }

    /// The hits that the last block brought, oldest first: how many frames before its end each began.
    pub fn hit_ages_frames(&self) -> &[usize] {
        &self.hit_ages
    }

    /// The pitch that has sounded most so far, by level and length. For a kick, that is where its sweep settles.
    pub fn main_hz(&self) -> Option<f32> {
        // The last moments have been heard and not yet named, and a short hit has no others.
        let mut finished = self.clone();
        finished.add(&[&vec![0.0; self.lead_frames]]);
        if !finished.has_note {
            return None;
        }
        let near = |cents: i32| finished.votes.range(cents - SAME_NOTE_CENTS..=cents + SAME_NOTE_CENTS);
        let weights = finished.votes.keys().map(|cents| (*cents, near(*cents).map(|(_, votes)| votes.weight).sum()));
        let (winner, total) = weights.max_by(|a: &(i32, f64), b| a.1.total_cmp(&b.1))?;
        // The median, because a note's start and end read a little off.
        let mut passed = 0.0;
        let (_, median) = near(winner).find(|(_, votes)| {
            passed += votes.weight;
            passed >= total / 2.0
        })?;
        Some((median.weighted_hz / median.weight) as f32)
    }

    /// Takes a part of a block, which starts `frames_left` before the block's end.
    fn hear(&mut self, source: &[f32], frames_left: usize) {
        self.listener.hear(source);
        for piece in self.listener.pieces() {
            let fall = 1.0 - piece.frames as f32 / (2 * self.lead_frames) as f32;
            let samples = source[piece.start..][..piece.frames].iter();
            self.peak = samples.fold(flushed(self.peak * fall), |peak, sample| sample.abs().max(peak));
            let Some(tick) = piece.tick else { continue };
            self.hit_ages.extend(tick.coming_hit.map(|frame| frames_left - piece.start + piece.start_in_tick - frame));

            let (hz, amplitude) = (tick.note.hz, tick.note.powers.iter().sum::<f32>().sqrt());
            let quietest = db_to_gain(QUIETEST_NOTE_DBFS).max(self.peak * db_to_gain(-MAX_UNDER_PEAK_DB));
            self.current_hz = (tick.note.is_sure && amplitude > quietest && NOTES_HZ.contains(&hz)).then_some(hz);
            let is_same = self.current_hz.is_some() && tick.note.jump_cycles.is_none();
            self.sure_frames = if is_same { self.sure_frames + piece.start_in_tick + piece.frames } else { 0 };
            self.has_note |= self.sure_frames > self.min_note_frames && tick.note.intrusion < MAX_INTRUSION;
            if self.current_hz.is_some() {
                let votes = self.votes.entry((1200.0 * hz.log2()).round() as i32).or_default();
                votes.weight += f64::from(amplitude);
                votes.weighted_hz += f64::from(amplitude) * f64::from(hz);
            }
        }
    }
}
