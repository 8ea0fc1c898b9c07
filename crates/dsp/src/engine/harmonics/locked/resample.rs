//! To the inner rate and back, a tick at a time.

use crate::history::History;
use crate::lanes::*;
use crate::window::low_pass_taps;

/// The inner rate is the sample rate halved for as long as it stays above this.
const MIN_INNER_RATE_HZ: f32 = 11_000.0;
/// How many inner samples each filter reaches to either side.
const REACH: usize = 8;
/// Keeps aliases and images of the bass and its harmonics 104 dB down.
const KAISER_BETA: f64 = 10.5;

/// Going down, waiting for a whole tick and going up take this many ticks.
pub(super) const DELAY_TICKS: usize = (2 * REACH + LANES) / LANES;

/// How many frames make one inner sample.
pub(super) fn ratio(sample_rate_hz: f32) -> usize {
    1 << ((sample_rate_hz / MIN_INNER_RATE_HZ) as usize).max(1).ilog2()
}

/// Gathers frames into ticks of eight inner samples, and plays each tick's result while it gathers the next.
pub(super) struct Resampler {
    ratio: usize,
    /// The first and last taps are zero; the last is left out.
    taps: Box<[f32]>,
    /// The same taps, sorted by the frame within an inner sample that they make, for the oldest result first.
    phases: Box<[[f32; 2 * REACH]]>,
    frames: History,
    results: History,
    playing: Box<[f32]>,
    played: usize,
}

impl Resampler {
    pub fn new(ratio: usize) -> Self {
        let taps = low_pass_taps(ratio, REACH * ratio, KAISER_BETA);
        let phase = |frame: usize| std::array::from_fn(|index| taps[frame + (2 * REACH - 1 - index) * ratio]);
        Self {
            ratio,
            taps: taps[..2 * REACH * ratio].into(),
            phases: (0..ratio).map(phase).collect(),
            frames: History::new((2 * REACH + 2 * LANES) * ratio),
            results: History::new(2 * REACH + 2 * LANES),
            playing: vec![0.0; LANES * ratio].into(),
            played: 0,
        }
    }

    pub fn reset(&mut self) {
        self.frames.reset();
        self.results.reset();
        self.playing.fill(0.0);
        self.played = 0;
    }

    /// Swaps as many of these frames as the tick has room for with results, and returns the rest.
    #[inline(always)]
    pub fn exchange<'a>(&mut self, frames: &'a mut [f32]) -> &'a mut [f32] {
        let (now, rest) = frames.split_at_mut(frames.len().min(self.playing.len() - self.played));
        self.frames.extend(now);
        now.copy_from_slice(&self.playing[self.played..][..now.len()]);
        self.played += now.len();
        rest
    }

    /// The tick, once it is full. [`Self::play`] has to follow.
    #[inline(always)]
    pub fn gathered<S: Simd>(&self, simd: S) -> Option<Lanes<S>> {
        if self.played < self.playing.len() {
            return None;
        }
        let frames = self.frames.span(self.taps.len() + (LANES - 1) * self.ratio, self.ratio);
        let mut products = [splat(simd, 0.0); LANES];
        for (index, taps) in self.taps.as_chunks::<LANES>().0.iter().enumerate() {
            for (sample, sum) in products.iter_mut().enumerate() {
                *sum = load(simd, taps).mul_add(load(simd, &frames[index * LANES + sample * self.ratio..]), *sum);
            }
        }
        Some(sums(products))
    }

    /// Takes the tick's result.
    #[inline(always)]
    pub fn play<S: Simd>(&mut self, result: Lanes<S>) {
        self.results.extend((result * self.ratio as f32).as_slice());
        let results = &self.results.span(2 * REACH + LANES - 1, 0)[..2 * REACH + LANES - 1];
        for (phase, taps) in self.phases.iter().enumerate() {
            let mut sum = splat(result.simd, 0.0);
            for (index, &tap) in taps.iter().enumerate() {
                sum = load(result.simd, &results[index..]).mul_add(tap, sum);
            }
            for (sample, value) in sum.to_array().into_iter().enumerate() {
                self.playing[sample * self.ratio + phase] = value;
            }
        }
        self.played = 0;
    }
}
