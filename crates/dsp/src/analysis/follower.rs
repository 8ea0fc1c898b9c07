//! The tracker for an analysis, which can look as far ahead as it likes.

use fundament_tracker::{Heard, Tracker};

use crate::engine::Timing;
use crate::params::Mode;
use crate::resample::tick_frames;
use crate::units::{flushed, one_pole_step};

/// A DC offset would make a low note unsure, so it is taken out with this time constant.
const OFFSET_TIME_S: f32 = 0.05;

/// Follows a source in steps of one tick.
#[derive(Clone)]
pub struct Follower {
    tracker: Tracker,
    offset: f32,
    offset_step: f32,
    centred: Vec<f32>,
    /// The length of a step.
    pub step_frames: usize,
    /// What is heard belongs to the step that was given this many before.
    pub lag_steps: usize,
}

impl Follower {
    /// One that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Self {
        let step_frames = tick_frames(sample_rate_hz);
        let lead_frames = Timing::new(Mode::Poly, sample_rate_hz).lead_frames.next_multiple_of(step_frames);
        let mut tracker = Tracker::new(sample_rate_hz, step_frames, lead_frames);
        tracker.reset(lead_frames);
        let (offset_step, centred) = (one_pole_step(OFFSET_TIME_S, sample_rate_hz), Vec::with_capacity(step_frames));
        Self { tracker, offset: 0.0, offset_step, centred, step_frames, lag_steps: lead_frames / step_frames }
    }

    /// Hears one step, and also returns the frame in it at which a hit starts.
    pub fn hear(&mut self, step: &[f32]) -> (Heard, Option<usize>) {
        self.centred.clear();
        self.centred.extend(step.iter().map(|sample| {
            self.offset = flushed(self.offset + self.offset_step * (sample - self.offset));
            sample - self.offset
        }));
        self.tracker.hear(&self.centred);
        self.tracker.ticks().last().map_or_else(Default::default, |tick| (tick.note, tick.coming_hit))
    }
}
