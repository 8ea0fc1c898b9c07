//! Finds any hit in the side-chain, whatever its level.

use crate::onset::{Background, RecentPeak};
use crate::units::{flushed, frames, one_pole_step};

/// A hit stands this far, 8 dB, over the peak of the stretch before it. Noise never does.
const HIT_RATIO: f32 = 2.5;
pub(super) const BACKGROUND_S: f32 = 0.06;
/// It has this long to rise before it counts as its own background.
const RISE_S: f32 = 0.01;
/// That is judged above 200 Hz or so, which tells a kick's attack from its own long tail, and from rumble.
const EMPHASIS_TIME_S: f32 = 0.0008;
/// What stays 20 dB under recent hits is bleed, and under −80 dBFS it is silence.
const BLEED_FRACTION: f32 = 0.1;
const MIN_LEVEL: f32 = 1e-4;
/// A hit lasts until it has gone this long without a new peak.
const HIT_S: f32 = 0.028;

pub(super) struct HitDetector {
    emphasis_step: f32,
    hold_frames: usize,
    lows: f32,
    background: Background,
    pub recent: RecentPeak,
    hit_peak: f32,
    hold_left: usize,
}

impl HitDetector {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            emphasis_step: one_pole_step(EMPHASIS_TIME_S, sample_rate_hz),
            hold_frames: frames(HIT_S, sample_rate_hz),
            lows: 0.0,
            background: Background::new(BACKGROUND_S, RISE_S, sample_rate_hz),
            recent: RecentPeak::new(sample_rate_hz),
            hit_peak: 0.0,
            hold_left: 0,
        }
    }

    pub fn reset(&mut self) {
        self.background.reset();
        self.recent.reset();
        (self.lows, self.hit_peak, self.hold_left) = (0.0, 0.0, 0);
    }

    /// The age of the newest peak of the hit that is under way, if one is.
    #[inline]
    pub fn peak_age_frames(&mut self, sample: f32, is_deaf: bool) -> Option<usize> {
        let (level, highs) = (sample.abs(), sample - self.lows);
        self.lows = flushed(self.lows + self.emphasis_step * highs);
        let stands_out = highs.abs() > HIT_RATIO * self.background.behind(highs.abs());
        let starts = stands_out && level > (BLEED_FRACTION * self.recent.level()).max(MIN_LEVEL) && !is_deaf;
        if self.hold_left == 0 {
            self.hit_peak = 0.0;
        }
        let rises = starts || (self.hold_left > 0 && level > self.hit_peak);
        if rises {
            (self.hit_peak, self.hold_left) = (self.hit_peak.max(level), self.hold_frames);
        }
        self.recent.advance(if rises { level } else { 0.0 });
        self.hold_left = self.hold_left.saturating_sub(1);
        (self.hold_left > 0).then(|| self.hold_frames - self.hold_left)
    }
}
