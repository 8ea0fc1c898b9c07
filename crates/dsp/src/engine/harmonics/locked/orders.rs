//! How a note's harmonics lie in vectors, and the phases that they start from.

use num_complex::Complex32;

use crate::lanes::*;

/// The harmonics from the 2nd on lie in this many groups of lanes.
pub(super) const GROUPS: usize = 4;
/// This takes a 20 Hz note up to where a phone plays.
pub(super) const HIGHEST_ORDER: f32 = 32.0;

/// The phase of each harmonic from the 2nd on, against a cosine fundamental. They come from a numerical search for the
/// lowest peak of the sum, over notes from 0.08 to 0.8 of `speaker` with the harmonics 6 and 1 dB under the note.
const LOW_PEAK_PHASES_RAD: [f32; GROUPS * LANES] = [
    2.51, 2.42, -0.25, 0.15, 2.72, 3.11, -0.77, -1.59, 2.64, 1.27, 0.0, 1.9, -2.79, -1.84, -0.31, 0.2, 2.16, 3.06,
    -2.02, 1.65, 1.22, -0.48, -1.37, -3.0, 2.26, 1.12, -1.9, -2.05, 0.52, 0.25, 2.64, 0.0,
];

pub(super) fn low_peak_phases<S: Simd>(simd: S) -> [ComplexLanes<S>; GROUPS] {
    std::array::from_fn(|group| {
        ComplexLanes::from_fn(simd, |lane| Complex32::cis(LOW_PEAK_PHASES_RAD[group * LANES + lane]))
    })
}

#[inline(always)]
pub(super) fn orders<S: Simd>(simd: S, group: usize) -> Lanes<S> {
    counting(simd, (2 + group * LANES) as f32)
}

/// How many groups it takes to hold every harmonic that is over this level.
#[inline(always)]
pub(super) fn groups_above<S: Simd>(levels: &[Lanes<S>], level: f32) -> usize {
    let mut groups = levels.len();
    while groups > 0 && levels[groups - 1].simd_le(level).all_true() {
        groups -= 1;
    }
    groups
}
