//! Lets the sub play while the source is over `sub_threshold`, and says where a hit restarts it.

use crate::units::{flushed, frames, higher, one_pole_step};

/// Once open, the gate stays so until the level is 4 dB under the threshold: further than a low note's ripple.
const HYSTERESIS_GAIN: f32 = 0.63;
/// The level falls by less than that in half a period of 22 Hz.
const FALL_TIME_S: f32 = 0.05;
/// A hit restarts the sub if it opens the gate within this time, which is as long as a slow kick takes to swell.
const HIT_RISE_S: f32 = 0.03;

/// What the gate says of one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Cue {
    #[default]
    Closed,
    Open,
    Restart,
}

pub(super) struct Gate {
    /// This only steers an envelope, so it cannot step the sound.
    pub threshold: f32,
    fall_gain: f32,
    rise_samples: usize,
    level: f32,
    is_open: bool,
    hit_samples_left: usize,
}

impl Gate {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            threshold: 0.0,
            fall_gain: 1.0 - one_pole_step(FALL_TIME_S, rate_hz),
            rise_samples: frames(HIT_RISE_S, rate_hz),
            level: 0.0,
            is_open: false,
            hit_samples_left: 0,
        }
    }

    pub fn reset(&mut self) {
        (self.level, self.is_open, self.hit_samples_left) = Default::default();
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// The peak of what has just been played.
    pub fn level(&self) -> f32 {
        self.level
    }

    /// Writes a cue for each sample. A hit may begin at one of them.
    #[inline(always)]
    pub fn process(&mut self, samples: &[f32], hit: Option<usize>, cues: &mut [Cue]) {
        let (mut level, mut is_open, mut hit_samples_left) = (self.level, self.is_open, self.hit_samples_left);
        let closing_level = self.threshold * HYSTERESIS_GAIN;
        for (place, (sample, cue)) in samples.iter().zip(cues).enumerate() {
            level = higher(flushed(*sample).abs(), level * self.fall_gain);
            is_open = (level >= self.threshold) | (is_open & (level >= closing_level));
            *cue = if is_open { Cue::Open } else { Cue::Closed };
            if hit == Some(place) {
                hit_samples_left = self.rise_samples;
            }
            if hit_samples_left > 0 {
                (*cue, hit_samples_left) = if is_open { (Cue::Restart, 0) } else { (*cue, hit_samples_left - 1) };
            }
        }
        (self.level, self.is_open, self.hit_samples_left) = (flushed(level), is_open, hit_samples_left);
    }
}
