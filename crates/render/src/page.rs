//! The unit in which a result reaches the writer.

use anyhow::Result;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use fundament_files::Block;

use crate::stream::Stream;

/// Dither is drawn for one channel of a page after another, so a fixed length makes it fall alike at any block size.
pub const PAGE_FRAMES: usize = 16_384;

/// The start of a stream, a page at a time.
pub struct Pages<'a> {
    stream: Stream<'a>,
    /// How many of the stream's latest frames are in pages already.
    taken: usize,
    pub frames_left: u64,
    pub extremes: Extremes,
    /// Whether any sample so far differs from the input's.
    pub has_changed: bool,
}

impl<'a> Pages<'a> {
    pub fn new(stream: Stream<'a>, frames: u64) -> Self {
        Self { stream, taken: 0, frames_left: frames, extremes: Extremes::default(), has_changed: false }
    }

    /// Fills a block with the next page. The last one can be short.
    pub fn next(&mut self, page: &mut Block) -> Result<()> {
        page.resize(0);
        while page.frames() < PAGE_FRAMES && self.frames_left > 0 {
            let stream = &mut self.stream;
            if self.taken == stream.output.frames() {
                stream.advance()?;
                stream.stop_at(stream.position + self.frames_left);
                self.has_changed = self.has_changed || stream.input != stream.output;
                self.extremes.include(&stream.output);
                self.taken = 0;
            }
            let frames = (stream.output.frames() - self.taken).min(PAGE_FRAMES - page.frames());
            page.append(&stream.output, self.taken..self.taken + frames);
            self.taken += frames;
            self.frames_left -= frames as u64;
        }
        Ok(())
    }
}

/// The lowest and the highest sample so far, with zero between them.
#[derive(Clone, Copy, Default)]
pub struct Extremes {
    pub lowest: f64,
    pub highest: f64,
}

impl Extremes {
    pub fn include(&mut self, block: &Block) {
        for channel in &block.channels {
            dispatch!(Level::new(), simd => self.include_samples(simd, channel));
        }
    }

    #[inline(always)]
    fn include_samples<S: Simd>(&mut self, simd: S, samples: &[f64]) {
        let (groups, rest) = samples.as_chunks();
        let (mut lows, mut highs) = (f64x8::splat(simd, self.lowest), f64x8::splat(simd, self.highest));
        for group in groups {
            let group = f64x8::load_array(simd, *group);
            (lows, highs) = (group.min(lows), group.max(highs));
        }
        self.lowest = rest.iter().copied().fold(lows.reduce_min(), f64::min);
        self.highest = rest.iter().copied().fold(highs.reduce_max(), f64::max);
    }
}
