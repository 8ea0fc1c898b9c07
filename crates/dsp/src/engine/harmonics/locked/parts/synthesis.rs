//! Any weighting of a frame's bins as an analytic signal again, for a hop to either side of the frame's centre.
//!
//! The band is narrow, so the signal is worked out only at points up to a tick apart, and then interpolated.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use num_complex::Complex32;

use super::frame::{BINS, REACH_S, SIZE, window};
use crate::lanes::*;

/// How many inner samples can lie from one point to the next.
const SPACINGS: [usize; 4] = [8, 4, 2, 1];
/// The band ends under this fraction of the points' rate. A note at half of that is interpolated to −80 dB.
const MAX_RATE_FRACTION: f32 = 0.16;
/// Each sample comes from the Lagrange polynomial through this many points.
const TAPS: usize = 6;
/// So many vectors of points are worked out together, so that none waits for its own last step.
const BATCH: usize = 4;

/// A part's power, and the sum of each bin's power times its frequency.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub power: f32,
    pub power_hz: f32,
}

/// What is fixed for one spacing.
struct Grid<S: Simd> {
    points_per_tick: usize,
    /// At each point, the phase of one even bin against the last. The odd bins only help to place the cuts, since the
    /// even ones already span more than the window.
    bin_phasors: Box<[[ComplexLanes<S>; BATCH]]>,
    /// What each point around a tick adds to its samples.
    taps: Box<[Lanes<S>]>,
}

impl<S: Simd> Grid<S> {
    fn new(simd: S, spacing: usize, hop_ticks: usize, stride: usize) -> Self {
        let (points_per_tick, before) = (LANES / spacing, TAPS / 2 - 1);
        let phasor = |point: usize| {
            let offset = (point as f64 - before as f64) * spacing as f64 - (hop_ticks * LANES) as f64;
            Complex32::cis((TAU * offset / (stride * SIZE / 2) as f64) as f32)
        };
        let batch = |batch: usize| {
            std::array::from_fn(|index| {
                ComplexLanes::from_fn(simd, |lane| phasor((batch * BATCH + index) * LANES + lane))
            })
        };
        let tap = |point: usize, lane: usize| {
            let (nodes, place) = (lane / spacing..lane / spacing + TAPS, before as f32 + lane as f32 / spacing as f32);
            let factor = |other: usize| (place - other as f32) / (point as f32 - other as f32);
            if nodes.contains(&point) { nodes.filter(|&other| other != point).map(factor).product() } else { 0.0 }
        };
        Self {
            points_per_tick,
            bin_phasors: (0..(2 * hop_ticks * points_per_tick + TAPS - 1).div_ceil(BATCH * LANES)).map(batch).collect(),
            taps: (0..points_per_tick + TAPS - 1).map(|point| Lanes::from_fn(simd, |lane| tap(point, lane))).collect(),
        }
    }
}

/// The real and the imaginary parts of a signal at a grid's points.
type Points = [Box<[f32]>; 2];

pub(super) struct Synthesis<S: Simd> {
    simd: S,
    rate_hz: f32,
    bin_hz: f32,
    grids: [Grid<S>; SPACINGS.len()],
    grid: usize,
    /// For each tick: the cross-fade between frames, with the window and the transform's scale undone.
    fades: Box<[Lanes<S>]>,
    /// The even bins of the cut that is being made.
    weighted: Points,
    cuts: Box<[Points]>,
}

impl<S: Simd> Synthesis<S> {
    /// For so many cuts of frames whose finest samples lie `stride` inner samples apart.
    pub fn new(simd: S, cuts: usize, hop_ticks: usize, stride: usize, rate_hz: f32) -> Self {
        let hop = (hop_ticks * LANES) as f64;
        let fade = |sample: usize| {
            let offset = sample as f64 - hop;
            ((1.0 + (PI * offset / hop).cos()) / (window(offset / f64::from(REACH_S * rate_hz)) * (SIZE / 2) as f64))
                as f32
        };
        let grids = SPACINGS.map(|spacing| Grid::new(simd, spacing, hop_ticks, stride));
        let points = vec![0.0; grids[SPACINGS.len() - 1].bin_phasors.len() * BATCH * LANES].into_boxed_slice();
        Self {
            simd,
            rate_hz,
            bin_hz: rate_hz / (stride * SIZE) as f32,
            grids,
            grid: 0,
            fades: (0..2 * hop_ticks).map(|tick| Lanes::from_fn(simd, |lane| fade(tick * LANES + lane))).collect(),
            weighted: [(); 2].map(|()| vec![0.0; BINS / 2 + LANES].into()),
            cuts: vec![[points.clone(), points]; cuts].into(),
        }
    }

    /// Starts a frame whose band ends here.
    #[inline(always)]
    pub fn start(&mut self, end_hz: f32) {
        let fits = |spacing: &usize| *spacing as f32 * end_hz < MAX_RATE_FRACTION * self.rate_hz;
        self.grid = SPACINGS.iter().position(fits).unwrap_or(SPACINGS.len() - 1);
    }

    /// Makes one of the cuts from some bins, each with its weight. That has to be zero for the bins above.
    #[inline(always)]
    pub fn cut(
        &mut self,
        cut: usize,
        spectrum: &[Complex32],
        bins: Range<usize>,
        weights: impl Fn(Lanes<S>) -> Lanes<S>,
    ) -> Moments {
        let pairs = bins.start.div_ceil(2)..bins.end.div_ceil(2);
        let (simd, [weighted_re, weighted_im]) = (self.simd, &mut self.weighted);
        let [mut power, mut moment] = [splat(simd, 0.0); 2];
        let vectors = weighted_re.as_chunks_mut().0.iter_mut().zip(weighted_im.as_chunks_mut().0);
        for (first, (re, im)) in pairs.clone().step_by(LANES).zip(vectors) {
            let (values, bins) = (&spectrum[2 * first..][..2 * LANES], counting(simd, first as u16 as f32) * 2.0);
            let weighted = ComplexLanes::from_fn(simd, |lane| values[2 * lane]) * weights(bins);
            (power, moment) = (power + weighted.norm_sqr(), weighted.norm_sqr().mul_add(bins, moment));
            (*re, *im) = (weighted.re.to_array(), weighted.im.to_array());
        }
        let [re, im] = self.cuts[cut].each_mut().map(|points| points.as_chunks_mut::<LANES>().0);
        for (batch, phasors) in self.grids[self.grid].bin_phasors.iter().enumerate() {
            // Horner's rule, since the bins' waves are the powers of the first one's.
            let mut sums = [ComplexLanes::zero(self.simd); BATCH];
            for (&re, &im) in weighted_re[..pairs.len()].iter().zip(&weighted_im[..pairs.len()]).rev() {
                for (sum, phasor) in sums.iter_mut().zip(phasors) {
                    *sum = sum.mul_add(*phasor, ComplexLanes::splat(simd, Complex32::new(re, im)));
                }
            }
            // The bins under the region are stepped over by repeated squaring.
            let (mut squares, mut skipped) = (*phasors, pairs.start);
            while skipped > 0 {
                for (sum, square) in sums.iter_mut().zip(&mut squares) {
                    if skipped % 2 == 1 {
                        *sum = *sum * *square;
                    }
                    *square = *square * *square;
                }
                skipped /= 2;
            }
            for (index, sum) in (batch * BATCH..).zip(sums) {
                (re[index], im[index]) = (sum.re.to_array(), sum.im.to_array());
            }
        }
        Moments { power: power.reduce_sum() + f32::MIN_POSITIVE, power_hz: self.bin_hz * moment.reduce_sum() }
    }

    /// Adds one cut to another.
    #[inline(always)]
    pub fn mix(&mut self, from: usize, into: usize, gain: f32) {
        let length = self.grids[self.grid].bin_phasors.len() * BATCH * LANES;
        if let Ok([from, into]) = self.cuts.get_disjoint_mut([from, into]) {
            for (from, into) in from.iter().zip(into) {
                into[..length].iter_mut().zip(from).for_each(|(sum, point)| *sum += gain * point);
            }
        }
    }

    /// Adds a cut to the two hops around the centre, faded in and out.
    #[inline(always)]
    pub fn add_to(&self, signal: &mut [ComplexLanes<S>], cut: usize, gain: f32) {
        let (Grid { points_per_tick, taps, .. }, [re, im]) = (&self.grids[self.grid], &self.cuts[cut]);
        // A loop of a known length is much the quicker, and under most cutoffs it is all that there is.
        let (first_taps, other_taps) = (&taps[..TAPS], &taps[TAPS..]);
        for (index, (tick, &fade)) in signal.iter_mut().zip(&self.fades).enumerate() {
            let [re, im] = [re, im].map(|points| &points[index * points_per_tick..][..taps.len()]);
            let mut sum = ComplexLanes::zero(self.simd);
            for (taps, first) in [(first_taps, 0), (other_taps, TAPS)] {
                for (point, tap) in (first..).zip(taps) {
                    sum = ComplexLanes { re: tap.mul_add(re[point], sum.re), im: tap.mul_add(im[point], sum.im) };
                }
            }
            *tick = *tick + sum * (fade * gain);
        }
    }
}
