//! The audio that Learn goes by: all of a short sound, and excerpts from all over a long one.

use crate::engine::Engine;
use crate::params::Settings;
use crate::stream::{Layout, UnsupportedRate, check_rate, frame_count};
use crate::units::{frames, sanitized};

/// Under this, −80 dBFS, is silence, which is left out at both ends.
const SILENCE: f32 = 1e-4;
const EXCERPT_S: f32 = 3.0;
/// With more excerpts than this, every other one is dropped.
const MAX_EXCERPTS: usize = 8;
/// Excerpts fade over this time, so that their joins make no hits.
const FADE_S: f32 = 0.01;
/// The engine is played in blocks of this length.
const BLOCK_FRAMES: usize = 4096;

/// Left, right and the side-chain.
type Frame = [f32; 3];

/// Gathers audio, in blocks of any length, in bounded memory.
///
/// Silence before and after a sound makes no difference, and nor does giving a mono sound as two equal channels.
#[derive(Clone, Debug)]
pub struct Recording {
    sample_rate_hz: f32,
    /// The last may be unfinished.
    excerpts: Vec<Vec<Frame>>,
    /// One excerpt in this many is kept.
    stride: usize,
    /// Since the first sound, and since the last.
    heard_frames: usize,
    silent_frames: usize,
}

impl Recording {
    /// A recording that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        Ok(Self { sample_rate_hz, excerpts: Vec::new(), stride: 1, heard_frames: 0, silent_frames: 0 })
    }

    /// Hears one or two channels, and a side-chain that counts as silent where it is shorter.
    pub fn add(&mut self, channels: &[&[f32]], sidechain: &[&[f32]]) {
        let clean = |sample: &f32| sanitized(*sample);
        let (excerpt_frames, sidechain) =
            (frames(EXCERPT_S, self.sample_rate_hz), &sidechain[..sidechain.len().min(2)]);
        for frame in 0..frame_count(channels) {
            let [left, right] = [0, channels.len().min(2) - 1].map(|side| clean(&channels[side][frame]));
            let keys = sidechain.iter().filter_map(|channel| channel.get(frame));
            let key = keys.fold(0.0, |mean, sample| mean + clean(sample) / sidechain.len() as f32);
            let is_silent = left.abs().max(right.abs()) < SILENCE;
            self.silent_frames = if is_silent { self.silent_frames + 1 } else { 0 };
            // A long pause would crowd the sound out of the excerpts.
            if !is_silent || (self.heard_frames > 0 && self.silent_frames <= excerpt_frames) {
                self.keep([left, right, key], excerpt_frames, is_silent);
            }
        }
    }

    fn keep(&mut self, frame: Frame, excerpt_frames: usize, is_silent: bool) {
        let (number, is_first) = (self.heard_frames / excerpt_frames, self.heard_frames.is_multiple_of(excerpt_frames));
        self.heard_frames += 1;
        if self.excerpts.len() > MAX_EXCERPTS && !is_silent {
            self.excerpts = std::mem::take(&mut self.excerpts).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
        if number.is_multiple_of(self.stride) {
            self.excerpts.extend(is_first.then(Vec::new));
            self.excerpts.iter_mut().rev().take(1).for_each(|excerpt| excerpt.push(frame));
        }
    }

    /// How much it has heard since the first sound.
    pub fn heard_s(&self) -> f32 {
        self.heard_frames as f32 / self.sample_rate_hz
    }

    /// How long the latest silence has lasted.
    pub fn silent_s(&self) -> f32 {
        self.silent_frames as f32 / self.sample_rate_hz
    }

    /// The excerpts, joined.
    pub(super) fn audio(&self) -> Audio {
        let fade_frames = frames(FADE_S, self.sample_rate_hz);
        let mut all: Vec<Frame> = Vec::new();
        for excerpt in &self.excerpts {
            let from_edge =
                |index: usize| if self.stride > 1 { index.min(excerpt.len() - 1 - index) } else { fade_frames };
            let gain = |index: usize| (from_edge(index) as f32 / fade_frames as f32).min(1.0);
            all.extend(excerpt.iter().enumerate().map(|(index, frame)| frame.map(|sample| sample * gain(index))));
        }
        all.truncate(
            all.iter().rposition(|[left, right, _]| left.abs().max(right.abs()) >= SILENCE).map_or(0, |last| last + 1),
        );
        let [left, right, sidechain] = [0, 1, 2].map(|channel| all.iter().map(|frame| frame[channel]).collect());
        Audio { sample_rate_hz: self.sample_rate_hz, channels: [left, right], sidechain, is_whole: self.stride == 1 }
    }
}

/// A stretch of stereo audio with its side-chain.
#[derive(Clone)]
pub(super) struct Audio {
    pub sample_rate_hz: f32,
    pub channels: [Vec<f32>; 2],
    pub sidechain: Vec<f32>,
    /// False if it is only excerpts.
    pub is_whole: bool,
}

impl Audio {
    /// What the engine makes of it, without the latency.
    pub fn rendered(&self, settings: &Settings) -> [Vec<f32>; 2] {
        let Ok(mut engine) = Engine::new(self.sample_rate_hz, Layout::Stereo, settings) else {
            return self.channels.clone();
        };
        let padding = vec![0.0; engine.latency_frames()];
        let [mut left, mut right] = self.channels.each_ref().map(|channel| [channel.as_slice(), &padding].concat());
        for (index, (left, right)) in left.chunks_mut(BLOCK_FRAMES).zip(right.chunks_mut(BLOCK_FRAMES)).enumerate() {
            engine.process(&mut [left, right], &[self.sidechain.get(index * BLOCK_FRAMES..).unwrap_or_default()]);
        }
        [left, right].map(|mut channel| channel.split_off(padding.len()))
    }

    /// A blend of its channels.
    pub fn mixed(&self, [left_gain, right_gain]: [f32; 2]) -> Vec<f32> {
        self.channels[0]
            .iter()
            .zip(&self.channels[1])
            .map(|(left, right)| left_gain * left + right_gain * right)
            .collect()
    }
}
