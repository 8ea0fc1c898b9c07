//! Fundament FX: a biquad with a limiter in its loop, and the classic delay, modulation and phase-vocoder effects.
//!
//! The names mirror those at the crate's root: [`Engine`], [`Id`] and [`Settings`].

mod effects;
mod engine;
mod line;
pub mod response;
mod split;
mod table;
mod tempo;
mod vocoder;

pub use crate::clock::DEFAULT_TEMPO_BPM;
pub use effects::biquad::Coefficients;
pub use engine::{Engine, Motion, Taps, latency_frames};
pub use table::{BiquadType, Division, Effect, Id, WahSource};
pub use vocoder::stretch::{STRETCH_RATIOS, StretchError, Stretcher};

/// A value for each of Fundament FX's parameters.
pub type Settings = crate::params::Values<Id>;

/// One sample of the left channel and one of the right. A mono signal fills both.
type Frame = [f32; 2];

/// A value for the left side (0) and one for the right (1). Unlike `array::map` it is always inlined, which saves a
/// quarter of the time in the loops that run for every frame.
#[inline(always)]
fn per_side<T>(mut value: impl FnMut(usize) -> T) -> [T; 2] {
    [value(0), value(1)]
}

/// A sample beyond this, 60 dB over full scale, is a fault upstream and no sound.
const LOUDEST: f32 = 1e3;
/// A sample under this is dropped long before it could turn subnormal, and slow.
const QUIETEST: f32 = 1e-20;

/// The sample, or silence if it is not a number or is absurdly large or small.
#[inline]
fn sanitized(sample: f32) -> f32 {
    if (QUIETEST..=LOUDEST).contains(&sample.abs()) { sample } else { 0.0 }
}
