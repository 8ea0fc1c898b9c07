//! The original's way to the sum: `mono_below`, `bass` and `dry`.

use super::shelf::BassShelf;
use super::timing::CHUNK_FRAMES;
use crate::filter::Stage;
use crate::glide::Glide;
use crate::lanes::Simd;
use crate::params::{Id, Settings};
use crate::response::sections::{high_pass_4, shelf_root};
use crate::units::level_to_gain;

pub(super) struct Original {
    side_filter: Stage<1, 2>,
    side_corner_hz: f32,
    shelf: BassShelf,
    gain: Glide,
}

impl Original {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            side_filter: Stage::new(|[octaves]| high_pass_4(octaves.exp2()), sample_rate_hz),
            side_corner_hz: 1.0,
            shelf: BassShelf::new(sample_rate_hz),
            gain: Glide::new(1.0, sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        // At `off` the filter fades out where it stands.
        if settings.is_on(Id::MonoBelow) {
            self.side_corner_hz = settings[Id::MonoBelow];
        }
        self.side_filter.set(settings.is_on(Id::MonoBelow), [self.side_corner_hz.log2()]);
        self.shelf.set(settings[Id::Cutoff], shelf_root(settings));
        self.gain.aim(level_to_gain(settings[Id::Dry]));
    }

    pub fn reset(&mut self) {
        self.side_filter.reset();
        self.shelf.reset();
        self.gain.settle();
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]]) {
        if let [left, right] = channels
            && !self.side_filter.is_out()
        {
            let side = |left: f32, right: f32| (left - right) / 2.0;
            let kept = &mut [0.0; CHUNK_FRAMES][..left.len()];
            kept.iter_mut().zip(left.iter().zip(right.iter())).for_each(|(kept, (l, r))| *kept = side(*l, *r));
            self.side_filter.process(&mut [kept]);
            for (kept, (left, right)) in kept.iter().zip(left.iter_mut().zip(right.iter_mut())) {
                let removed = side(*left, *right) - kept;
                (*left, *right) = (*left - removed, *right + removed);
            }
        }
        self.shelf.process(simd, channels);
        self.gain.scale(channels);
    }
}
