//! `duck_carve`: ducks each band only as far as the side-chain is loud in it.
//!
//! A shelf at each edge takes the level from one band's to the next's, so equal bands are exactly flat.

use fearless_simd::f64x4;

use super::loudness::CarveLoudness;
use crate::filter::ParallelCascade;
use crate::glide::{Glide, Glides};
use crate::lanes::*;
use crate::params::{Id, Settings};
use crate::response::duck::{CARVE_BANDS, band_hz, carving_shelf, lowness};
use crate::units::small_db_to_gain;

/// How many decibels the lows and the rest of a signal would be ducked by, if nothing were carved.
pub(super) type Depths = [f32; 2];

pub(super) struct Carve {
    /// The fraction of the duck that is carved.
    pub fraction: Glide,
    lowness: Glides<CARVE_BANDS>,
    loudness: CarveLoudness,
    /// Their lanes are the original's two channels, the harmonics and the sub.
    shelves: [ParallelCascade<4, 1>; CARVE_BANDS - 1],
}

impl Carve {
    pub fn new(sample_rate_hz: f32) -> Self {
        let shelf = |band: usize| {
            let mut shelf = ParallelCascade::default();
            shelf.tune([carving_shelf(band_hz(band as f32 + 0.5), 1.0)], sample_rate_hz.into());
            shelf
        };
        Self {
            fraction: Glide::new(0.0, sample_rate_hz),
            lowness: Glides::slow(sample_rate_hz),
            loudness: CarveLoudness::new(sample_rate_hz),
            shelves: std::array::from_fn(shelf),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.lowness.aim(lowness(settings));
        if self.is_out() && settings[Id::DuckCarve] > 0.0 {
            self.reset();
        }
        self.fraction.aim(settings[Id::DuckCarve] / 100.0);
    }

    pub fn reset(&mut self) {
        self.fraction.settle();
        self.lowness.settle();
        self.loudness.reset();
        self.shelves.iter_mut().for_each(ParallelCascade::reset);
    }

    pub fn is_out(&self) -> bool {
        self.fraction.rests_at(0.0)
    }

    /// Hears the side-chain while there is no sound to carve.
    pub fn pass_silence(&mut self, sidechain: &[f32]) {
        self.loudness.hear(sidechain);
    }

    /// Carves these frames. For each, `depths` gives those of the original, the harmonics and the sub.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        sidechain: &[f32],
        original: &mut [&mut [f32]],
        [harmonics, sub]: [&mut [f32]; 2],
        depths: impl Fn(usize) -> [Depths; 3],
    ) {
        let right = original.len() - 1;
        for (frame, key) in sidechain.iter().enumerate() {
            self.loudness.next(simd, *key);
            self.lowness.advance();
            let (lowness, loudness, mut roots) =
                (self.lowness.values(), self.loudness.bands(), [[0.0; CARVE_BANDS]; 3]);
            for (roots, [lows_db, upper_db]) in roots.iter_mut().zip(depths(frame)) {
                let mut levels_db = [0.0; CARVE_BANDS + 1];
                for band in 0..CARVE_BANDS {
                    levels_db[band] = -loudness[band] * (upper_db + (lows_db - upper_db) * lowness[band]);
                }
                for band in 0..CARVE_BANDS {
                    roots[band] = small_db_to_gain((levels_db[band] - levels_db[band + 1]) / 2.0);
                }
            }
            let root_of = |band: usize| f64x4::from_slice(simd, &[0, 0, 1, 2].map(|part| f64::from(roots[part][band])));
            let samples = [original[0][frame], original[right][frame], harmonics[frame], sub[frame]];
            let top_root = root_of(CARVE_BANDS - 1);
            let mut signal = f64x4::from_slice(simd, &samples.map(f64::from)) * top_root * top_root;
            for (band, shelf) in self.shelves.iter_mut().enumerate() {
                let ([of_band, of_low], root) = (shelf.band_and_low_weights(), root_of(band));
                let (band_change, low_change) = ((root - 1.0) * carving_shelf(0.0, 1.0).band, root * root - 1.0);
                let added = |of: usize| band_change * of_band[of] + low_change * of_low[of];
                signal = shelf.process_weighted(signal, [added(0) + 1.0, added(1), added(2)]);
            }
            [original[0][frame], original[right][frame], harmonics[frame], sub[frame]] =
                signal.to_array().map(|sample| sample as f32);
        }
    }
}
