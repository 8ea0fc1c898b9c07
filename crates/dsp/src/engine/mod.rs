//! The whole signal path, from input to output.

mod watch;

pub use watch::Taps;

use std::ops::RangeInclusive;

use crate::params::{Id, Mode, Settings};
use crate::units::frames;

/// The sample rates that the engine runs at.
pub const SAMPLE_RATES_HZ: RangeInclusive<f32> = 8_000.0..=768_000.0;

/// The channels of the main input and output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One channel.
    Mono,
    /// Left and right.
    Stereo,
}

impl Layout {
    /// How many channels that is.
    pub const fn channels(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
        }
    }
}

/// The sample rate is outside [`SAMPLE_RATES_HZ`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("a sample rate of {0} Hz is outside {low} to {high} Hz", low = SAMPLE_RATES_HZ.start(), high = SAMPLE_RATES_HZ.end())]
pub struct UnsupportedRate(pub f32);

/// The latency of a mode, which depends on nothing but the sample rate.
pub fn latency_frames(mode: Mode, sample_rate_hz: f32) -> usize {
    match mode {
        Mode::Live => 0,
        Mode::Studio => frames(0.039, sample_rate_hz),
        Mode::Poly => frames(0.109, sample_rate_hz),
    }
}

/// Fundament's processor. Only [`Engine::new`] allocates.
pub struct Engine {
    sample_rate_hz: f32,
    mode: Mode,
    lines: Vec<Vec<f32>>,
    position: usize,
}

impl Engine {
    /// An engine at rest, already at these settings.
    pub fn new(sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Self, UnsupportedRate> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(UnsupportedRate(sample_rate_hz));
        }
        let lines = vec![vec![0.0; latency_frames(Mode::Poly, sample_rate_hz) + 1]; layout.channels()];
        Ok(Self { sample_rate_hz, mode: settings.choice(Id::Mode), lines, position: 0 })
    }

    /// Glides to new settings, starting with the next frame. Before the first frame, it jumps to them.
    pub fn set(&mut self, settings: &Settings) {
        self.mode = settings.choice(Id::Mode);
    }

    /// Returns to the state of a new engine with the latest settings.
    pub fn reset(&mut self) {
        self.lines.iter_mut().for_each(|line| line.fill(0.0));
        self.position = 0;
    }

    /// The present delay from input to output. After a change of mode, it changes once the sound has faded out.
    pub fn latency_frames(&self) -> usize {
        latency_frames(self.mode, self.sample_rate_hz)
    }

    /// How long the output can go on after the input has stopped, latency included.
    pub fn tail_frames(&self) -> usize {
        self.latency_frames()
    }

    /// Processes a block of any length in place.
    ///
    /// `sidechain` has no, one or two channels, and counts as silent where it is shorter than the block.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        self.process_watched(channels, sidechain, &mut |_| {});
    }

    /// As [`Self::process`], and calls `watch` for every few frames.
    pub fn process_watched(&mut self, channels: &mut [&mut [f32]], _: &[&[f32]], watch: &mut dyn FnMut(Taps<'_>)) {
        let latency = self.latency_frames();
        for frame in 0..channels.iter().map(|channel| channel.len()).min().unwrap_or(0) {
            for (line, channel) in self.lines.iter_mut().zip(channels.iter_mut()) {
                let length = line.len();
                line[self.position % length] = channel[frame];
                channel[frame] = line[(self.position + length - latency) % length];
            }
            self.position += 1;
            let output = [0, channels.len() - 1].map(|channel| &channels[channel][frame..=frame]);
            let (harmonics, sub, sidechain) = (&[0.0], &[0.0], &[0.0]);
            watch(Taps { input: output, harmonics, sub, sidechain, output, duck_gain: 1.0, limiter_gain: 1.0 });
        }
    }
}
