//! A few seconds of what a plugin is playing, kept for Learn.

use std::convert::Infallible;

use super::block::{Block, Frame, frames_of, is_silent};
use super::measure::Rehearsal;
use super::{Audience, Learner, Lesson};
use fundament_dsp::analysis::Levels;
use fundament_params::{Id, Mode, Settings};
use fundament_signal::stream::{UnsupportedRate, check_rate};

/// Keeps all the audio that it is given, in blocks of any length.
///
/// Silence before and after a sound makes no difference, and nor does giving a mono sound as two equal channels.
#[derive(Clone, Debug)]
pub struct Recording {
    sample_rate_hz: f32,
    /// From the first sound on.
    frames: Vec<Frame>,
    silent_frames: usize,
}

impl Recording {
    /// A recording that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        Ok(Self { sample_rate_hz, frames: Vec::new(), silent_frames: 0 })
    }

    /// Hears one or two channels, and a side-chain that counts as silent where it is shorter.
    pub fn add(&mut self, channels: &[&[f32]], sidechain: &[&[f32]]) {
        for frame in frames_of(channels, sidechain) {
            self.silent_frames = if is_silent(&frame) { self.silent_frames + 1 } else { 0 };
            if self.silent_frames == 0 || !self.frames.is_empty() {
                self.frames.push(frame);
            }
        }
    }

    /// How much it has heard since the first sound.
    pub fn heard_s(&self) -> f32 {
        self.frames.len() as f32 / self.sample_rate_hz
    }

    /// How long the latest silence has lasted.
    pub fn silent_s(&self) -> f32 {
        self.silent_frames as f32 / self.sample_rate_hz
    }

    /// Chooses settings for what has been heard. It keeps to `mode` if one is given.
    pub fn learn(&self, audience: Audience, mode: Option<Mode>) -> Lesson {
        self.learn_beside(audience, mode, &Settings::default())
    }

    /// As [`Self::learn`], with figures for the lesson as [applied to](Lesson::applied_to) the present settings.
    pub fn learn_beside(&self, audience: Audience, mode: Option<Mode>, present: &Settings) -> Lesson {
        let Block { channels: [left, right], sidechain } = Block::until_silence(&self.frames);
        let learner = Learner { sample_rate_hz: self.sample_rate_hz, audience, mode, present: *present };
        let Ok(lesson) = learner.learn(|_, hear| {
            hear(&[&left, &right], &[&sidechain]);
            Ok::<_, Infallible>(())
        });
        lesson
    }

    /// The levels of what these settings make of it.
    pub fn levels_with(&self, settings: &Settings) -> Option<Levels> {
        let audio = Block::until_silence(&self.frames);
        Some(Rehearsal::of(&audio, self.sample_rate_hz, Some(settings[Id::Speaker]), settings).levels)
    }
}
