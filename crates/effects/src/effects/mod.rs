//! The effects in the time domain, and the making of any effect.

pub(super) mod biquad;
pub(super) mod echo;
pub(super) mod limiter;
pub(super) mod swept;
pub(super) mod wah;

use super::processor::Processor;
use super::vocoder::{pitch::Pitch, robot::Robot};
use fundament_params::fx::Effect;
use fundament_signal::stream::Layout;

pub(super) fn processor(effect: Effect, sample_rate_hz: f32, layout: Layout) -> Box<dyn Processor> {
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
