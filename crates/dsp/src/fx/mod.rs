//! Fundament FX: a biquad with a limiter in its loop, and the classic delay, modulation and phase-vocoder effects.
//!
//! The names mirror those at the crate's root: [`Engine`], [`Id`] and [`Settings`].

mod effects;
mod engine;
mod frame;
mod line;
mod motion;
mod paths;
mod processor;
pub mod response;
mod split;
mod table;
mod tempo;
mod vocoder;

pub use crate::timeline::DEFAULT_TEMPO_BPM;
pub use effects::biquad::Coefficients;
pub use engine::{Engine, Taps, latency_frames};
pub use motion::Motion;
pub use table::{BiquadType, Division, Effect, Id, Settings, WahSource};
pub use vocoder::stretch::{STRETCH_RATIOS, StretchError, Stretcher};
