//! ALSA, Core Audio or WASAPI through cpal, and MIDI through midir. A device gets the format that it offers.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, anyhow};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, SampleFormat, StreamConfig, SupportedBufferSize, SupportedStreamConfig,
    SupportedStreamConfigRange,
};

use super::bridge::{Bridge, Health, MidiInput};
use super::choice::Choice;
use super::driver::{Connection, Devices, Driver, Stream};
use super::path::SharedPath;

/// The best first.
const FORMATS: [SampleFormat; 4] = [SampleFormat::F32, SampleFormat::I32, SampleFormat::I24, SampleFormat::I16];

/// Has `$type` stand for the sample type of one of [`FORMATS`].
macro_rules! with_sample_type {
    ($format:expr, |$type:ident| $body:expr) => {
        with_sample_type!($format, $type, $body, F32 f32, I32 i32, I24 cpal::I24)
    };
    ($format:expr, $type:ident, $body:expr, $($name:ident $sample:ty),+) => {
        match $format {
            $(SampleFormat::$name => {
                type $type = $sample;
                $body
            })+
            _ => {
                type $type = i16;
                $body
            }
        }
    };
}

pub struct System;

fn name_of(device: &Device) -> Option<String> {
    Some(device.description().ok()?.name().to_owned())
}

/// ALSA has several devices for a card, under one name.
fn names(devices: impl IntoIterator<Item = Device>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    devices.into_iter().filter_map(|device| name_of(&device)).filter(|name| seen.insert(name.clone())).collect()
}

fn missing(kind: &str, name: &str, others: &[String]) -> anyhow::Error {
    anyhow!(
        "there is no {kind} named {name:?}; there {}",
        if others.is_empty() { "is none".to_owned() } else { format!("are {others:?}") }
    )
}

fn find(kind: &str, name: &str, devices: impl IntoIterator<Item = Device>) -> Result<Device> {
    let devices = Vec::from_iter(devices);
    let found = devices.iter().find(|device| name_of(device).as_deref() == Some(name)).cloned();
    found.ok_or_else(|| missing(kind, name, &names(devices)))
}

/// The best that a device offers at a rate, with its own number of channels or else with the nearest above that.
fn offer(ranges: &[SupportedStreamConfigRange], sample_rate_hz: u32, channels: u16) -> Option<SupportedStreamConfig> {
    let usable = ranges.iter().filter_map(|range| {
        let rank = FORMATS.iter().position(|format| *format == range.sample_format())?;
        Some((
            (range.channels() < channels, range.channels().abs_diff(channels), rank),
            range.try_with_sample_rate(sample_rate_hz)?,
        ))
    });
    usable.min_by_key(|(rank, _)| *rank).map(|(_, config)| config)
}

fn stream_config(offer: &SupportedStreamConfig, period_frames: Option<u32>) -> StreamConfig {
    let buffer_size = match (period_frames, *offer.buffer_size()) {
        (Some(frames), SupportedBufferSize::Range { min, max }) => BufferSize::Fixed(frames.min(max).max(min)),
        _ => BufferSize::Default,
    };
    StreamConfig { buffer_size, ..offer.config() }
}

fn on_error(health: &Arc<Health>) -> impl FnMut(cpal::Error) + Send + 'static {
    let health = Arc::clone(health);
    move |error| {
        let is_lost = matches!(
            error.kind(),
            ErrorKind::DeviceNotAvailable | ErrorKind::HostUnavailable | ErrorKind::StreamInvalidated
        );
        health.is_lost.fetch_or(is_lost, Ordering::Relaxed);
    }
}

/// The two devices, each with its format at a rate that they share.
struct Duplex {
    output: (Device, SupportedStreamConfig),
    input: Option<(Device, SupportedStreamConfig)>,
}

impl Duplex {
    fn find(choice: &Choice) -> Result<Self> {
        let host = cpal::default_host();
        let input = choice.input.as_ref().map(|name| find("input", name, host.input_devices()?)).transpose()?;
        let output = match &choice.output {
            Some(name) => find("output", name, host.output_devices()?)?,
            None => host.default_output_device().context("no audio device opens")?,
        };
        let usual_output = output.default_output_config().context("no audio device opens")?;
        let usual_input =
            input.as_ref().map(Device::default_input_config).transpose().context("the input does not open")?;
        let output_ranges: Vec<_> = output.supported_output_configs()?.collect();
        let input_ranges: Vec<_> = input.iter().flat_map(Device::supported_input_configs).flatten().collect();
        let highest_chosen =
            choice.channels.iter().chain(&choice.sidechain).map(|channels| channels.0.max(channels.1)).max();
        let at_rate = |sample_rate_hz| {
            let input = match input.as_ref().zip(usual_input.as_ref()) {
                Some((device, usual)) => Some((
                    device.clone(),
                    offer(&input_ranges, sample_rate_hz, usual.channels().max(highest_chosen.unwrap_or(0)))?,
                )),
                None => None,
            };
            Some(Self {
                output: (output.clone(), offer(&output_ranges, sample_rate_hz, usual_output.channels())?),
                input,
            })
        };
        choice
            .rates_hz(usual_output.sample_rate(), usual_input.as_ref().map(SupportedStreamConfig::sample_rate))
            .find_map(at_rate)
            .context("the input and the output share no sample rate; set them to one in your system's sound settings")
    }

    fn start(&self, choice: &Choice, path: &SharedPath, period_frames: Option<u32>) -> Result<Box<dyn Connection>> {
        let (device, format) = &self.output;
        let (sample_rate_hz, input_channels) =
            (format.sample_rate(), self.input.as_ref().map_or(0, |(_, format)| format.channels().into()));
        let Bridge { capture, mut playback, midi, health } =
            Bridge::new(choice, path, sample_rate_hz, input_channels, format.channels().into())?;
        let midi = choice.midi.as_deref().map(|name| connect_midi(path.name, name, midi)).transpose()?;
        let mut streams = Vec::new();
        if let Some(((device, format), mut capture)) = self.input.as_ref().zip(capture) {
            let (config, on_error) = (stream_config(format, period_frames), on_error(&health));
            let stream = with_sample_type!(format.sample_format(), |S| device.build_input_stream(
                config,
                move |input: &[S], _| capture.take(input),
                on_error,
                None
            ));
            streams.push(stream.context("the input does not open")?);
        }
        let (config, on_error) = (stream_config(format, period_frames), on_error(&health));
        let stream = with_sample_type!(format.sample_format(), |S| device.build_output_stream(
            config,
            move |output: &mut [S], _| playback.fill(output),
            on_error,
            None
        ));
        streams.push(stream.context("no audio device opens")?);
        streams.iter().try_for_each(StreamTrait::play).context("the audio device does not start")?;
        Ok(Box::new(Running { _streams: streams, _midi: midi, health, sample_rate_hz, input_channels }))
    }
}

/// ALSA ends a name in the numbers of a client and a port, which change when it is plugged in again.
fn midi_name(name: &str) -> &str {
    let is_address =
        |word: &str| word.contains(':') && word.chars().all(|letter| letter == ':' || letter.is_ascii_digit());
    name.rsplit_once(' ').filter(|(_, last)| is_address(last)).map_or(name, |(name, _)| name)
}

fn midi_ports(client: &midir::MidiInput) -> Vec<(String, midir::MidiInputPort)> {
    client
        .ports()
        .into_iter()
        .filter_map(|port| Some((midi_name(&client.port_name(&port).ok()?).to_owned(), port)))
        .collect()
}

fn connect_midi(program: &str, name: &str, mut input: MidiInput) -> Result<midir::MidiInputConnection<()>> {
    let client = midir::MidiInput::new(program).map_err(|_| missing("MIDI input", name, &[]))?;
    let (names, ports): (Vec<_>, Vec<_>) = midi_ports(&client).into_iter().unzip();
    let index =
        names.iter().position(|known| known == midi_name(name)).ok_or_else(|| missing("MIDI input", name, &names))?;
    let connection = client.connect(&ports[index], program, move |_, bytes, ()| input.receive(bytes), ());
    connection.map_err(|error| anyhow!("the MIDI input does not open: {error}"))
}

impl Driver for System {
    fn devices(&self) -> Devices {
        let (host, midi) = (cpal::default_host(), midir::MidiInput::new("Fundament"));
        Devices {
            outputs: names(host.output_devices().into_iter().flatten()),
            inputs: names(host.input_devices().into_iter().flatten()),
            midi_inputs: midi.iter().flat_map(midi_ports).map(|(name, _)| name).collect(),
        }
    }

    /// A device can list a period that it then refuses, and has its own in that case.
    fn connect(&self, choice: &Choice, path: &SharedPath) -> Result<Box<dyn Connection>> {
        let duplex = Duplex::find(choice)?;
        duplex.start(choice, path, Some(choice.period_frames)).or_else(|_| duplex.start(choice, path, None))
    }
}

struct Running {
    _streams: Vec<cpal::Stream>,
    _midi: Option<midir::MidiInputConnection<()>>,
    health: Arc<Health>,
    sample_rate_hz: u32,
    input_channels: usize,
}

impl Connection for Running {
    fn check(&mut self, _: u32) -> Result<Stream> {
        self.health.check(self.sample_rate_hz, self.input_channels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As WASAPI lists a shared device.
    #[test]
    fn a_device_with_one_period_and_four_channels_gets_those() {
        let only_480 = SupportedBufferSize::Range { min: 480, max: 480 };
        let range = |channels, format| SupportedStreamConfigRange::new(channels, 44_100, 44_100, only_480, format);
        let ranges = [
            range(1, SampleFormat::F32),
            range(4, SampleFormat::U8),
            range(4, SampleFormat::I16),
            range(4, SampleFormat::I32),
        ];
        assert!(offer(&ranges, 48_000, 2).is_none());
        let format = offer(&ranges, 44_100, 2).unwrap();
        assert_eq!((format.channels(), format.sample_format()), (4, SampleFormat::I32));
        assert_eq!(stream_config(&format, Some(512)).buffer_size, BufferSize::Fixed(480));
    }

    #[test]
    fn a_midi_device_keeps_its_name_when_it_is_plugged_in_again() {
        assert_eq!(
            ["Pad:Pad MIDI 1 20:0", "Pad:Pad MIDI 1 24:0", "Pad:Pad MIDI 1"].map(midi_name),
            ["Pad:Pad MIDI 1"; 3]
        );
    }
}
