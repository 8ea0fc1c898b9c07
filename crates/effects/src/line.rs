//! Reading a signal between its samples, and the delay line that does so.

use std::sync::OnceLock;

use fundament_signal::history::History;
use fundament_signal::units::sanitized;
use fundament_signal::window::{kaiser, sinc};

/// Kernels are stored for this many positions between two samples, and blended in between.
const POSITIONS: usize = 256;
/// Positions between samples are whole numbers, of which this many make a frame.
pub(super) const ONE_FRAME: i64 = 1 << u32::BITS;
const POSITION_STEP: u32 = (ONE_FRAME / POSITIONS as i64) as u32;
/// The shape of the kernels' Kaiser window, which puts their ripple about 80 dB down.
const KAISER_BETA: f64 = 8.0;
/// Sums are kept in this many lanes, so that the compiler can use vector instructions.
const LANES: usize = 4;

/// Windowed-sinc interpolation over `TAPS` samples. On a sample it returns that sample exactly.
pub(super) struct Interpolator<const TAPS: usize>([[f32; TAPS]; POSITIONS + 1]);

impl<const TAPS: usize> Interpolator<TAPS> {
    pub fn new() -> Self {
        Self(std::array::from_fn(|position| Self::kernel(position as f64 / POSITIONS as f64)))
    }

    fn kernel(fraction: f64) -> [f32; TAPS] {
        let half = (TAPS / 2) as f64;
        let weights: [f64; TAPS] = std::array::from_fn(|tap| match tap as f64 - (half - 1.0) - fraction {
            offset if offset != 0.0 && offset.fract() == 0.0 => 0.0,
            offset => sinc(offset) * kaiser(offset / half, KAISER_BETA),
        });
        let sum: f64 = weights.iter().sum();
        weights.map(|weight| (weight / sum) as f32)
    }

    /// For each signal, the value `fraction` of the way between the middle two of its first `TAPS` samples, out of
    /// [`ONE_FRAME`].
    #[inline(always)]
    pub fn read<const N: usize>(&self, signals: [&[f32]; N], fraction: u32) -> [f32; N] {
        let (index, rest) = ((fraction / POSITION_STEP) as usize, fraction % POSITION_STEP);
        let (before, after, blend) = (&self.0[index], &self.0[index + 1], rest as f32 / POSITION_STEP as f32);
        let mut kernel = *before;
        kernel.iter_mut().zip(after).for_each(|(weight, after)| *weight += blend * (after - *weight));
        let mut values = [0.0; N];
        for (value, samples) in values.iter_mut().zip(signals) {
            let mut products = kernel;
            products.iter_mut().zip(&samples[..TAPS]).for_each(|(product, sample)| *product *= sample);
            let mut sums = [0.0; LANES];
            for group in products.as_chunks::<LANES>().0 {
                sums.iter_mut().zip(group).for_each(|(sum, product)| *sum += product);
            }
            // Without the barrier the compiler works back from this last sum, and uses half of each vector.
            let [a, b, c, d] = std::hint::black_box(sums);
            *value = (a + b) + (c + d);
        }
        values
    }
}

const LINE_TAPS: usize = 16;

/// The shortest delay that can be read between samples: the kernel reaches this far ahead.
pub(super) const SHORTEST_DELAY_FRAMES: usize = LINE_TAPS / 2;
/// A line clips at 60 dB over full scale, so that no feedback can run away.
const LOUDEST: f32 = 1e3;

/// One channel's delay line. It is read before it is written, so that it can be fed back.
pub(super) struct Line {
    past: History,
    /// How many of the newest samples count. The rest read as silence, so a reset need not wipe megabytes.
    filled: usize,
    capacity: usize,
    interpolator: &'static Interpolator<LINE_TAPS>,
}

impl Line {
    pub fn new(longest_delay_s: f32, sample_rate_hz: f32) -> Self {
        static SHARED: OnceLock<Interpolator<LINE_TAPS>> = OnceLock::new();
        let capacity = (longest_delay_s * sample_rate_hz) as usize + 3 * LINE_TAPS;
        Self { past: History::new(capacity), filled: 0, capacity, interpolator: SHARED.get_or_init(Interpolator::new) }
    }

    pub fn reset(&mut self) {
        self.past.extend(&[0.0; LINE_TAPS]);
        self.filled = 0;
    }

    /// Appends a sample, in which neither a fault nor a dying echo can lodge.
    #[inline]
    pub fn push(&mut self, sample: f32) {
        self.past.push(sanitized(sample.clamp(-LOUDEST, LOUDEST)));
        self.filled = (self.filled + 1).min(self.capacity - LINE_TAPS);
    }

    /// The signal this long before the sample that is about to be pushed.
    #[inline(always)]
    pub fn read(&self, delay: Delay) -> f32 {
        let age = delay.whole_frames - SHORTEST_DELAY_FRAMES;
        match delay.fraction {
            _ if age >= self.filled => 0.0,
            0 => self.past.at(delay.whole_frames - 1),
            fraction => self.interpolator.read([self.past.span(LINE_TAPS, age)], fraction.wrapping_neg())[0],
        }
    }
}

/// A delay that a [`Line`] can give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Delay {
    whole_frames: usize,
    fraction: u32,
}

impl Delay {
    #[inline]
    pub fn new(frames: f64) -> Self {
        let position = ((frames * ONE_FRAME as f64) as i64).max(SHORTEST_DELAY_FRAMES as i64 * ONE_FRAME);
        Self { whole_frames: (position >> u32::BITS) as usize, fraction: position as u32 }
    }
}
