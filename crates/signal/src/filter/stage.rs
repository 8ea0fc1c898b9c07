//! A filter under a user's controls.

use fearless_simd::{Level, dispatch};

use super::parallel::StereoCascade;
use super::section::Section;
use crate::glide::{Glide, Glides};

/// `N` sections, designed from `C` controls, on up to two channels. It glides, fades in and out, and is free when out.
#[derive(Clone, Debug)]
pub struct Stage<const C: usize, const N: usize> {
    simd: Level,
    design: fn([f32; C]) -> [Section; N],
    controls: Glides<C>,
    depth: Glide,
    filter: StereoCascade<N>,
    sample_rate_hz: f64,
}

impl<const C: usize, const N: usize> Stage<C, N> {
    /// A stage that is out. A corner glides evenly if its control is in octaves.
    pub fn new(design: fn([f32; C]) -> [Section; N], sample_rate_hz: f32) -> Self {
        Self {
            simd: Level::new(),
            design,
            controls: Glides::slow(sample_rate_hz),
            depth: Glide::new(0.0, sample_rate_hz),
            filter: Default::default(),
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
        let (mut start, length) = (0, channels.first().map_or(0, |channel| channel.len()));
        while start < length && !self.is_out() {
            let mut end = length;
            if self.controls.advance().is_some() | self.depth.is_moving() {
                self.depth.advance();
                self.tune();
                end = start + 1;
            }
            dispatch!(self.simd, simd => self.filter.process_frames(simd, channels, start..end));
            start = end;
        }
    }

    fn restart(&mut self) {
        self.controls.settle();
        self.filter.reset();
        self.tune();
    }

    fn tune(&mut self) {
        let sections = (self.design)(self.controls.values()).map(|section| section.faded(self.depth.value().into()));
        self.filter.tune(sections, self.sample_rate_hz);
    }
}
