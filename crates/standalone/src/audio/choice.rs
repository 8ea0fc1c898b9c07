//! The devices that the user wants.

use std::fmt;
use std::str::FromStr;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use fundament_signal::stream::Layout;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Backend {
    /// JACK if a server is running, otherwise the system's audio
    #[default]
    Auto,
    /// A running JACK or PipeWire server
    Jack,
    /// ALSA, Core Audio or WASAPI
    System,
    /// No audio, only the window
    Dummy,
}

/// A device's channels for left and right, counted from 1 as on its front. They are the same for a mono source.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Channels(pub u16, pub u16);

impl Channels {
    /// Each channel alone, and then each pair.
    pub fn all_of(count: usize) -> impl Iterator<Item = Self> {
        let singles = (1..=count as u16).map(|channel| Self(channel, channel));
        singles.chain((2..=count as u16).step_by(2).map(|right| Self(right - 1, right)))
    }

    /// Counted from 0, on a device that has this many.
    fn indices(self, count: usize) -> Result<[usize; 2]> {
        let numbers = [self.0, self.1].map(usize::from);
        ensure!(
            numbers.iter().all(|number| (1..=count).contains(number)),
            "the input has no channel {self}, only {count}"
        );
        Ok(numbers.map(|number| number - 1))
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == self.1 { write!(f, "{}", self.0) } else { write!(f, "{} + {}", self.0, self.1) }
    }
}

impl FromStr for Channels {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (left, right) = text.split_once([',', '+']).unwrap_or((text, text));
        let [left, right] = [left, right].map(|number| number.trim().parse().ok().filter(|number| *number > 0));
        left.zip(right).map(|(left, right)| Self(left, right)).ok_or("it takes a channel from 1 up, or two such as 3,4")
    }
}

/// On JACK, a device is a client, and a MIDI input is a port.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(default)]
pub struct Choice {
    pub backend: Backend,
    /// None is the system's default.
    pub output: Option<String>,
    /// None is silence, which cannot feed back.
    pub input: Option<String>,
    /// None is the input's first two, or its only one.
    pub channels: Option<Channels>,
    pub sidechain: Option<Channels>,
    pub midi: Option<String>,
    /// These two are wishes, which a device need not grant. None is the rate that the device already has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_rate_hz: Option<u32>,
    pub period_frames: u32,
    #[serde(skip)]
    pub is_mono: bool,
    /// Ports that stand in for the input device.
    #[serde(skip)]
    pub jack_inputs: Vec<String>,
}

impl Default for Choice {
    fn default() -> Self {
        Self {
            backend: Backend::Auto,
            output: None,
            input: None,
            channels: None,
            sidechain: None,
            midi: None,
            sample_rate_hz: None,
            period_frames: 512,
            is_mono: false,
            jack_inputs: Vec::new(),
        }
    }
}

impl Choice {
    /// The same on a backend, which knows none of another's names.
    pub fn on(&self, backend: Backend) -> Self {
        let Self { sample_rate_hz, period_frames, is_mono, .. } = *self;
        if backend == self.backend {
            self.clone()
        } else {
            Self { backend, sample_rate_hz, period_frames, is_mono, ..Self::default() }
        }
    }

    /// This with only what differs from `before` to `after`, so that what a flag has set is not remembered.
    ///
    /// A device's name brings its backend along, and a channel its input, because they mean nothing on another.
    pub fn with_changes(&self, before: &Self, after: &Self) -> Self {
        fn changed<V: Clone + PartialEq>(kept: &V, before: &V, after: &V) -> V {
            if before == after { kept } else { after }.clone()
        }
        let sample_rate_hz = changed(&self.sample_rate_hz, &before.sample_rate_hz, &after.sample_rate_hz);
        let period_frames = changed(&self.period_frames, &before.period_frames, &after.period_frames);
        let changes_input =
            (&before.input, before.channels, before.sidechain) != (&after.input, after.channels, after.sidechain);
        let mut kept = if before.backend != after.backend {
            after.clone()
        } else if changes_input || before.output != after.output || before.midi != after.midi {
            self.on(after.backend)
        } else {
            self.clone()
        };
        if changes_input && kept.input != after.input {
            (kept.input, kept.channels, kept.sidechain) = (after.input.clone(), None, None);
        }
        Self {
            output: changed(&kept.output, &before.output, &after.output),
            channels: changed(&kept.channels, &before.channels, &after.channels),
            sidechain: changed(&kept.sidechain, &before.sidechain, &after.sidechain),
            midi: changed(&kept.midi, &before.midi, &after.midi),
            sample_rate_hz,
            period_frames,
            ..kept
        }
    }

    /// The rates to try, best first. On macOS, another rate than a device's own changes it for every program.
    pub fn rates_hz(&self, outputs_own_hz: u32, inputs_own_hz: Option<u32>) -> impl Iterator<Item = u32> {
        [self.sample_rate_hz, Some(outputs_own_hz), inputs_own_hz].into_iter().flatten()
    }

    pub fn layout(&self) -> Layout {
        if self.is_mono { Layout::Mono } else { Layout::Stereo }
    }

    pub fn main_channels(&self, input_channels: usize) -> Channels {
        self.channels.unwrap_or(Channels(1, if input_channels > 1 && !self.is_mono { 2 } else { 1 }))
    }

    /// Which of an input's channels feed left, right, and the side-chain's left and right.
    pub fn sources(&self, input_channels: usize) -> Result<[Option<usize>; 4]> {
        let [left, right] = self.main_channels(input_channels).indices(input_channels)?.map(Some);
        let key = self.sidechain.map(|channels| channels.indices(input_channels)).transpose()?;
        Ok([left, right, key.map(|key| key[0]), key.map(|key| key[1])])
    }
}
