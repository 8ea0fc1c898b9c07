//! The peak of any stretch of a signal's past.

use std::ops::Range;

use fundament_signal::history::History;
use fundament_signal::lanes::*;

/// Keeps the peak of each tick too, so that only the ends of a stretch are searched frame by frame.
#[derive(Clone)]
pub(crate) struct Peaks {
    /// A tick has two to this power frames.
    tick_bits: u32,
    frames: History,
    ticks: History,
}

impl Peaks {
    pub fn new(capacity_frames: usize, tick_frames: usize) -> Self {
        let ticks = History::new(capacity_frames.div_ceil(tick_frames));
        let frames = History::for_spans(capacity_frames.next_multiple_of(tick_frames), tick_frames);
        Self { tick_bits: tick_frames.ilog2(), frames, ticks }
    }

    pub fn reset(&mut self) {
        self.frames.reset();
        self.ticks.reset();
    }

    /// Appends the magnitudes of a tick, and the highest of them.
    #[inline(always)]
    pub fn push(&mut self, magnitudes: &[f32], highest: f32) {
        self.frames.extend(magnitudes);
        self.ticks.push(highest);
    }

    #[inline(always)]
    pub fn at(&self, age: usize) -> f32 {
        self.frames.at(age)
    }

    /// The peak of the frames of these ages, which span a tick or more.
    #[inline(always)]
    pub fn of<S: Simd>(&self, simd: S, ages: Range<usize>) -> f32 {
        let tick_frames = 1 << self.tick_bits;
        let newer = peak_of(simd, self.frames.span(tick_frames, ages.start));
        let older = peak_of(simd, self.frames.span(tick_frames, ages.end - tick_frames));
        self.of_whole_ticks(simd, ages).max(newer).max(older)
    }

    /// The peak of the ticks that lie wholly within these ages.
    #[inline(always)]
    pub fn of_whole_ticks<S: Simd>(&self, simd: S, ages: Range<usize>) -> f32 {
        let newest = (ages.start + (1 << self.tick_bits) - 1) >> self.tick_bits;
        peak_of(simd, self.ticks.span((ages.end >> self.tick_bits) - newest, newest))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::Peaks;

    #[test]
    fn equals_a_search_of_the_stretch() {
        let (mut random, mut peaks) = (fastrand::Rng::with_seed(1), Peaks::new(200, 16));
        let mut values: Vec<f32> = (0..320).map(|_| random.f32()).collect();
        values.chunks(16).for_each(|tick| peaks.push(tick, tick.iter().copied().fold(0.0, f32::max)));
        values.reverse();
        for ages in (0..100).flat_map(|start| [16, 17, 47, 100].map(|length| start..start + length)) {
            let found = dispatch!(Level::new(), simd => peaks.of(simd, ages.clone()));
            assert_eq!(found, values[ages].iter().copied().fold(0.0, f32::max));
        }
    }
}
