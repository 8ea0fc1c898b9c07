//! To the inner rate and back, in ticks of eight samples.

use crate::history::History;
use crate::lanes::*;
use crate::window::low_pass_taps;

/// The inner rate is the sample rate halved for as long as it stays above this.
const MIN_INNER_RATE_HZ: f32 = 11_000.0;
/// How many inner samples each filter reaches to either side.
pub const REACH: usize = 8;
/// Keeps aliases and images of the bass and its harmonics 104 dB down.
const KAISER_BETA: f64 = 10.5;

/// The filters read this many ticks at once. Their histories hold more, so that few are stored twice.
const NEEDED_TICKS: usize = 2 * REACH / LANES + 1;
const SPARE_TICKS: usize = 32;

/// Going down, waiting for a whole tick and going up take this many ticks.
pub const DELAY_TICKS: usize = (2 * REACH + LANES) / LANES;

/// How many frames make one inner sample.
#[inline]
pub fn ratio(sample_rate_hz: f32) -> usize {
    1 << ((sample_rate_hz / MIN_INNER_RATE_HZ) as usize).max(1).ilog2()
}

/// The rate that the tracker and the locked generator work at.
#[inline]
pub fn inner_rate_hz(sample_rate_hz: f32) -> f32 {
    sample_rate_hz / ratio(sample_rate_hz) as f32
}

/// How many frames make one tick.
#[inline]
pub fn tick_frames(sample_rate_hz: f32) -> usize {
    LANES * ratio(sample_rate_hz)
}

/// The look-ahead, in inner samples, that resampling leaves of this many frames. With none it is negative.
#[inline]
pub fn inner_lead(lead_frames: usize, ratio: usize) -> isize {
    (lead_frames / ratio) as isize - (DELAY_TICKS * LANES) as isize
}

/// Gathers frames into ticks.
#[derive(Clone)]
pub struct Decimator {
    ratio: usize,
    /// The first and last taps are zero; the last is left out.
    taps: Box<[f32]>,
    frames: History,
    gathered: usize,
}

impl Decimator {
    /// For so many frames to an inner sample.
    pub fn new(ratio: usize) -> Self {
        let taps = low_pass_taps(ratio, REACH * ratio, KAISER_BETA)[..2 * REACH * ratio].into();
        Self {
            ratio,
            taps,
            frames: History::for_spans(SPARE_TICKS * LANES * ratio, NEEDED_TICKS * LANES * ratio),
            gathered: 0,
        }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.frames.reset();
        self.gathered = 0;
    }

    /// How many frames the next tick still needs.
    #[inline(always)]
    pub fn frames_wanted(&self) -> usize {
        LANES * self.ratio - self.gathered
    }

    /// Takes at most [`Self::frames_wanted`] frames, and returns the tick if they fill it.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, frames: &[f32]) -> Option<Lanes<S>> {
        self.frames.extend(frames);
        self.gathered += frames.len();
        if self.frames_wanted() > 0 {
            return None;
        }
        self.gathered = 0;
        let frames = self.frames.span(self.taps.len() + (LANES - 1) * self.ratio, self.ratio);
        Some(convolve(simd, &self.taps, frames, self.ratio))
    }

    /// The frames of the last tick. The first of them comes [`REACH`] samples after the tick's own first.
    #[inline(always)]
    pub fn frames(&self) -> &[f32] {
        self.frames.span(LANES * self.ratio, 0)
    }
}

/// Turns ticks back into frames.
pub struct Interpolator {
    /// The filter's taps, sorted by the frame within an inner sample that they make, for the oldest sample first.
    phases: Box<[[f32; 2 * REACH]]>,
    samples: History,
    frames: Box<[f32]>,
}

impl Interpolator {
    /// For so many frames to an inner sample.
    pub fn new(ratio: usize) -> Self {
        let taps = low_pass_taps(ratio, REACH * ratio, KAISER_BETA);
        // With exactly the same gain in every phase, a low note leaves next to no image around the inner rate.
        let phase = |frame: usize| {
            let taps: [f32; 2 * REACH] = std::array::from_fn(|index| taps[frame + (2 * REACH - 1 - index) * ratio]);
            let sum: f64 = taps.into_iter().map(f64::from).sum();
            taps.map(|tap| (f64::from(tap) / sum) as f32)
        };
        Self {
            phases: (0..ratio).map(phase).collect(),
            samples: History::for_spans(SPARE_TICKS * LANES, NEEDED_TICKS * LANES),
            frames: vec![0.0; LANES * ratio].into(),
        }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.samples.reset();
        self.frames.fill(0.0);
    }

    /// The frames of the last tick.
    #[inline(always)]
    pub fn frames(&self) -> &[f32] {
        &self.frames
    }

    /// Takes the next tick.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, tick: Lanes<S>) {
        let ratio = self.phases.len();
        self.samples.extend(tick.as_slice());
        let samples = &self.samples.span(2 * REACH + LANES - 1, 0)[..2 * REACH + LANES - 1];
        for (phase, taps) in self.phases.iter().enumerate() {
            let mut halves = [splat(tick.simd, 0.0); 2];
            for (index, &tap) in taps.iter().enumerate() {
                halves[index % 2] = load(tick.simd, &samples[index..]).mul_add(tap, halves[index % 2]);
            }
            let frames = &mut self.frames[phase..][..=(LANES - 1) * ratio];
            for (sample, value) in (halves[0] + halves[1]).to_array().into_iter().enumerate() {
                frames[sample * ratio] = value;
            }
        }
    }
}
