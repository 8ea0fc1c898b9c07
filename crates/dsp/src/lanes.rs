//! Vectors of eight numbers, real and complex, for whichever instruction set `S` the CPU turns out to have.
//!
//! Code on them is fast only where it is inlined into a [`Simd::vectorize`] call, hence all the `inline(always)`.

use std::ops::{Add, Mul, Sub};

use fearless_simd::f32x8;
pub(crate) use fearless_simd::prelude::*;
use num_complex::Complex32;

pub(crate) const LANES: usize = 8;

pub(crate) type Lanes<S> = f32x8<S>;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Lanes<S> {
    Lanes::splat(simd, value)
}

/// The first eight of these samples.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, samples: &[f32]) -> Lanes<S> {
    Lanes::from_slice(simd, &samples[..LANES])
}

/// `first`, and the seven whole numbers after it.
#[inline(always)]
pub(crate) fn counting<S: Simd>(simd: S, first: f32) -> Lanes<S> {
    Lanes::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + first
}

/// Equal steps that leave `from` behind and end on `to`.
#[inline(always)]
pub(crate) fn ramp<S: Simd>(simd: S, from: f32, to: f32) -> Lanes<S> {
    counting(simd, 1.0).mul_add((to - from) / LANES as f32, from)
}

/// [`smooth_step`](crate::units::smooth_step) of each lane.
#[inline(always)]
pub(crate) fn smooth_steps<S: Simd>(from: f32, to: f32, values: Lanes<S>) -> Lanes<S> {
    let share = ((values - from) * (to - from).recip()).max(0.0).min(1.0);
    share * share * share.mul_add(-2.0, 3.0)
}

/// The largest magnitude.
#[inline(always)]
pub(crate) fn peak<S: Simd>(lanes: Lanes<S>) -> f32 {
    lanes.abs().reduce_max()
}

/// The sum of the products of two slices of one length, which is a multiple of eight.
#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, left: &[f32], right: &[f32]) -> f32 {
    let mut sum = splat(simd, 0.0);
    for (left, right) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
        sum = load(simd, left).mul_add(load(simd, right), sum);
    }
    sum.reduce_sum()
}

/// The sum of each of eight, in a lane of its own.
#[inline(always)]
pub(crate) fn sums<S: Simd>([a, b, c, d, e, f, g, h]: [Lanes<S>; LANES]) -> Lanes<S> {
    #[inline(always)]
    fn pairs<S: Simd>(low: Lanes<S>, high: Lanes<S>) -> Lanes<S> {
        let (even, odd) = low.deinterleave(high);
        even + odd
    }
    pairs(pairs(pairs(a, b), pairs(c, d)), pairs(pairs(e, f), pairs(g, h)))
}

/// Eight complex numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ComplexLanes<S: Simd> {
    pub re: Lanes<S>,
    pub im: Lanes<S>,
}

impl<S: Simd> ComplexLanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self { re: splat(simd, value.re), im: splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, Complex32::ZERO)
    }

    #[inline(always)]
    pub fn from_fn(simd: S, mut lane_value: impl FnMut(usize) -> Complex32) -> Self {
        let [mut re, mut im] = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            Complex32 { re: re[lane], im: im[lane] } = lane_value(lane);
        }
        Self { re: load(simd, &re), im: load(simd, &im) }
    }

    /// Points on the unit circle, from `first_rad` on in steps of `step_rad`.
    #[inline(always)]
    pub fn turning(simd: S, first_rad: f32, step_rad: f32) -> Self {
        let (mut next, step) = (Complex32::cis(first_rad), Complex32::cis(step_rad));
        Self::from_fn(simd, |_| {
            let point = next;
            next *= step;
            point
        })
    }

    /// Equal steps that leave `from` behind and end on `to`.
    #[inline(always)]
    pub fn ramp(simd: S, from: Complex32, to: Complex32) -> Self {
        Self { re: ramp(simd, from.re, to.re), im: ramp(simd, from.im, to.im) }
    }

    /// `self · factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self {
            re: self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, term.re)),
            im: self.im.mul_add(factor.re, self.re.mul_add(factor.im, term.im)),
        }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> Lanes<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub fn sum(self) -> Complex32 {
        Complex32::new(self.re.reduce_sum(), self.im.reduce_sum())
    }

    /// Each lane's predecessor in time, given the eight that came before.
    #[inline(always)]
    pub fn preceded_by(self, earlier: Self) -> Self {
        Self { re: earlier.re.slide::<{ LANES - 1 }>(self.re), im: earlier.im.slide::<{ LANES - 1 }>(self.im) }
    }
}

impl<S: Simd> Add for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re.mul_sub(other.re, self.im * other.im), im: self.re.mul_add(other.im, self.im * other.re) }
    }
}

impl<S: Simd> Mul<Lanes<S>> for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, gain: Lanes<S>) -> Self {
        Self { re: self.re * gain, im: self.im * gain }
    }
}

impl<S: Simd> Mul<f32> for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, gain: f32) -> Self {
        Self { re: self.re * gain, im: self.im * gain }
    }
}
