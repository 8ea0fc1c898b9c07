//! The short delay behind a gain's look-ahead.

use super::timing::CHUNK_FRAMES;

#[derive(Clone, Debug)]
pub(super) struct Delay {
    /// The samples that wait, and room for a chunk after them.
    line: Box<[f32]>,
    frames: usize,
}

impl Delay {
    /// No delay, with room for one of `max_frames`.
    pub fn new(max_frames: usize) -> Self {
        Self { line: vec![0.0; max_frames + CHUNK_FRAMES].into(), frames: 0 }
    }

    /// Forgets the past, and delays by this many frames from now on.
    pub fn reset(&mut self, frames: usize) {
        self.line.fill(0.0);
        self.frames = frames;
    }

    /// Delays a chunk in place.
    #[inline(always)]
    pub fn process(&mut self, samples: &mut [f32]) {
        if self.frames > 0 {
            let line = &mut self.line[..self.frames + samples.len()];
            line[self.frames..].copy_from_slice(samples);
            samples.copy_from_slice(&line[..samples.len()]);
            line.copy_within(samples.len().., 0);
        }
    }
}
