//! Rounding samples to integers, with dither where they are coarse.

use fearless_simd::{Level, dispatch};

use crate::block::Block;
use crate::format::SampleType;

/// Finer integers have their rounding error far under any converter's noise.
const MAX_DITHERED_BITS: u8 = 16;
/// A sample this close to a step has not changed, or is a tail that has died away, and gets no dither.
const UNCHANGED_STEPS: f64 = 1.0 / 256.0;
/// Adding this leaves the nearest integer in the low bits, in a way that vectorises on every processor.
const ROUNDER: f64 = (3u64 << 51) as f64;

impl SampleType {
    /// The gain that just keeps samples from `lowest` to `highest`, and their dither, from clipping.
    ///
    /// It is `None` where they fit as they are.
    pub fn gain_to_fit(self, lowest: f64, highest: f64) -> Option<f64> {
        let Self::Int(bits) = self else { return None };
        let full = full_scale_steps(bits);
        let room = full - if bits <= MAX_DITHERED_BITS { 2.0 } else { 1.0 };
        let clips = highest * full >= full - 0.5 || lowest * full < -full - 0.5;
        clips.then(|| room.max(0.5) / full / highest.max(-lowest))
    }
}

pub(crate) fn full_scale_steps(bits: u8) -> f64 {
    f64::from(bits - 1).exp2()
}

pub(crate) struct Quantizer {
    bits: u8,
    noise: fastrand::Rng,
    random: Vec<u64>,
    steps: Vec<Vec<i32>>,
}

impl Quantizer {
    pub fn new(sample_type: SampleType) -> Self {
        // A fixed seed makes every render of a file the same.
        Self { bits: sample_type.bits(), noise: fastrand::Rng::with_seed(0), random: Vec::new(), steps: Vec::new() }
    }

    /// Each channel's nearest steps, after triangular dither.
    pub fn round(&mut self, block: &Block) -> &[Vec<i32>] {
        let full = full_scale_steps(self.bits);
        let (lowest, highest) = (-full, full - 1.0);
        // Plain comparisons become one vector instruction each, where `clamp`, `min` and `max` do not.
        let nearest = move |exact: f64| {
            let above = if exact > lowest { exact } else { lowest };
            (if above < highest { above } else { highest } + ROUNDER).to_bits() as i32
        };
        self.steps.resize(block.channels.len(), Vec::new());
        for (steps, samples) in self.steps.iter_mut().zip(&block.channels) {
            steps.resize(samples.len(), 0);
            let pairs = steps.iter_mut().zip(samples);
            if self.bits > MAX_DITHERED_BITS {
                dispatch!(Level::new(), _ => for (step, sample) in pairs {
                    *step = nearest(sample * full);
                });
            } else {
                // The noise goes first, so that the rounding has no chain from one sample to the next.
                self.random.clear();
                self.random.extend(std::iter::repeat_with(|| self.noise.u64(..)).take(samples.len()));
                dispatch!(Level::new(), _ => for ((step, sample), &random) in pairs.zip(&self.random) {
                    let exact = sample * full;
                    let dither = (f64::from(random as i32) + f64::from((random >> 32) as i32)) / (1u64 << 32) as f64;
                    let is_unchanged = (exact - f64::from(nearest(exact))).abs() < UNCHANGED_STEPS;
                    *step = nearest(if is_unchanged { exact } else { exact + dither });
                });
            }
        }
        &self.steps
    }
}
