//! The recent input, which is played in place of an engine that has panicked.

use std::collections::VecDeque;

/// The most frames that are recorded or replayed at once.
pub const PIECE_FRAMES: usize = 1024;
/// Twice the longest latency of any product.
const MAX_DELAY_S: f32 = 0.25;

/// An engine works in place, so a panic leaves its block half done. The host also goes on allowing for its latency.
#[derive(Default)]
pub struct Dry {
    channels: Vec<VecDeque<f32>>,
}

impl Dry {
    pub fn new(sample_rate_hz: f32, channels: usize) -> Self {
        let frames = (MAX_DELAY_S * sample_rate_hz) as usize + PIECE_FRAMES;
        Self { channels: vec![vec![0.0; frames].into(); channels] }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().flatten().for_each(|sample| *sample = 0.0);
    }

    pub fn record(&mut self, piece: &[&mut [f32]]) {
        for (past, channel) in self.channels.iter_mut().zip(piece) {
            past.drain(..channel.len());
            past.extend(channel.iter());
        }
    }

    /// Replaces the piece that was last recorded with the input of some frames earlier.
    pub fn replay(&self, piece: &mut [&mut [f32]], delay_frames: usize) {
        for (past, channel) in self.channels.iter().zip(piece) {
            let start = (past.len() - channel.len()).saturating_sub(delay_frames);
            channel.iter_mut().zip(past.range(start..)).for_each(|(sample, input)| *sample = *input);
        }
    }
}
