//! Finds any hit in the side-chain, whatever its level.

use crate::onset::Background;
use crate::response::duck::{ATTACK_S, MIN_HOLD_S};
use crate::units::{flushed, frames, one_pole_step};

/// A hit stands this far, 8 dB, over the peak of the stretch before it. Noise never does.
const HIT_RATIO: f32 = 2.5;
pub(super) const BACKGROUND_S: f32 = 0.06;
/// That is judged above 200 Hz or so, which tells a kick's attack from its own long tail, and from rumble.
const EMPHASIS_TIME_S: f32 = 0.0008;
/// What stays 20 dB under recent hits is bleed, and under −80 dBFS it is silence.
const BLEED_FRACTION: f32 = 0.1;
const MIN_LEVEL: f32 = 1e-4;
/// Hits are recent for this long; then their level falls by 9 dB a second.
const RECENT_S: f32 = 4.0;
const FORGETTING_TIME_S: f32 = 1.0;

/// The level of the loudest recent hits.
pub(super) struct RecentPeak {
    forgetting_step: f32,
    recent_frames: usize,
    level: f32,
    frames_left: usize,
}

impl RecentPeak {
    pub fn new(sample_rate_hz: f32) -> Self {
        let forgetting_step = one_pole_step(FORGETTING_TIME_S, sample_rate_hz);
        Self { forgetting_step, recent_frames: frames(RECENT_S, sample_rate_hz), level: 0.0, frames_left: 0 }
    }

    pub fn reset(&mut self) {
        (self.level, self.frames_left) = (0.0, 0);
    }

    pub fn level(&self) -> f32 {
        self.level
    }

    /// Whether a level is more than bleed or silence.
    pub fn is_matched_by(&self, level: f32) -> bool {
        level > (BLEED_FRACTION * self.level).max(MIN_LEVEL)
    }

    /// Takes one frame's level, which is zero between hits.
    #[inline]
    pub fn advance(&mut self, level: f32) {
        // A full-scale peak stands for anything louder, so that one wild sample cannot deafen it.
        self.level = self.level.max(level.min(1.0));
        if level > self.level / 2.0 {
            self.frames_left = self.recent_frames;
        }
        match self.frames_left.checked_sub(1) {
            Some(left) => self.frames_left = left,
            None => self.level = flushed(self.level * (1.0 - self.forgetting_step)),
        }
    }
}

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
            hold_frames: frames(MIN_HOLD_S + ATTACK_S, sample_rate_hz),
            lows: 0.0,
            background: Background::new(BACKGROUND_S, sample_rate_hz),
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

    /// Whether a hit is under way. It lasts until it has gone the shortest hold without a new peak.
    #[inline]
    pub fn is_in_hit(&mut self, sample: f32, is_deaf: bool) -> bool {
        let (level, highs) = (sample.abs(), sample - self.lows);
        self.lows = flushed(self.lows + self.emphasis_step * highs);
        let stands_out = highs.abs() > HIT_RATIO * self.background.behind(highs.abs());
        let starts = stands_out && self.recent.is_matched_by(level) && !is_deaf;
        if self.hold_left == 0 {
            self.hit_peak = 0.0;
        }
        let rises = starts || (self.hold_left > 0 && level > self.hit_peak);
        if rises {
            (self.hit_peak, self.hold_left) = (self.hit_peak.max(level), self.hold_frames);
        }
        self.recent.advance(if rises { level } else { 0.0 });
        self.hold_left = self.hold_left.saturating_sub(1);
        self.hold_left > 0
    }
}
