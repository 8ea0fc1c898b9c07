//! Vectors of eight numbers, real and complex, for whichever instruction set `S` the CPU turns out to have.
//!
//! Code on them is fast only where it is inlined into a [`Simd::vectorize`] call, hence all the `inline(always)`.

use std::f32::consts::PI;
use std::ops::{Add, Mul, Sub};

pub use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};
use num_complex::Complex32;

use crate::units::{INAUDIBLE, higher};

/// How many numbers a vector holds.
pub const LANES: usize = 8;

/// Eight numbers.
pub type Lanes<S> = f32x8<S>;
/// Eight answers to a comparison.
pub type Mask<S> = mask32x8<S>;

/// One value in every lane.
#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Lanes<S> {
    Lanes::splat(simd, value)
}

/// The first eight of these samples.
#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32]) -> Lanes<S> {
    Lanes::from_slice(simd, &samples[..LANES])
}

/// `first`, and the seven whole numbers after it.
#[inline(always)]
pub fn counting<S: Simd>(simd: S, first: f32) -> Lanes<S> {
    Lanes::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + first
}

/// Equal steps that leave `from` behind and end on `to`.
#[inline(always)]
pub fn ramp<S: Simd>(simd: S, from: f32, to: f32) -> Lanes<S> {
    counting(simd, 1.0).mul_add((to - from) / LANES as f32, from)
}

/// [`smooth_step`](crate::units::smooth_step) of each lane.
#[inline(always)]
pub fn smooth_steps<S: Simd>(from: f32, to: f32, values: Lanes<S>) -> Lanes<S> {
    let fraction = ((values - from) * (to - from).recip()).max(0.0).min(1.0);
    fraction * fraction * fraction.mul_add(-2.0, 3.0)
}

/// The largest magnitude.
#[inline(always)]
pub fn peak<S: Simd>(lanes: Lanes<S>) -> f32 {
    lanes.abs().reduce_max()
}

/// The largest magnitude among any number of samples.
#[inline(always)]
pub fn peak_of<S: Simd>(simd: S, samples: &[f32]) -> f32 {
    let Some(last) = samples.last_chunk::<LANES>() else {
        return samples.iter().fold(0.0, |peak, sample| higher(peak, sample.abs()));
    };
    let mut peaks = load(simd, last).abs();
    for samples in samples.as_chunks::<LANES>().0 {
        peaks = peaks.max(load(simd, samples).abs());
    }
    peaks.reduce_max()
}

/// The least of some gains, or 1 if that is less.
#[inline(always)]
pub fn least_of<S: Simd>(simd: S, gains: &[f32]) -> f32 {
    let (whole, rest) = gains.as_chunks::<LANES>();
    let mut least = splat(simd, 1.0);
    for gains in whole {
        least = least.min(load(simd, gains));
    }
    rest.iter().fold(least.reduce_min(), |least, gain| least.min(*gain))
}

/// [`flushed`](crate::units::flushed) of each lane.
#[inline(always)]
pub fn flushed_lanes<S: Simd>(values: Lanes<S>) -> Lanes<S> {
    values.abs().simd_lt(INAUDIBLE).select(splat(values.simd, 0.0), values)
}

/// The polynomial with these coefficients, from the constant up.
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: Lanes<S>, coefficients: [f32; N]) -> Lanes<S> {
    let mut sum = splat(x.simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[power]);
    }
    sum
}

/// The lanes that a mask has set, from the first on.
#[inline(always)]
pub fn set_lanes<S: Simd>(mask: Mask<S>) -> impl Iterator<Item = usize> {
    let mut bits = mask.to_bitmask();
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The output of a filter at eight places that lie `stride` samples apart. The taps are a multiple of eight.
#[inline(always)]
pub fn convolve<S: Simd>(simd: S, taps: &[f32], samples: &[f32], stride: usize) -> Lanes<S> {
    dots(simd, taps, samples, |place| place * stride)
}

/// The [`dot`] of the taps with eight stretches of the samples, given where each starts.
#[inline(always)]
pub fn dots<S: Simd>(simd: S, taps: &[f32], samples: &[f32], start: impl Fn(usize) -> usize) -> Lanes<S> {
    let taps = taps.as_chunks::<LANES>().0;
    let mut windows = [taps; LANES];
    for (place, window) in windows.iter_mut().enumerate() {
        *window = &samples[start(place)..].as_chunks::<LANES>().0[..taps.len()];
    }
    let mut products = [splat(simd, 0.0); LANES];
    for (index, taps) in taps.iter().enumerate() {
        for (sum, window) in products.iter_mut().zip(windows) {
            *sum = load(simd, taps).mul_add(load(simd, &window[index]), *sum);
        }
    }
    sums(products)
}

/// The sum of the products of two slices of one length, which is a multiple of eight.
#[inline(always)]
pub fn dot<S: Simd>(simd: S, left: &[f32], right: &[f32]) -> f32 {
    let mut sum = splat(simd, 0.0);
    for (left, right) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
        sum = load(simd, left).mul_add(load(simd, right), sum);
    }
    sum.reduce_sum()
}

/// The sum of each of eight, in a lane of its own.
#[inline(always)]
pub fn sums<S: Simd>([a, b, c, d, e, f, g, h]: [Lanes<S>; LANES]) -> Lanes<S> {
    /// Adds the picks of sixteen numbers to the picks that lie `gap` further on.
    #[inline(always)]
    fn fold<S: Simd>(low: Lanes<S>, high: Lanes<S>, picks: [usize; LANES], gap: usize) -> Lanes<S> {
        let (both, [mut first, mut second]) = ([low.to_array(), high.to_array()], [[0.0; LANES]; 2]);
        for lane in 0..LANES {
            (first[lane], second[lane]) = (both.as_flattened()[picks[lane]], both.as_flattened()[picks[lane] + gap]);
        }
        load(low.simd, &first) + load(low.simd, &second)
    }
    // Only the last step moves numbers from one half of a vector to the other, which is slow.
    const PAIRS: [usize; LANES] = [0, 2, 8, 10, 4, 6, 12, 14];
    let low = fold(fold(a, b, PAIRS, 1), fold(c, d, PAIRS, 1), PAIRS, 1);
    let high = fold(fold(e, f, PAIRS, 1), fold(g, h, PAIRS, 1), PAIRS, 1);
    fold(low, high, [0, 1, 2, 3, 8, 9, 10, 11], 4)
}

/// Eight complex numbers.
#[derive(Clone, Copy, Debug)]
pub struct ComplexLanes<S: Simd> {
    /// The real parts.
    pub re: Lanes<S>,
    /// The imaginary parts.
    pub im: Lanes<S>,
}

impl<S: Simd> ComplexLanes<S> {
    /// One value in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self { re: splat(simd, value.re), im: splat(simd, value.im) }
    }

    /// Zero in every lane.
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, Complex32::ZERO)
    }

    /// Each lane from its number.
    #[inline(always)]
    pub fn from_fn(simd: S, mut lane_value: impl FnMut(usize) -> Complex32) -> Self {
        let [mut re, mut im] = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            Complex32 { re: re[lane], im: im[lane] } = lane_value(lane);
        }
        Self { re: load(simd, &re), im: load(simd, &im) }
    }

    /// From eight numbers that lie side by side.
    #[inline(always)]
    pub fn from_points(simd: S, points: &[Complex32; LANES]) -> Self {
        let parts = points.map(|Complex32 { re, im }| [re, im]);
        let (re, im) = load(simd, parts.as_flattened()).deinterleave(load(simd, &parts.as_flattened()[LANES..]));
        Self { re, im }
    }

    /// The points on the unit circle at these phases, in cycles. They are good to 5e-7.
    #[inline(always)]
    pub fn phasors(cycles: Lanes<S>) -> Self {
        // Taylor's series converge quickly for half the angle, whose point is then squared.
        let half_rad = (cycles - cycles.round_ties_even()) * PI;
        let square = half_rad * half_rad;
        let sin =
            polynomial(square, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0]);
        let cos = polynomial(
            square,
            [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -1.0 / 3_628_800.0, 1.0 / 479_001_600.0],
        );
        let sin = sin * half_rad;
        Self { re: cos.mul_sub(cos, sin * sin), im: (sin + sin) * cos }
    }

    /// From the real parts and the imaginary parts.
    #[inline(always)]
    pub fn load(simd: S, [re, im]: &[[f32; LANES]; 2]) -> Self {
        Self { re: load(simd, re), im: load(simd, im) }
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

    /// The complex conjugates.
    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// The squared magnitudes.
    #[inline(always)]
    pub fn norm_sqr(self) -> Lanes<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// The sum of the lanes.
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

/// Copies samples to a slice of the same length. A tick at the usual rates is too short to be worth a call.
#[inline(always)]
pub fn copy<T: Copy>(target: &mut [T], samples: &[T]) {
    match (<&mut [T; 4 * LANES]>::try_from(&mut *target), <&[T; 4 * LANES]>::try_from(samples)) {
        (Ok(target), Ok(samples)) => *target = *samples,
        _ => target.copy_from_slice(samples),
    }
}

/// Raises each level to the magnitude of its sample.
#[inline(always)]
pub fn raise<S: Simd>(simd: S, levels: &mut [f32], samples: &[f32]) {
    // A plain loop would compile to masked stores, which are very slow on some processors.
    let (samples, (whole, rest)) = (&samples[..levels.len()], levels.as_chunks_mut::<LANES>());
    for (levels, samples) in whole.iter_mut().zip(samples.as_chunks::<LANES>().0) {
        *levels = load(simd, levels).max(load(simd, samples).abs()).to_array();
    }
    for (level, sample) in rest.iter_mut().zip(samples.as_chunks::<LANES>().1) {
        *level = level.max(sample.abs());
    }
}

/// Scales each channel by a gain for each frame.
#[inline(always)]
pub fn scale(channels: &mut [&mut [f32]], gains: &[f32]) {
    for channel in channels {
        channel.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
    }
}

/// Adds samples to a sum.
#[inline(always)]
pub fn add(sum: &mut [f32], samples: &[f32]) {
    sum.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn each_vector_is_summed_into_its_own_lane() {
        let rows: [[f32; LANES]; LANES] =
            std::array::from_fn(|row| std::array::from_fn(|lane| ((row + 1) << lane) as f32));
        let found = dispatch!(Level::new(), simd => sums(rows.map(|row| load(simd, &row))).to_array());
        assert_eq!(found, rows.map(|row| row.iter().sum::<f32>()));
    }

    #[test]
    fn phasors_lie_where_the_sine_and_cosine_say() {
        for step in -3000..3000 {
            let cycles = step as f32 / 1000.0;
            let [re, im] = dispatch!(Level::new(), simd => {
                let phasors = ComplexLanes::phasors(splat(simd, cycles));
                [phasors.re[0], phasors.im[0]]
            });
            let exact = Complex64::cis(std::f64::consts::TAU * f64::from(cycles));
            assert!((Complex64::new(re.into(), im.into()) - exact).norm() < 5e-7, "{cycles}");
        }
    }
}
