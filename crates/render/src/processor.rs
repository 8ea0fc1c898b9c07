//! What the file pipeline asks of a sound process.

use anyhow::Result;

use crate::input::Input;

/// Small enough for the processor's caches, and large enough that a system call costs little.
pub const DEFAULT_BLOCK_FRAMES: usize = 16_384;

/// What is to be done to each file.
pub trait Treatment: Sync {
    /// A processor at rest, for one file.
    ///
    /// It gets the front one or two channels and the rest pass it by, unless the length changes: then it gets them all.
    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>>;

    /// The treatment that one file gets instead, if each gets its own, and a sentence on it.
    fn fitted_to(&self, _input: &Input, _sidechain: Option<&Input>) -> Result<Option<(Box<dyn Treatment>, String)>> {
        Ok(None)
    }

    /// The output's length against the input's. Loop points and markers move to match.
    fn length_ratio(&self) -> f64 {
        1.0
    }
}

/// Processes one file. After the end of the file it is fed silence, for as long as output is wanted.
pub trait Processor {
    /// How many frames at the start of the output come before the sound.
    fn latency_frames(&self) -> usize;

    /// How long the output can go on after the input has stopped.
    fn tail_frames(&self) -> usize;

    /// Says, before the first block, that the input starts over after this many frames.
    fn loop_after(&mut self, _frames: u64) {}

    /// Says, before the first block, that the result ends with the input. Asking for its length may cost a decoding.
    fn end_after(&mut self, _frames: &dyn Fn() -> Result<u64>) -> Result<()> {
        Ok(())
    }

    /// Replaces a block by the next output, which has the same length unless the treatment changes that.
    fn process(&mut self, channels: &mut [Vec<f32>], sidechain: &[&[f32]]);
}
