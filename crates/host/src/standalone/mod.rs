//! The plugin as a program of its own.

mod jack_client;
mod system;
pub(crate) mod window;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum};

use crate::Product;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Backend {
    /// JACK if a server is running, otherwise the system's audio
    Auto,
    /// A running JACK or PipeWire server
    Jack,
    /// ALSA, Core Audio or WASAPI
    System,
    /// No audio, only the window
    Dummy,
}

#[derive(Parser)]
#[command(version)]
struct Options {
    /// Where the audio comes from and goes to
    #[arg(short, long, value_enum, default_value_t = Backend::Auto)]
    backend: Backend,
    /// One channel instead of two
    #[arg(long)]
    mono: bool,
    /// The tempo for synchronised effects and ducking, unless JACK's transport has one
    #[arg(long, value_name = "BPM", default_value_t = 120.0, value_parser = tempo_bpm)]
    tempo: f64,
    /// Ports to take the input from: one for all channels, or one for each. None by default, to avoid feedback
    #[arg(long, value_name = "PORT,PORT", value_delimiter = ',', help_heading = "JACK")]
    connect_jack_inputs: Vec<String>,
    /// The device to take the input from. None by default, to avoid feedback; a wrong name lists them
    #[arg(long, value_name = "NAME", help_heading = "System audio")]
    input_device: Option<String>,
    /// The device to play on, if not the default; a wrong name lists them
    #[arg(long, value_name = "NAME", help_heading = "System audio")]
    output_device: Option<String>,
    /// The MIDI device whose notes duck; a wrong name lists them
    #[arg(long, value_name = "NAME", help_heading = "System audio")]
    midi_input: Option<String>,
    /// The device's sample rate
    #[arg(short = 'r', long, value_name = "HZ", default_value_t = 48_000, help_heading = "System audio")]
    sample_rate: u32,
    /// The device's block size
    #[arg(short, long, value_name = "FRAMES", default_value_t = 512, help_heading = "System audio")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16_384))]
    period_size: u32,
}

impl Options {
    fn names_a_device(&self) -> bool {
        self.input_device.is_some() || self.output_device.is_some() || self.midi_input.is_some()
    }
}

fn tempo_bpm(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|bpm| (10.0..=999.0).contains(bpm)).ok_or("it takes 10 to 999")
}

/// Runs a plugin on JACK or on the system's audio, as the command line says, until its window closes.
pub fn standalone<T: Product>() -> ExitCode {
    let command = Options::command().name(T::IDENTITY.name).about(T::IDENTITY.description);
    let options = Options::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit());
    run::<T>(&options).map_or_else(|cause| report::<T>(&cause), |()| ExitCode::SUCCESS)
}

fn report<T: Product>(cause: &str) -> ExitCode {
    eprintln!("{}: {cause}", T::IDENTITY.name);
    ExitCode::FAILURE
}

fn run<T: Product>(options: &Options) -> Result<(), String> {
    let backend = match options.backend {
        Backend::Auto if options.names_a_device() => Backend::System,
        Backend::Auto if !options.connect_jack_inputs.is_empty() => Backend::Jack,
        backend => backend,
    };
    match backend {
        Backend::Jack => jack_client::run::<T>(jack_client::connect::<T>()?, options),
        Backend::System | Backend::Dummy => system::run::<T>(options),
        Backend::Auto => match jack_client::connect::<T>() {
            Ok(client) => jack_client::run::<T>(client, options),
            Err(no_jack) => system::run::<T>(options).map_err(|no_device| format!("{no_jack}, and {no_device}")),
        },
    }
}
