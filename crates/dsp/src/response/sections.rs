//! The filter sections that the engine's stages are made of.

use std::f64::consts::SQRT_2;

use crate::filter::{BUTTERWORTH_4_Q, BUTTERWORTH_6_Q, BUTTERWORTH_Q, Section};
use crate::params::{Id, Settings};
use crate::units::level_to_gain;

/// The small speaker: a fourth-order Butterworth high-pass.
pub fn speaker(speaker_hz: f32) -> [Section; 2] {
    high_pass_4(speaker_hz)
}

/// A fourth-order Butterworth high-pass.
pub fn high_pass_4(corner_hz: f32) -> [Section; 2] {
    BUTTERWORTH_4_Q.map(|q| Section::high_pass(corner_hz.into(), q))
}

/// A fourth-order Butterworth low-pass.
pub fn low_pass_4(corner_hz: f32) -> [Section; 2] {
    BUTTERWORTH_4_Q.map(|q| Section::low_pass(corner_hz.into(), q))
}

/// The fourth root of the `bass` gain. The shelf is smooth in it all the way to `off`, so this is what glides.
pub(crate) fn shelf_root(settings: &Settings) -> f32 {
    level_to_gain(settings[Id::Bass]).sqrt().sqrt()
}

/// A shelf with a gain of `root⁴` below the corner: flat at 1, and a Linkwitz-Riley high-pass at 0.
pub(crate) fn bass_shelf(corner_hz: f32, root: f32) -> [Section; 2] {
    let root = f64::from(root);
    [Section { corner_hz: corner_hz.into(), q: BUTTERWORTH_Q, high: 1.0, band: SQRT_2 * root, low: root * root }; 2]
}

/// A second-order high-pass and a sixth-order Butterworth low-pass.
pub(crate) fn sub([floor_hz, top_hz]: [f32; 2]) -> [Section; 4] {
    let [first, second, third] = BUTTERWORTH_6_Q.map(|q| Section::low_pass(top_hz.into(), q));
    [Section::high_pass(floor_hz.into(), BUTTERWORTH_Q), first, second, third]
}

pub(crate) fn res([corner_hz, q]: [f32; 2]) -> [Section; 1] {
    [Section::high_pass(corner_hz.into(), q.into())]
}
