//! The fade to silence and back that hides a change of latency.

use crate::glide::Glide;
use crate::units::frames;

/// About that of any control, so that the fade makes no click.
const FADE_POLE_S: f32 = 0.0032;
/// By now the fade is 72 dB down.
const FADE_OUT_S: f32 = 0.048;
/// The stages restart on an edge, which has left the limiter's look-ahead by now.
const PAUSE_S: f32 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Playing,
    FadingOut { frames_left: usize },
    Pausing { frames_left: usize },
}

pub(super) struct ModeChange {
    fade_out_frames: usize,
    pause_frames: usize,
    step: Step,
    gain: Glide,
}

impl ModeChange {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            fade_out_frames: frames(FADE_OUT_S, sample_rate_hz),
            pause_frames: frames(PAUSE_S, sample_rate_hz),
            step: Step::Playing,
            gain: Glide::with_time(1.0, FADE_POLE_S, sample_rate_hz),
        }
    }

    pub fn reset(&mut self) {
        self.step = Step::Playing;
        self.gain.restart(1.0, 1.0);
    }

    /// Starts a change, or calls off one that is no longer wanted.
    pub fn set(&mut self, is_wanted: bool) {
        match (self.step, is_wanted) {
            (Step::Playing | Step::Pausing { .. }, true) => {
                self.step = Step::FadingOut { frames_left: self.fade_out_frames }
            }
            (Step::FadingOut { .. }, false) => self.step = Step::Pausing { frames_left: self.pause_frames },
            _ => {}
        }
        self.gain.aim((self.step == Step::Playing).into());
    }

    /// The engine ends its chunk there, so that each step falls on the same frame at any block size.
    pub fn frames_to_next_step(&self) -> usize {
        match self.step {
            Step::Playing => usize::MAX,
            Step::FadingOut { frames_left } | Step::Pausing { frames_left } => frames_left,
        }
    }

    #[inline(always)]
    pub fn fade(&mut self, channels: &mut [&mut [f32]]) {
        self.gain.scale(channels);
    }

    /// Counts off frames that have been faded. Returns whether the mode has to change now.
    pub fn advance(&mut self, frames: usize) -> bool {
        let (Step::FadingOut { frames_left } | Step::Pausing { frames_left }) = &mut self.step else { return false };
        *frames_left -= frames;
        match self.step {
            Step::FadingOut { frames_left: 0 } => {
                self.step = Step::Pausing { frames_left: self.pause_frames };
                self.gain.settle();
                return true;
            }
            Step::Pausing { frames_left: 0 } => {
                self.step = Step::Playing;
                self.gain.aim(1.0);
            }
            _ => {}
        }
        false
    }
}
