//! The low shelf behind `bass`, the leveller and the ducker.

use crate::filter::Svf;
use crate::glide::{Glide, Glides};
use crate::response::bass_shelf;

/// [`bass_shelf`] on up to two channels, with a gain that can move at every frame for next to nothing.
#[derive(Clone, Debug)]
pub(super) struct ShelfFilter {
    sample_rate_hz: f64,
    /// In octaves above 1 Hz.
    corner: Glides<1>,
    channels: [[Svf; 2]; 2],
}

impl ShelfFilter {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz: sample_rate_hz.into(),
            corner: Glides::slow(sample_rate_hz),
            channels: Default::default(),
        }
    }

    pub fn set(&mut self, corner_hz: f32) {
        self.corner.aim([corner_hz.log2()]);
    }

    pub fn reset(&mut self) {
        let corner = self.corner.settle();
        self.tune(corner);
        self.channels.as_flattened_mut().iter_mut().for_each(Svf::reset);
    }

    /// Filters one frame of these channels in place. At a `root` of 1 it changes no bit.
    #[inline]
    pub fn process(&mut self, channels: &mut [&mut [f32]], frame: usize, root: f32) {
        if let Some(corner) = self.corner.advance() {
            self.tune(corner);
        }
        let ([flat, _], [shelf, _]) = (bass_shelf(0.0, 1.0), bass_shelf(0.0, root));
        for (channel, filters) in channels.iter_mut().zip(&mut self.channels) {
            channel[frame] = filters.iter_mut().fold(f64::from(channel[frame]), |sample, filter| {
                let [band, low] = filter.split(sample);
                sample + (shelf.band - flat.band) * band + (shelf.low - flat.low) * low
            }) as f32;
        }
    }

    fn tune(&mut self, [corner_octaves]: [f32; 1]) {
        let [section, _] = bass_shelf(corner_octaves.exp2(), 1.0);
        self.channels.as_flattened_mut().iter_mut().for_each(|filter| filter.tune(section, self.sample_rate_hz));
    }
}

/// A [`ShelfFilter`] under a user's control, which is free while it is flat.
#[derive(Clone, Debug)]
pub(super) struct Shelf {
    filter: ShelfFilter,
    root: Glide,
}

impl Shelf {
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
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        if !self.root.rests_at(1.0) {
            for frame in 0..channels.first().map_or(0, |channel| channel.len()) {
                self.filter.process(channels, frame, self.root.advance());
            }
        }
    }
}
