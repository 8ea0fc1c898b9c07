//! The source at the tracker's own rate, on a grid that starts anew at each hit.
//!
//! A reading leads to choices, which a shift of a fraction of a sample could tip. On this grid equal hits give equal
//! samples.

use fundament_signal::history::History;
use fundament_signal::lanes::*;
use fundament_signal::resample;
use fundament_signal::units::flushed;
use fundament_signal::window::{kaiser, sinc};

use crate::features::RATE_HZ;

/// The filter reaches this many of its own samples to either side, and keeps aliases of the lows 80 dB down.
const REACH: f64 = 4.0;
const KAISER_BETA: f64 = 7.5;
/// It is tabulated at so many places between two inner samples, and interpolated between those.
const PHASES: usize = 32;

#[derive(Clone)]
pub(crate) struct Sampler {
    ratio: f64,
    stride_frames: f64,
    length: usize,
    /// The taps for each of the places and for the one after the last, oldest sample first.
    taps: Box<[f32]>,
    inner: History,
    /// The frames of the newest inner sample and of the hit that the grid starts from.
    newest: i64,
    origin: i64,
    /// The next sample, counted from that hit.
    next: i64,
}

/// One sample at the tracker's rate.
pub(crate) struct Sample {
    pub value: f32,
    pub frame: f64,
    /// How many samples after the last hit it lies. It is negative just before.
    pub since_hit: i64,
}

impl Sampler {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (ratio, stride_frames) =
            (resample::ratio(sample_rate_hz) as f64, f64::from(sample_rate_hz) / f64::from(RATE_HZ));
        let stride = stride_frames / ratio;
        let length = ((2.0 * REACH * stride).ceil() as usize).next_multiple_of(LANES);
        let phase = |phase: usize| {
            let offset = |tap: usize| (tap as f64 + 1.0 - (length / 2) as f64 - phase as f64 / PHASES as f64) / stride;
            let taps: Vec<f64> = (0..length).map(offset).map(|at| sinc(at) * kaiser(at / REACH, KAISER_BETA)).collect();
            let sum: f64 = taps.iter().sum();
            taps.into_iter().map(move |tap| flushed((tap / sum) as f32))
        };
        let taps = (0..=PHASES).flat_map(phase).collect();
        Self {
            ratio,
            stride_frames,
            length,
            taps,
            inner: History::new(length + 4 * LANES),
            newest: 0,
            origin: 0,
            next: 0,
        }
    }

    pub fn reset(&mut self) {
        self.inner.reset();
        (self.newest, self.origin, self.next) = (0, 0, 0);
    }

    pub fn stride_frames(&self) -> f64 {
        self.stride_frames
    }

    /// Takes a tick whose last sample lies at the frame `newest`, and moves the grid by as little as puts it on
    /// `origin`.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, samples: Lanes<S>, newest: i64, origin: i64) {
        self.inner.extend(samples.as_slice());
        self.newest = newest;
        if self.origin != origin {
            self.next += ((self.origin - origin) as f64 / self.stride_frames).round() as i64;
            self.origin = origin;
        }
    }

    /// The next sample, if all that it needs has come in.
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, simd: S) -> Option<Sample> {
        let since_origin = self.next as f64 * self.stride_frames;
        let age = ((self.newest - self.origin) as f64 - since_origin) / self.ratio;
        let spare = usize::try_from(age.ceil() as i64 - (self.length / 2) as i64).ok()?;
        let place = (age.ceil() - age) * PHASES as f64;
        let phase = (place as usize).min(PHASES - 1);
        let (taps, samples) = (&self.taps[phase * self.length..], self.inner.span(self.length, spare));
        let (earlier, between) = (dot(simd, &taps[..self.length], samples), (place - phase as f64) as f32);
        // At 48 kHz and its multiples, every sample lies on a phase.
        let later = if between == 0.0 { earlier } else { dot(simd, &taps[self.length..][..self.length], samples) };
        self.next += 1;
        let value = flushed(earlier + between * (later - earlier));
        Some(Sample { value, frame: self.origin as f64 + since_origin, since_hit: self.next - 1 })
    }
}
