//! Finds the start of a hit at any level.

use fundament_tracker::RISE_S;

use crate::history::History;
use crate::sliding_max::SlidingMax;
use crate::units::frames;

/// Compares each sample with the peak of a stretch that ended a moment before.
#[derive(Clone)]
pub(crate) struct Background {
    peak: SlidingMax,
    waiting: History,
    rise_frames: usize,
}

impl Background {
    pub fn new(stretch_s: f32, sample_rate_hz: f32) -> Self {
        let rise_frames = frames(RISE_S, sample_rate_hz);
        let peak = SlidingMax::new(frames(stretch_s, sample_rate_hz));
        Self { peak, waiting: History::for_spans(rise_frames + 1, 0), rise_frames }
    }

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
