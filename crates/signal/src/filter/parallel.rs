//! Sections in series on several signals at once, each in a lane of its own.

use std::ops::Range;

use fearless_simd::f64x2;

use super::section::Section;
use super::svf::{NEGLIGIBLE, Svf};
use crate::lanes::*;

/// An [`Svf`] for each of `W` lanes.
#[derive(Clone, Copy, Debug)]
struct ParallelSvf<const W: usize> {
    /// Each row weights `[input, band state, low state]`: the output, then each next state.
    weights: [[[f64; W]; 3]; 3],
    state: [[f64; W]; 2],
}

impl<const W: usize> ParallelSvf<W> {
    /// Takes a sample, and returns its sum with the states under these weights.
    #[inline(always)]
    fn process<S: Simd, V: SimdFloat<S, Element = f64>>(&mut self, input: V, output_weights: [V; 3]) -> V {
        let (simd, [of_input, of_band, of_low]) = (input.token(), output_weights);
        let [band, low] = [V::from_slice(simd, &self.state[0]), V::from_slice(simd, &self.state[1])];
        // What is waited for comes last in each sum: the states for the next states, and the input for the output.
        for row in 1..3 {
            let [of_input, of_band, of_low]: [V; 3] = self.row(simd, row);
            band.mul_add(of_band, low.mul_add(of_low, input * of_input)).store_slice(&mut self.state[row - 1]);
        }
        input.mul_add(of_input, band.mul_add(of_band, low * of_low))
    }

    #[inline(always)]
    fn row<S: Simd, V: SimdFloat<S, Element = f64>>(&self, simd: S, row: usize) -> [V; 3] {
        let [of_input, of_band, of_low] = &self.weights[row];
        [V::from_slice(simd, of_input), V::from_slice(simd, of_band), V::from_slice(simd, of_low)]
    }
}

/// `N` sections for each of `W` lanes. Silent until it is tuned.
///
/// A loop over frames is quickest on a copy of it, which the compiler can keep in registers.
#[derive(Clone, Copy, Debug)]
pub struct ParallelCascade<const W: usize, const N: usize>([ParallelSvf<W>; N]);

/// `N` sections on each of two channels.
pub type StereoCascade<const N: usize> = ParallelCascade<2, N>;

impl<const W: usize, const N: usize> Default for ParallelCascade<W, N> {
    fn default() -> Self {
        Self([ParallelSvf { weights: [[[0.0; W]; 3]; 3], state: [[0.0; W]; 2] }; N])
    }
}

impl<const W: usize, const N: usize> ParallelCascade<W, N> {
    /// Gives every lane this response, and keeps the state.
    pub fn tune(&mut self, sections: [Section; N], sample_rate_hz: f64) {
        self.tune_lanes(0..W, sections, sample_rate_hz);
    }

    /// Gives some lanes this response, and keeps the state.
    pub fn tune_lanes(&mut self, lanes: Range<usize>, sections: [Section; N], sample_rate_hz: f64) {
        for (filter, section) in self.0.iter_mut().zip(sections) {
            let mut weights = Svf::new(section, sample_rate_hz).weights;
            // From the change of each state to its next value.
            (weights[1][1], weights[2][2]) = (weights[1][1] + 1.0, weights[2][2] + 1.0);
            for (all, weight) in filter.weights.as_flattened_mut().iter_mut().zip(weights.as_flattened()) {
                all[lanes.clone()].fill(*weight);
            }
        }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.0.iter_mut().for_each(|filter| filter.state = [[0.0; W]; 2]);
    }

    /// Filters one finite sample in each lane.
    #[inline(always)]
    pub fn process<S: Simd, V: SimdFloat<S, Element = f64>>(&mut self, input: V) -> V {
        let mut signal = input;
        for filter in &mut self.0 {
            signal = filter.process(signal, filter.row(input.token(), 0));
        }
        self.flush_where_silent(input);
        signal
    }

    /// As [`Self::process`], but every section's output has these weights for its input and its two states.
    #[inline(always)]
    pub fn process_weighted<S: Simd, V: SimdFloat<S, Element = f64>>(&mut self, input: V, weights: [V; 3]) -> V {
        let mut signal = input;
        for filter in &mut self.0 {
            signal = filter.process(signal, weights);
        }
        self.flush_where_silent(input);
        signal
    }

    /// Those weights for the band-pass `s/D` of the first section, and for its low-pass `1/D`.
    #[inline(always)]
    pub fn band_and_low_weights(&self) -> [[f64; 3]; 2] {
        // A trapezoidal integrator's output is the mean of its state before and after.
        [1, 2].map(|row| [0, 1, 2].map(|of| (self.0[0].weights[row][of][0] + f64::from(of == row)) / 2.0))
    }

    /// Zeroes state that has died away, before it turns subnormal. It can only do so while an input is silent.
    #[inline(always)]
    fn flush_where_silent<S: Simd, V: SimdFloat<S, Element = f64>>(&mut self, input: V) {
        if input.simd_eq(0.0).any_true() {
            let simd = input.token();
            for ParallelSvf { state: [band, low], .. } in &mut self.0 {
                let [old_band, old_low] = [V::from_slice(simd, band), V::from_slice(simd, low)];
                let is_gone = (old_band.abs() + old_low.abs()).simd_lt(NEGLIGIBLE);
                is_gone.select(V::splat(simd, 0.0), old_band).store_slice(band);
                is_gone.select(V::splat(simd, 0.0), old_low).store_slice(low);
            }
        }
    }
}

impl<const N: usize> StereoCascade<N> {
    /// Filters these frames of one or two channels in place.
    #[inline(always)]
    pub fn process_frames<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]], frames: Range<usize>) {
        let mut filter = *self;
        stereo_frames(
            simd,
            channels,
            frames,
            #[inline(always)]
            |_, input| filter.process(input),
        );
        *self = filter;
    }
}

/// Replaces these frames of one or two channels by what `process` makes of each, given its place among them.
#[inline(always)]
pub fn stereo_frames<S: Simd>(
    simd: S,
    channels: &mut [&mut [f32]],
    frames: Range<usize>,
    mut process: impl FnMut(usize, f64x2<S>) -> f64x2<S>,
) {
    match channels {
        [left, right] => {
            for (place, (left, right)) in left[frames.clone()].iter_mut().zip(&mut right[frames]).enumerate() {
                let output = process(place, f64x2::load_array(simd, [(*left).into(), (*right).into()]));
                (*left, *right) = (output[0] as f32, output[1] as f32);
            }
        }
        [mono] => {
            for (place, sample) in mono[frames].iter_mut().enumerate() {
                *sample = process(place, f64x2::splat(simd, (*sample).into()))[0] as f32;
            }
        }
        _ => {}
    }
}
