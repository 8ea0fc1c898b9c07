//! Stereo audio with its side-chain.

use fundament_signal::stream::frame_count;
use fundament_signal::units::sanitized;

/// Under this, −80 dBFS, is silence.
pub(super) const SILENCE: f32 = 1e-4;

/// Left, right and the side-chain.
pub(super) type Frame = [f32; 3];

pub(super) fn is_silent([left, right, _]: &Frame) -> bool {
    left.abs().max(right.abs()) < SILENCE
}

/// The frames of one or two channels, and of a side-chain that counts as silent where it is shorter.
pub(super) fn frames_of<'a>(channels: &'a [&[f32]], sidechain: &'a [&[f32]]) -> impl Iterator<Item = Frame> + 'a {
    let sidechain = &sidechain[..sidechain.len().min(2)];
    (0..frame_count(channels)).map(move |frame| {
        let [left, right] = [0, channels.len().min(2) - 1].map(|side| sanitized(channels[side][frame]));
        let keys = sidechain.iter().filter_map(|channel| channel.get(frame));
        [left, right, keys.fold(0.0, |mean, sample| mean + sanitized(*sample) / sidechain.len() as f32)]
    })
}

/// All three have one length.
#[derive(Clone, Default)]
pub(super) struct Block {
    pub channels: [Vec<f32>; 2],
    pub sidechain: Vec<f32>,
}

impl FromIterator<Frame> for Block {
    fn from_iter<I: IntoIterator<Item = Frame>>(frames: I) -> Self {
        let (left, right, sidechain) = frames.into_iter().map(<(f32, f32, f32)>::from).collect();
        Self { channels: [left, right], sidechain }
    }
}

impl Block {
    /// These frames, up to the last that has sound.
    pub fn until_silence(frames: &[Frame]) -> Self {
        let length = frames.iter().rposition(|frame| !is_silent(frame)).map_or(0, |last| last + 1);
        frames[..length].iter().copied().collect()
    }

    pub fn frames(&self) -> impl Iterator<Item = Frame> {
        let [left, right] = &self.channels;
        left.iter().zip(right).zip(&self.sidechain).map(|((left, right), key)| [*left, *right, *key])
    }

    /// The mean of its channels.
    pub fn mid(&self) -> Vec<f32> {
        self.frames().map(|[left, right, _]| (left + right) / 2.0).collect()
    }
}
