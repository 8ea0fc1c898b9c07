//! The low shelf behind `bass`, the leveller and the ducker.

use fearless_simd::f64x2;

use super::timing::CHUNK_FRAMES;
use crate::filter::{StereoCascade, stereo_frames};
use crate::glide::{Glide, Glides};
use crate::lanes::*;
use crate::response::sections::bass_shelf;

/// [`bass_shelf`] on up to two channels, with a gain that can move at every frame for next to nothing.
#[derive(Clone, Debug)]
pub(super) struct ShelfFilter {
    sample_rate_hz: f64,
    /// In octaves above 1 Hz.
    corner: Glides<1>,
    filter: StereoCascade<2>,
}

impl ShelfFilter {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { sample_rate_hz: sample_rate_hz.into(), corner: Glides::slow(sample_rate_hz), filter: Default::default() }
    }

    pub fn set(&mut self, corner_hz: f32) {
        self.corner.aim([corner_hz.log2()]);
    }

    pub fn reset(&mut self) {
        let corner = self.corner.settle();
        self.tune(corner);
        self.filter.reset();
    }

    /// Forgets the sound.
    pub fn forget(&mut self) {
        self.filter.reset();
    }

    pub fn is_gliding(&self) -> bool {
        self.corner.is_moving()
    }

    /// Filters these channels in place, with the fourth root of the gain for each frame. At 1 it changes no bit.
    ///
    /// If there is a `first_frame`, it starts afresh there.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channels: &mut [&mut [f32]],
        roots: &[f32],
        first_frame: Option<usize>,
    ) {
        let (mut start, [of_input, of_band, of_low]) = (0, &mut [[0.0; CHUNK_FRAMES]; 3]);
        while start < roots.len() {
            if first_frame == Some(start) {
                self.forget();
            }
            let mut end = first_frame.filter(|frame| *frame > start).unwrap_or(roots.len());
            if let Some(corner) = self.corner.advance() {
                self.tune(corner);
                end = start + 1;
            }
            let [band, low] = self.filter.band_and_low_weights();
            let weights = of_input.iter_mut().zip(of_band.iter_mut().zip(of_low.iter_mut()));
            for ((of_input, (of_band, of_low)), &root) in weights.zip(&roots[start..end]) {
                let ([flat, _], [shelf, _]) = (bass_shelf(0.0, 1.0), bass_shelf(0.0, root));
                let added = |of: usize| (shelf.band - flat.band) * band[of] + (shelf.low - flat.low) * low[of];
                (*of_input, *of_band, *of_low) = (1.0 + added(0), added(1), added(2));
            }
            let mut filter = self.filter;
            stereo_frames(
                simd,
                channels,
                start..end,
                #[inline(always)]
                |place, input| {
                    let weights = [
                        f64x2::splat(simd, of_input[place]),
                        f64x2::splat(simd, of_band[place]),
                        f64x2::splat(simd, of_low[place]),
                    ];
                    filter.process_weighted(input, weights)
                },
            );
            (self.filter, start) = (filter, end);
        }
    }

    fn tune(&mut self, [corner_octaves]: [f32; 1]) {
        let [section, _] = bass_shelf(corner_octaves.exp2(), 1.0);
        self.filter.tune([section; 2], self.sample_rate_hz);
    }
}

/// A [`ShelfFilter`] under a user's control, which is free while it is flat.
#[derive(Clone, Debug)]
pub(super) struct BassShelf {
    filter: ShelfFilter,
    root: Glide,
}

impl BassShelf {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { filter: ShelfFilter::new(sample_rate_hz), root: Glide::new(1.0, sample_rate_hz) }
    }

    pub fn set(&mut self, corner_hz: f32, root: f32) {
        self.filter.set(corner_hz);
        if root != 1.0 && self.root.rests_at(1.0) {
            self.filter.reset();
        }
        self.root.aim(root);
    }

    pub fn reset(&mut self) {
        self.filter.reset();
        self.root.settle();
    }

    /// Filters one or two channels of one length in place.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]]) {
        if !self.root.rests_at(1.0) {
            let roots = &mut [0.0; CHUNK_FRAMES][..channels[0].len()];
            self.root.fill(roots);
            self.filter.process(simd, channels, roots, None);
        }
    }
}
