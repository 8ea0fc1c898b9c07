//! What a hit has to stand out from, at any level.

use crate::history::History;
use crate::sliding_max::SlidingMax;
use crate::units::{flushed, frames, one_pole_step};

/// Hits are recent for this long; then their level falls by 9 dB a second.
const RECENT_S: f32 = 4.0;
const FORGETTING_TIME_S: f32 = 1.0;

/// Compares each sample with the peak of a stretch that ended a moment before.
#[derive(Clone)]
pub struct Background {
    peak: SlidingMax,
    waiting: History,
    rise_frames: usize,
}

impl Background {
    /// A hit has `rise_s` to rise before it counts as its own background.
    pub fn new(stretch_s: f32, rise_s: f32, sample_rate_hz: f32) -> Self {
        let rise_frames = frames(rise_s, sample_rate_hz);
        let peak = SlidingMax::new(frames(stretch_s, sample_rate_hz));
        Self { peak, waiting: History::for_spans(rise_frames + 1, 0), rise_frames }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.peak.reset();
        self.waiting.reset();
    }

    /// Takes a sample's magnitude, and returns the peak that it has to stand out from.
    #[inline]
    pub fn behind(&mut self, magnitude: f32) -> f32 {
        self.waiting.push(self.peak.push(magnitude));
        self.waiting.at(self.rise_frames)
    }
}

/// The level of the loudest recent hits.
#[derive(Clone)]
pub struct RecentPeak {
    forgetting_step: f32,
    recent_frames: usize,
    level: f32,
    frames_left: usize,
}

impl RecentPeak {
    /// One that has heard no hit.
    pub fn new(sample_rate_hz: f32) -> Self {
        let forgetting_step = one_pole_step(FORGETTING_TIME_S, sample_rate_hz);
        Self { forgetting_step, recent_frames: frames(RECENT_S, sample_rate_hz), level: 0.0, frames_left: 0 }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        (self.level, self.frames_left) = (0.0, 0);
    }

    /// The level, which is at most full scale.
    #[inline]
    pub fn level(&self) -> f32 {
        self.level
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
