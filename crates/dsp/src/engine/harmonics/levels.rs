//! The level controls that every generator obeys.

use crate::params::Id;

/// The trims, from the 2nd harmonic's up.
pub(super) const TRIMS: [Id; 8] = [Id::H2, Id::H3, Id::H4, Id::H5, Id::H6, Id::H7, Id::H8, Id::HUpper];
/// `dynamics` adds 12 dB at most.
const MAX_DYNAMICS_GAIN: f32 = 3.981;

/// The gain that makes the harmonics move by `slope` decibels for each that the bass moves from `reference`.
#[inline(always)]
pub(super) fn dynamics_gain(amplitude: f32, reference: f32, slope: f32) -> f32 {
    if slope == 1.0 { 1.0 } else { ((amplitude + 1e-12) / reference).powf(slope - 1.0).min(MAX_DYNAMICS_GAIN) }
}
