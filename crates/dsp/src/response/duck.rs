//! The shape of a duck, and the shelf that it acts through.

use std::f32::consts::LN_10;

use crate::params::{Id, Settings};

/// The attack has three poles of this time constant, and starts early by as long as they take.
pub(crate) const ATTACK_POLE_S: f32 = 0.001;
pub(crate) const ATTACK_S: f32 = 0.008;
/// Every hit stays fully down for this long.
pub(crate) const MIN_HOLD_S: f32 = 0.02;
/// The shelf lies this far above the top of the lows, so that they are ducked by the whole amount.
const SHELF_RATIO: f32 = 1.5;

/// How long after a hit the release begins.
pub fn duck_hold_s(settings: &Settings) -> f32 {
    (settings[Id::DuckHold] / 1000.0).max(MIN_HOLD_S)
}

/// The time constant of the release. `duck_release` is the time to let go of nine tenths of the decibels.
pub(crate) fn release_time_s(settings: &Settings) -> f32 {
    settings[Id::DuckRelease] / 1000.0 / LN_10
}

pub(crate) fn shelf_hz(settings: &Settings) -> f32 {
    SHELF_RATIO * settings.duck_top_hz()
}

/// The fraction of `duck` that is in force this long after a hit, with the shape `hit`.
pub fn duck_share(settings: &Settings, time_s: f32) -> f32 {
    let poles = (time_s + ATTACK_S).max(0.0) / ATTACK_POLE_S;
    let attack = 1.0 - (-poles).exp() * (1.0 + poles + poles * poles / 2.0);
    // The release passes the attack's poles too.
    let released_s = (time_s - duck_hold_s(settings) - 3.0 * ATTACK_POLE_S).max(0.0);
    attack * (-released_s / release_time_s(settings)).exp()
}
