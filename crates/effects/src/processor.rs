//! The one interface through which the engine drives every effect.

use super::frame::Frame;
use super::motion::Motion;
use fundament_params::fx::Settings;
use fundament_signal::clock::Clock;

/// A tail has ended once it is 100 dB down.
pub(super) const TAIL_END_GAIN: f32 = 1e-5;

pub(super) trait Processor: Send {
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

/// How many times a sound goes round a loop of this gain, under 1, before all that has built up there has died away.
pub(super) fn trips_to_silence(loop_gain: f32) -> f32 {
    if loop_gain > 0.0 { (TAIL_END_GAIN * (1.0 - loop_gain)).ln() / loop_gain.ln() } else { 0.0 }
}
