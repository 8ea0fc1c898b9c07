//! A stretch of audio in memory.

use std::ops::Range;

/// Samples, one list for each channel, with full scale at ±1. Doubles hold every sample type exactly.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// The channels, all of one length.
    pub channels: Vec<Vec<f64>>,
}

impl Block {
    /// No frames, in this many channels.
    pub fn new(channels: usize) -> Self {
        Self { channels: vec![Vec::new(); channels] }
    }

    /// Its length.
    pub fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }

    /// Cuts it off at this length, or fills it up with silence.
    pub fn resize(&mut self, frames: usize) {
        self.channels.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
    }

    /// Removes frames from its start, or all that it has.
    pub fn drop_front(&mut self, frames: usize) {
        self.channels.iter_mut().for_each(|channel| drop(channel.drain(..frames.min(channel.len()))));
    }

    /// Moves up to this many frames from the start of another block to its end.
    pub(crate) fn take_from(&mut self, other: &mut Self, max_frames: usize) {
        let frames = other.frames().min(max_frames);
        self.append(other, 0..frames);
        other.drop_front(frames);
    }

    /// Adds some frames of another block to its end.
    pub fn append(&mut self, other: &Self, frames: Range<usize>) {
        for (channel, more) in self.channels.iter_mut().zip(&other.channels) {
            channel.extend_from_slice(&more[frames.clone()]);
        }
    }
}
