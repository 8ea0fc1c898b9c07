//! The level of the side-chain's lows, which the shape `follow` goes by.

use crate::filter::{BUTTERWORTH_6_Q, Cascade, Section};
use crate::history::History;
use crate::onset::RecentPeak;
use crate::sliding_max::SlidingMax;
use crate::units::{flushed, frames, gain_to_db};

/// Steep, and under a snare's body, which lies from about 170 Hz up.
const LOW_PASS_HZ: f64 = 130.0;
/// The level is the peak of this long: half a period of 20 Hz.
const PEAK_S: f32 = 0.025;
/// `follow` ducks fully from the first level against recent hits, and not at all at the second.
const FOLLOWED_DB: [f32; 2] = [-6.0, -36.0];
/// Where no hit has had lows, they are held against this fraction of the hits' whole peak, so that hats duck nothing.
const WHOLE_PEAK_FRACTION: f32 = 0.25;

pub(super) struct Lows {
    low_pass: Cascade<3>,
    peak: SlidingMax,
    levels: History,
    recent: RecentPeak,
}

impl Lows {
    pub fn new(max_age_frames: usize, sample_rate_hz: f32) -> Self {
        Self {
            low_pass: Cascade::new(BUTTERWORTH_6_Q.map(|q| Section::low_pass(LOW_PASS_HZ, q)), sample_rate_hz.into()),
            peak: SlidingMax::new(frames(PEAK_S, sample_rate_hz)),
            levels: History::for_spans(max_age_frames + 1, 0),
            recent: RecentPeak::new(sample_rate_hz),
        }
    }

    pub fn reset(&mut self) {
        self.low_pass.reset();
        self.peak.reset();
        self.levels.reset();
        self.recent.reset();
    }

    #[inline]
    pub fn hear(&mut self, sample: f32) {
        let level = self.peak.push(flushed(self.low_pass.process(sample.into()) as f32).abs());
        self.levels.push(level);
        self.recent.advance(level);
    }

    /// The fraction of the duck that the lows of this age call for, given the whole peak of recent hits.
    pub fn followed_fraction(&self, age_frames: usize, recent_hits: f32) -> f32 {
        let recent = self.recent.level().max(WHOLE_PEAK_FRACTION * recent_hits);
        let level_db = gain_to_db((self.levels.at(age_frames) + 1e-12) / (recent + 1e-6));
        ((level_db - FOLLOWED_DB[1]) / (FOLLOWED_DB[0] - FOLLOWED_DB[1])).clamp(0.0, 1.0)
    }
}
