//! The candidate pitches, and a row of numbers with one for each.

use fundament_signal::lanes::*;

/// How many candidates lie in an octave. The network places a note between them.
pub const PER_OCTAVE: usize = 16;
/// Five octaves, from under the lowest key of a piano to over 600 Hz.
pub const PITCHES: usize = 5 * PER_OCTAVE;
const LOWEST_HZ: f32 = 21.0;
/// How many vectors a row fills.
pub const VECTORS: usize = PITCHES / LANES;

/// The pitch at a place among the candidates.
#[inline]
pub fn hz_at(place: f32) -> f32 {
    LOWEST_HZ * (place / PER_OCTAVE as f32).exp2()
}

/// The place of a pitch among the candidates.
#[inline]
pub fn place_of(hz: f32) -> f32 {
    PER_OCTAVE as f32 * (hz / LOWEST_HZ).log2()
}

/// One number for each candidate, from the lowest up.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Row(pub [f32; PITCHES]);

impl Default for Row {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Row {
    /// All zeros.
    pub const ZERO: Self = Self([0.0; PITCHES]);

    /// One of its [`VECTORS`].
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, index: usize) -> Lanes<S> {
        load(simd, &self.0[index * LANES..])
    }

    /// Replaces one of its [`VECTORS`].
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, index: usize, values: Lanes<S>) {
        values.store_slice(&mut self.0[index * LANES..][..LANES]);
    }

    /// Takes for each candidate what `other` has so many places higher, or zero beyond its ends.
    #[inline(always)]
    pub fn copy_shifted(&mut self, other: &Self, places: isize) {
        let (gap, kept) = (places.unsigned_abs(), PITCHES - places.unsigned_abs());
        *self = Self::ZERO;
        if places > 0 {
            self.0[..kept].copy_from_slice(&other.0[gap..]);
        } else {
            self.0[gap..].copy_from_slice(&other.0[..kept]);
        }
    }
}
