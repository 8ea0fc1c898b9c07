//! The side-chain's lows: they tell a kick from other hits, and say how long it rings.

use super::hits::RecentPeak;
use crate::filter::{BUTTERWORTH_6_Q, Cascade, Section};
use crate::history::History;
use crate::sliding_max::SlidingMax;
use crate::units::{flushed, frames, gain_to_db};

/// Steep, and under a snare's body, which lies from about 170 Hz up.
const LOW_PASS_HZ: f64 = 130.0;
/// The level is the peak of this long: half a period of 20 Hz. It is compared with the level as long before.
const PEAK_S: f32 = 0.025;
/// In a kick the lows rise by this fraction, −9 dB, of the whole sound's peak. Sampled kicks pass it within 30 ms or
/// so, while sampled snares stay under −11 dB, and hats and clicks far under that.
const KICK_FRACTION: f32 = 0.355;
const WHOLE_PEAK_S: f32 = 0.045;
/// They also rise by this ratio, which the ripple of a long tail does not.
const KICK_RATIO: f32 = 1.5;
/// No two kicks are nearer than this.
const MIN_GAP_S: f32 = 0.06;
/// The lows of one kick can swell several times. So for this long after it, a rise with no hit of its own has to come
/// from under the first fraction of that kick's lows, and reach the second.
const RINGING_S: f32 = 0.6;
const NEW_KICK_FRACTIONS: [f32; 2] = [0.2, 0.5];
/// `follow` ducks fully from the first level against recent hits, and not at all at the second.
const FOLLOWED_DB: [f32; 2] = [-6.0, -36.0];
/// Where no hit has had lows, they are held against this fraction of the hits' whole peak, so that hats duck nothing.
const WHOLE_PEAK_FRACTION: f32 = 0.25;

pub(super) struct Lows {
    low_pass: Cascade<3>,
    peak: SlidingMax,
    whole_peak: SlidingMax,
    levels: History,
    gap_frames: usize,
    ringing_frames: usize,
    frames_since_kick: usize,
    kick_level: f32,
    recent_kicks: RecentPeak,
    recent_lows: RecentPeak,
}

impl Lows {
    pub fn new(sample_rate_hz: f32) -> Self {
        let [peak_frames, whole_frames, gap_frames, ringing_frames] =
            [PEAK_S, WHOLE_PEAK_S, MIN_GAP_S, RINGING_S].map(|time_s| frames(time_s, sample_rate_hz));
        Self {
            low_pass: Cascade::new(BUTTERWORTH_6_Q.map(|q| Section::low_pass(LOW_PASS_HZ, q)), sample_rate_hz.into()),
            peak: SlidingMax::new(peak_frames),
            whole_peak: SlidingMax::new(whole_frames),
            levels: History::new(peak_frames + 1),
            gap_frames,
            ringing_frames,
            frames_since_kick: usize::MAX,
            kick_level: 0.0,
            recent_kicks: RecentPeak::new(sample_rate_hz),
            recent_lows: RecentPeak::new(sample_rate_hz),
        }
    }

    pub fn reset(&mut self) {
        self.low_pass.reset();
        self.peak.reset();
        self.whole_peak.reset();
        self.levels.reset();
        self.recent_kicks.reset();
        self.recent_lows.reset();
        (self.frames_since_kick, self.kick_level) = (usize::MAX, 0.0);
    }

    /// Takes a frame, with the age of a hit that has just begun, and says whether a kick has.
    #[inline]
    pub fn finds_kick(&mut self, sample: f32, hit_age: Option<usize>, is_deaf: bool) -> bool {
        let level = self.peak.push(flushed(self.low_pass.process(sample.into()) as f32).abs());
        self.levels.push(level);
        let (before, whole) = (self.levels.at(self.levels.capacity() - 1), self.whole_peak.push(sample.abs()));
        let rises = level - before > KICK_FRACTION * whole
            && level > KICK_RATIO * before
            && self.recent_kicks.is_matched_by(level)
            && !is_deaf;
        self.recent_kicks.advance(if rises { level } else { 0.0 });
        self.recent_lows.advance(level);

        self.frames_since_kick = self.frames_since_kick.saturating_add(1);
        let stands_alone = self.frames_since_kick > self.ringing_frames
            || hit_age.is_some_and(|age| age < self.frames_since_kick)
            || (before < NEW_KICK_FRACTIONS[0] * self.kick_level && level > NEW_KICK_FRACTIONS[1] * self.kick_level);
        let is_new = rises && stands_alone && self.frames_since_kick > self.gap_frames;
        if is_new {
            (self.frames_since_kick, self.kick_level) = (0, 0.0);
        }
        self.kick_level = self.kick_level.max(level);
        is_new
    }

    /// The fraction of the duck that the lows call for, given the whole peak of recent hits.
    pub fn followed_fraction(&self, recent_hits: f32) -> f32 {
        let recent = self.recent_lows.level().max(WHOLE_PEAK_FRACTION * recent_hits);
        let level_db = gain_to_db((self.levels.at(0) + 1e-12) / (recent + 1e-6));
        ((level_db - FOLLOWED_DB[1]) / (FOLLOWED_DB[0] - FOLLOWED_DB[1])).clamp(0.0, 1.0)
    }
}
