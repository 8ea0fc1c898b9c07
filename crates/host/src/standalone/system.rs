//! Runs on the system's own audio, through the framework.

use std::io::{self, Write};

use nice_plug::prelude::nice_export_standalone_with_args;

use super::{Backend, Options};
use crate::Product;
use crate::clap_plugin::Hosted;

const SYSTEM_BACKEND: &str = cfg_select! {
    target_os = "windows" => { "wasapi" }
    target_os = "macos" => { "core-audio" }
    _ => { "alsa" }
};

pub fn run<T: Product>(options: &Options) -> Result<(), String> {
    // Left to choose, the framework would fall back to running without sound.
    let backend = if options.backend == Backend::Dummy { "dummy" } else { SYSTEM_BACKEND };
    let mut arguments = vec![
        T::IDENTITY.name.to_owned(),
        format!("--backend={backend}"),
        format!("--audio-layout={}", if options.mono { 2 } else { 1 }),
        format!("--sample-rate={}", options.sample_rate),
        format!("--period-size={}", options.period_size),
        format!("--tempo={}", options.tempo),
    ];
    arguments.extend(options.input_device.iter().map(|name| format!("--input-device={name}")));
    arguments.extend(options.output_device.iter().map(|name| format!("--output-device={name}")));
    arguments.extend(options.midi_input.iter().map(|name| format!("--midi-input={name}")));
    // The framework's own handler would swallow Ctrl+C for as long as the window is open.
    ctrlc::set_handler(|| std::process::exit(0)).map_err(|error| error.to_string())?;
    let log = tracing_subscriber::fmt().without_time().with_target(false).with_level(false).with_writer(|| Log);
    _ = log.try_init();
    let has_run = nice_export_standalone_with_args::<Hosted<T>, _>(arguments);
    // The plugin is built only once a device has opened.
    let built = crate::clap_plugin::take_newest::<T>();
    if has_run {
        return Ok(());
    }
    Err(match built {
        Some(_) => "could not start, for the reason above".to_owned(),
        None if options.names_a_device() => "that audio device does not open, for the reason above".to_owned(),
        None => format!(
            "no audio device opens at {} Hz with blocks of {} frames; see --help for how to choose one",
            options.sample_rate, options.period_size
        ),
    })
}

/// Passes the framework's messages on, but for its complaint that Ctrl+C already has a handler.
struct Log;

impl Write for Log {
    fn write(&mut self, message: &[u8]) -> io::Result<usize> {
        if !message.starts_with(b"Error setting close signal") {
            io::stderr().write_all(message)?;
        }
        Ok(message.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
