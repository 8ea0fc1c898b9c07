//! Fundament FX: a biquad with a limiter in its loop, and the classic delay, modulation and phase-vocoder effects.

mod effects;
mod engine;
mod frame;
mod line;
mod motion;
mod paths;
mod processor;
pub mod response;
mod split;
mod tempo;
mod vocoder;

pub use effects::biquad::Coefficients;
pub use engine::{Engine, Taps, latency_frames};
pub use fundament_params::fx::{BiquadType, Division, Effect, Id, Settings, WahSource};
pub use motion::Motion;
pub use vocoder::stretch::{STRETCH_RATIOS, StretchError, Stretcher};
