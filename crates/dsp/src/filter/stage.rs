//! A filter under a user's controls.

use super::{Cascade, Section};
use crate::glide::{Glide, Glides};

/// `N` sections, designed from `C` controls, on up to two channels. It glides, fades in and out, and is free when out.
#[derive(Clone, Debug)]
pub(crate) struct Stage<const C: usize, const N: usize> {
    design: fn([f32; C]) -> [Section; N],
    controls: Glides<C>,
    depth: Glide,
    filters: [Cascade<N>; 2],
    sample_rate_hz: f64,
}

impl<const C: usize, const N: usize> Stage<C, N> {
    /// A stage that is out. A corner glides evenly if its control is in octaves.
    pub fn new(design: fn([f32; C]) -> [Section; N], sample_rate_hz: f32) -> Self {
        Self {
            design,
            controls: Glides::slow(sample_rate_hz),
            depth: Glide::new(0.0, sample_rate_hz),
            filters: Default::default(),
            sample_rate_hz: sample_rate_hz.into(),
        }
    }

    /// Starts towards new controls. A stage that was out comes in from rest.
    pub fn set(&mut self, is_in: bool, controls: [f32; C]) {
        self.controls.aim(controls);
        if is_in && self.is_out() {
            self.restart();
        }
        self.depth.aim(is_in.into());
    }

    /// Forgets the past and lands on the controls.
    pub fn reset(&mut self) {
        self.depth.settle();
        self.restart();
    }

    /// Whether it leaves the signal alone.
    pub fn is_out(&self) -> bool {
        self.depth.rests_at(0.0)
    }

    /// Filters one or two channels of one length in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        for frame in 0..channels.first().map_or(0, |channel| channel.len()) {
            if self.is_out() {
                return;
            }
            if self.controls.advance().is_some() | self.depth.is_moving() {
                self.depth.advance();
                self.tune();
            }
            for (channel, filter) in channels.iter_mut().zip(&mut self.filters) {
                channel[frame] = filter.process(channel[frame].into()) as f32;
            }
        }
    }

    fn restart(&mut self) {
        self.controls.settle();
        self.filters.iter_mut().for_each(Cascade::reset);
        self.tune();
    }

    fn tune(&mut self) {
        let sections = (self.design)(self.controls.values()).map(|section| section.faded(self.depth.value().into()));
        let [left, right] = &mut self.filters;
        left.tune(sections, self.sample_rate_hz);
        right.tune_like(left);
    }
}
