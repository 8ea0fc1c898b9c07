//! The effects, behind the one interface that the engine drives.

pub(super) mod biquad;
pub(super) mod echo;
pub(super) mod limiter;
pub(super) mod swept;
pub(super) mod wah;

use super::vocoder::{pitch::Pitch, robot::Robot};
use super::{Effect, Frame, Motion, Settings};
use crate::clock::Clock;
use crate::engine::Layout;

/// A tail has ended once it is 100 dB down.
const TAIL_END_GAIN: f32 = 1e-5;

pub(super) trait Stage: Send {
    /// Starts towards these settings at this tempo.
    fn aim(&mut self, settings: &Settings, clock: &Clock);

    /// Forgets the past, and lands on the settings last aimed at.
    fn restart(&mut self, clock: &Clock);

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame;

    /// How long it can sound after its input has stopped, beyond its latency.
    fn tail_s(&self, settings: &Settings, clock: &Clock) -> f32;

    fn motion(&self) -> Motion {
        Motion::default()
    }
}

pub(super) fn stage(effect: Effect, sample_rate_hz: f32, layout: Layout) -> Box<dyn Stage> {
    match effect {
        Effect::Biquad => Box::new(biquad::Biquad::new(sample_rate_hz)),
        Effect::Delay | Effect::Echo => Box::new(echo::Echo::new(effect, sample_rate_hz, layout)),
        Effect::Flanger | Effect::Chorus | Effect::Vibrato | Effect::Tremolo | Effect::Pan | Effect::Rotary => {
            Box::new(swept::Swept::new(effect, sample_rate_hz))
        }
        Effect::Wah | Effect::AutoWah => Box::new(wah::Wah::new(effect, sample_rate_hz)),
        Effect::Pitch => Box::new(Pitch::new(sample_rate_hz, layout)),
        Effect::Robot => Box::new(Robot::new(sample_rate_hz, layout)),
    }
}

/// How many times a sound goes round a loop of this gain, under 1, before all that has built up there has died away.
fn trips_to_silence(loop_gain: f32) -> f32 {
    if loop_gain > 0.0 { (TAIL_END_GAIN * (1.0 - loop_gain)).ln() / loop_gain.ln() } else { 0.0 }
}
