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

    /// Filters these channels in place, with the fourth root of the gain for each frame. At 1 it changes no bit.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]], roots: &[f32]) {
        let mut start = 0;
        while start < roots.len() {
            let mut end = roots.len();
            if let Some(corner) = self.corner.advance() {
                self.tune(corner);
                end = start + 1;
            }
            let (mut filter, roots) = (self.filter, &roots[start..end]);
            stereo_frames(
                simd,
                channels,
                start..end,
                #[inline(always)]
                |place, input| {
                    let ([flat, _], [shelf, _]) = (bass_shelf(0.0, 1.0), bass_shelf(0.0, roots[place]));
                    filter.boost(
                        input,
                        [f64x2::splat(simd, shelf.band - flat.band), f64x2::splat(simd, shelf.low - flat.low)],
                    )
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
            self.filter.process(simd, channels, roots);
        }
    }
}
