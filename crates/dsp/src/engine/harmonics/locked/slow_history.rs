//! The source's past, smoothed so that long filters and transforms need read only every few samples of it.

use crate::history::History;
use crate::lanes::*;
use crate::window::low_pass_taps;

/// Samples are read at least this often: enough for a cutoff of 1000 Hz and the filter's slope.
const MIN_TAP_RATE_HZ: f32 = 2650.0;
/// How many strides the filter reaches to either side.
const REACH_STRIDES: usize = 6;
/// Keeps the images of the band 80 dB down.
const KAISER_BETA: f64 = 7.5;

pub(super) struct SlowHistory {
    stride: usize,
    taps: Box<[f32]>,
    source: History,
    smoothed: History,
}

impl SlowHistory {
    pub fn new(capacity: usize, rate_hz: f32) -> Self {
        let stride = (rate_hz / MIN_TAP_RATE_HZ) as usize;
        let taps: Box<[f32]> = low_pass_taps(stride, REACH_STRIDES * stride, KAISER_BETA).into();
        Self { stride, source: History::new(taps.len() + LANES), taps, smoothed: History::new(capacity) }
    }

    pub fn reset(&mut self) {
        self.source.reset();
        self.smoothed.reset();
    }

    /// How far apart samples may be read.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// How many samples the smoothing delays by.
    pub fn delay(&self) -> usize {
        self.taps.len() / 2
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, source: Lanes<S>) {
        let simd = source.simd;
        self.source.extend(source.as_slice());
        let (windows, reach) = (self.source.span(self.taps.len() + LANES - 1, 0).windows(LANES), self.delay());
        let mut sum = load(simd, self.source.span(LANES, reach)) * self.taps[reach];
        for ((&tap, older), newer) in self.taps[..reach].iter().zip(windows.clone()).zip(windows.rev()) {
            sum = (load(simd, older) + load(simd, newer)).mul_add(tap, sum);
        }
        self.smoothed.extend(sum.as_slice());
    }

    /// As [`History::span`].
    #[inline(always)]
    pub fn span(&self, length: usize, age: usize) -> &[f32] {
        self.smoothed.span(length, age)
    }
}
