//! The command line. A flag holds for one run, and is not remembered.

use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser};
use fundament_host::Product;
pub use fundament_render::TEMPOS_BPM;

use crate::audio::{Backend, Channels, Choice};

#[derive(Default, Parser)]
#[command(version, after_help = "What is not given here is as you last chose it in the window.")]
pub struct Options {
    /// Loop an audio file through the plugin
    #[arg(long, value_name = "FILE")]
    pub play: Option<PathBuf>,
    /// Where the audio comes from and goes to [default: auto]
    #[arg(short, long, value_enum)]
    pub backend: Option<Backend>,
    /// One channel instead of two
    #[arg(long)]
    pub mono: bool,
    /// The tempo for synchronised effects and ducking, unless JACK's transport has one [default: 120]
    #[arg(long, value_name = "BPM", value_parser = tempo_bpm)]
    pub tempo: Option<f64>,
    /// The input device's channel, or pair of channels, such as 1 or 3,4
    #[arg(long, value_name = "N[,N]")]
    pub input_channels: Option<Channels>,
    /// The same for the side-chain
    #[arg(long, value_name = "N[,N]")]
    pub sidechain_channels: Option<Channels>,
    /// Ports to take the input from: one for all channels, or one for each. None by default, to avoid feedback
    #[arg(long, value_name = "PORT,PORT", value_delimiter = ',', help_heading = "JACK")]
    pub connect_jack_inputs: Vec<String>,
    /// The device to take the input from. None by default, to avoid feedback; a wrong name lists them
    #[arg(long, value_name = "NAME", help_heading = "System audio")]
    pub input_device: Option<String>,
    /// The device to play on, if not the default; a wrong name lists them
    #[arg(long, value_name = "NAME", help_heading = "System audio")]
    pub output_device: Option<String>,
    /// The MIDI device whose notes duck and whose knobs turn controls; a wrong name lists them
    #[arg(long, value_name = "NAME", help_heading = "System audio")]
    pub midi_input: Option<String>,
    /// The sample rate, if the device offers it [default: the device's own]
    #[arg(short = 'r', long, value_name = "HZ", help_heading = "System audio")]
    pub sample_rate: Option<u32>,
    /// The block size, if the device offers it [default: 512]
    #[arg(short, long, value_name = "FRAMES", help_heading = "System audio")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16_384))]
    pub period_size: Option<u32>,
}

fn tempo_bpm(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|bpm| TEMPOS_BPM.contains(bpm)).ok_or("it takes 10 to 999")
}

impl Options {
    pub fn of<T: Product>() -> Self {
        let command = Self::command().name(T::IDENTITY.name).about(T::IDENTITY.description);
        Self::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
    }

    fn names_a_device(&self) -> bool {
        self.input_device.is_some() || self.output_device.is_some() || self.midi_input.is_some()
    }

    /// Whether it asks for something by name, so that a script is better served by a failure than by a window.
    pub fn insists(&self) -> bool {
        self.names_a_device() || !self.connect_jack_inputs.is_empty() || self.backend == Some(Backend::Jack)
    }

    /// What is remembered, with the flags over it.
    pub fn over(&self, remembered: &Choice) -> Choice {
        let backend = match self.backend {
            None | Some(Backend::Auto) if self.names_a_device() => Backend::System,
            None | Some(Backend::Auto) if !self.connect_jack_inputs.is_empty() => Backend::Jack,
            backend => backend.unwrap_or(remembered.backend),
        };
        let base = remembered.on(backend);
        let keeps_input = self.input_device.is_none() || self.input_device == base.input;
        Choice {
            output: self.output_device.clone().or(base.output),
            input: self.input_device.clone().or(base.input),
            channels: self.input_channels.or(base.channels.filter(|_| keeps_input)),
            sidechain: self.sidechain_channels.or(base.sidechain.filter(|_| keeps_input)),
            midi: self.midi_input.clone().or(base.midi),
            sample_rate_hz: self.sample_rate.or(base.sample_rate_hz),
            period_frames: self.period_size.unwrap_or(base.period_frames),
            is_mono: self.mono,
            jack_inputs: self.connect_jack_inputs.clone(),
            backend,
        }
    }
}
