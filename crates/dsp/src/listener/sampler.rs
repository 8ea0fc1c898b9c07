//! The source at the low rate that it is read at, on a grid that starts anew at each hit.
//!
//! A reading makes choices, which a shift of a fraction of a sample could tip. On this grid equal hits give equal
//! samples.

use crate::history::History;
use crate::lanes::*;
use crate::resample;
use crate::window::low_pass_taps;

/// The rate is this or a little more, which holds a bass's first overtones.
const MIN_RATE_HZ: f32 = 2650.0;
/// The filter reaches this many samples to either side, and keeps aliases of the lows 80 dB down.
const REACH: usize = 4;
const KAISER_BETA: f64 = 7.5;

#[derive(Clone)]
pub(super) struct Sampler {
    ratio: i64,
    stride_frames: i64,
    /// The filter's taps for each frame within an inner sample, oldest sample first.
    phases: Box<[Box<[f32]>]>,
    inner: History,
    /// The frames of the newest inner sample, of the hit that the grid starts from, and of the next sample.
    newest: i64,
    origin: i64,
    next: i64,
}

impl Sampler {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (ratio, stride) =
            (resample::ratio(sample_rate_hz), (resample::inner_rate_hz(sample_rate_hz) / MIN_RATE_HZ) as usize);
        let taps = low_pass_taps(stride * ratio, REACH * stride * ratio, KAISER_BETA);
        let phase = |early: usize| taps[early + 1..].iter().step_by(ratio).map(|tap| tap * ratio as f32).collect();
        Self {
            ratio: ratio as i64,
            stride_frames: (stride * ratio) as i64,
            phases: (0..ratio).rev().map(phase).collect(),
            inner: History::new(((2 * REACH + 1) * stride).next_multiple_of(LANES) + 2 * LANES),
            newest: 0,
            origin: 0,
            next: 0,
        }
    }

    pub fn reset(&mut self) {
        self.inner.reset();
        (self.newest, self.origin, self.next) = (0, 0, 0);
    }

    pub fn stride_frames(&self) -> i64 {
        self.stride_frames
    }

    pub fn delay_frames(&self) -> i64 {
        REACH as i64 * self.stride_frames
    }

    /// Takes a tick whose last sample lies at the frame `newest`, and moves the grid by as little as puts it on
    /// `origin`.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, samples: Lanes<S>, newest: i64, origin: i64) {
        self.inner.extend(samples.as_slice());
        self.newest = newest;
        if std::mem::replace(&mut self.origin, origin) != origin {
            let half = self.stride_frames / 2;
            self.next += (origin - self.next + half).rem_euclid(self.stride_frames) - half;
        }
    }

    /// The next sample with its frame, if all that it needs has come in.
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, simd: S) -> Option<(i64, f32)> {
        let spare_frames = self.newest - self.next - self.delay_frames();
        if spare_frames < 0 {
            return None;
        }
        // The ratio is a power of two.
        let age = (spare_frames + self.ratio - 1) >> self.ratio.trailing_zeros();
        let taps = &self.phases[(age * self.ratio - spare_frames) as usize];
        self.next += self.stride_frames;
        Some((self.next - self.stride_frames, dot(simd, taps, self.inner.span(taps.len(), age as usize))))
    }
}
