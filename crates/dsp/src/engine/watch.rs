//! What the engine shows of its work to an editor or an analysis.

use super::timing::{CHUNK_FRAMES, Timing};
use crate::history::History;
use crate::params::Mode;

/// The signals inside the engine for a few frames, all of one length and lined up in time with the output.
#[derive(Clone, Copy, Debug)]
pub struct Taps<'a> {
    /// The input, delayed by the latency: left and right, which are the same in mono.
    pub input: [&'a [f32]; 2],
    /// The harmonics, as they are added.
    pub harmonics: &'a [f32],
    /// The part of them that belongs to kicks and other drums.
    pub hit_harmonics: &'a [f32],
    /// The sub, as it is added.
    pub sub: &'a [f32],
    /// The mean of the side-chain's channels.
    pub sidechain: &'a [f32],
    /// The output: left and right, which are the same in mono.
    pub output: [&'a [f32]; 2],
    /// The lowest gain of the ducker over these frames; 1 when it is idle.
    pub duck_gain: f32,
    /// If a hit has struck the ducker, how many frames after the first of these it is in the output. That can lie
    /// beyond them, or before them.
    pub duck_hit_frame: Option<isize>,
    /// The tempo that the ducker goes by.
    pub tempo_bpm: f64,
    /// The gain that the leveller gives the note; 1 when it is idle.
    pub leveller_gain: f32,
    /// The lowest gain of the limiter over these frames; 1 when it is idle.
    pub limiter_gain: f32,
}

/// Delays what is added by the limiter's look-ahead, so that it lines up with the output.
pub(super) struct AddedTaps([History; 2]);

impl AddedTaps {
    pub fn new(sample_rate_hz: f32) -> Self {
        let capacity = Timing::new(Mode::Poly, sample_rate_hz).limiter_frames + CHUNK_FRAMES;
        Self(std::array::from_fn(|_| History::new(capacity)))
    }

    pub fn reset(&mut self) {
        self.0.iter_mut().for_each(History::reset);
    }

    /// Takes the harmonics and the sub.
    pub fn push(&mut self, added: [&[f32]; 2]) {
        self.0.iter_mut().zip(added).for_each(|(history, samples)| history.extend(samples));
    }

    /// The harmonics and the sub that are in the newest frames of the output.
    pub fn in_output(&self, frames: usize, timing: Timing) -> [&[f32]; 2] {
        self.0.each_ref().map(|history| history.span(frames, timing.limiter_frames))
    }
}
