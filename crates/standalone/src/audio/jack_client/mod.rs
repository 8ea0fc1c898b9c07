//! A JACK client. The server sets its rate and its period, and may change both.

mod latency;
mod process;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use anyhow::{Context, Result, anyhow, ensure};
use fundament_signal::stream::Layout;
use jack::{AsyncClient, Client, ClientOptions, ClientStatus, Control, Port, PortFlags, PortSpec};

use super::choice::Choice;
use super::driver::{Connection, Devices, Driver, Stream};
use super::path::SharedPath;
use latency::Latency;
use process::Process;

const AUDIO: &str = "audio";
const MIDI: &str = "midi";

pub struct Jack;

fn open(name: &str) -> Result<Client> {
    let no_server = || anyhow!("no JACK server is running");
    // This fails where JACK is not installed, and the logger cannot be set then.
    jack::jack_sys::library().map_err(|_| no_server())?;
    jack::set_logger(jack::LoggerType::None);
    Client::new(name, ClientOptions::NO_START_SERVER).map(|(client, _)| client).map_err(|_| no_server())
}

fn owner(port: &str) -> &str {
    port.split_once(':').map_or(port, |(owner, _)| owner)
}

/// The audio ports of another client, in order.
fn ports_of(client: &Client, name: &str, side: PortFlags) -> Result<Vec<String>> {
    let ports: Vec<_> = client.ports(None, Some(AUDIO), side).into_iter().filter(|port| owner(port) == name).collect();
    ensure!(!ports.is_empty(), "JACK has no client named {name:?}");
    Ok(ports)
}

fn register<Kind: PortSpec + Default>(client: &Client, name: &str, count: usize) -> Result<Vec<Port<Kind>>> {
    (1..=count).map(|number| Ok(client.register_port(&format!("{name}_{number}"), Kind::default())?)).collect()
}

/// Makes the chosen connections, and returns how many channels the chosen input has.
fn patch(client: &Client, choice: &Choice, has_sidechain: bool) -> Result<usize> {
    let width = choice.layout().channels();
    let own = |name: &str, channel: usize| format!("{}:{name}_{}", client.name(), channel % width + 1);
    let join = |from: &str, to: &str| match client.connect_ports_by_name(from, to) {
        // A patchbay may have been quicker.
        Err(jack::Error::PortAlreadyConnected(..)) => Ok(()),
        joined => joined,
    };
    for (channel, source) in choice.jack_inputs.iter().cycle().take(width).enumerate() {
        join(source, &own("input", channel))
            .ok()
            .with_context(|| format!("JACK has no audio output port named {source:?}"))?;
    }
    let input = choice.input.as_ref().filter(|_| choice.jack_inputs.is_empty());
    let inputs = input.map(|name| ports_of(client, name, PortFlags::IS_OUTPUT)).transpose()?.unwrap_or_default();
    if !inputs.is_empty() {
        let sources = choice.sources(inputs.len())?;
        for (name, pair) in
            ["input", "sidechain"].into_iter().zip(sources.chunks(2)).take(1 + usize::from(has_sidechain))
        {
            for (channel, source) in pair.iter().flatten().take(width).enumerate() {
                join(&inputs[*source], &own(name, channel))?;
            }
        }
    }
    if let Some(source) = &choice.midi {
        join(source, &own(MIDI, 0)).ok().with_context(|| format!("JACK has no MIDI port named {source:?}"))?;
    }
    let speakers = match &choice.output {
        Some(name) => ports_of(client, name, PortFlags::IS_INPUT)?,
        None => client.ports(None, Some(AUDIO), PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL),
    };
    // A patchbay may forbid these.
    speakers.iter().take(2).enumerate().for_each(|(channel, speaker)| _ = join(&own("output", channel), speaker));
    Ok(inputs.len())
}

impl Driver for Jack {
    fn devices(&self) -> Devices {
        let Ok(client) = open("list") else { return Devices::default() };
        let others =
            |kind, side| client.ports(None, Some(kind), side).into_iter().filter(|port| !port.starts_with("fundament"));
        let owners = |side| {
            let owners: std::collections::BTreeSet<_> =
                others(AUDIO, side).map(|port| owner(&port).to_owned()).collect();
            owners.into_iter().collect()
        };
        let midi_inputs = others(MIDI, PortFlags::IS_OUTPUT).collect();
        Devices { outputs: owners(PortFlags::IS_INPUT), inputs: owners(PortFlags::IS_OUTPUT), midi_inputs }
    }

    fn connect(&self, choice: &Choice, path: &SharedPath) -> Result<Box<dyn Connection>> {
        let client = open(&path.name.to_lowercase().replace(' ', "_"))?;
        let (layout, sample_rate_hz) = (choice.layout(), client.sample_rate());
        path.start(sample_rate_hz, layout)?;
        let width = layout.channels();
        let process = Process::new(
            path.clone(),
            [
                register(&client, "input", width)?,
                register(&client, "sidechain", if path.has_trigger_inputs { width } else { 0 })?,
            ],
            client.register_port("midi_1", Default::default())?,
            register(&client, "output", width)?,
        );
        let latency = Latency::install(&client, process.main_ports());
        let is_freewheeling = Arc::clone(&process.is_freewheeling);
        let server = Arc::new(Server { is_gone: false.into(), is_freewheeling, sample_rate_hz: sample_rate_hz.into() });
        let client = client.activate_async(Watch(Arc::clone(&server)), process)?;
        let input_channels = patch(client.as_client(), choice, path.has_trigger_inputs);
        let mut running = Running {
            client: Some(client),
            latency,
            server,
            path: path.clone(),
            sample_rate_hz,
            layout,
            input_channels: 0,
        };
        running.input_channels = input_channels?;
        Ok(Box::new(running))
    }
}

struct Server {
    is_gone: AtomicBool,
    is_freewheeling: Arc<AtomicBool>,
    sample_rate_hz: AtomicU32,
}

struct Watch(Arc<Server>);

#[expect(unsafe_code, reason = "JACK declares the callback unsafe; this one only sets a flag")]
impl jack::NotificationHandler for Watch {
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.0.is_gone.store(true, Ordering::Relaxed);
    }

    fn freewheel(&mut self, _: &Client, is_freewheeling: bool) {
        self.0.is_freewheeling.store(is_freewheeling, Ordering::Relaxed);
    }

    fn sample_rate(&mut self, _: &Client, sample_rate_hz: u32) -> Control {
        self.0.sample_rate_hz.store(sample_rate_hz, Ordering::Relaxed);
        Control::Continue
    }
}

struct Running {
    /// Before `latency`, which JACK calls until this has closed.
    client: Option<AsyncClient<Watch, Process>>,
    latency: Box<Latency>,
    server: Arc<Server>,
    path: SharedPath,
    sample_rate_hz: u32,
    layout: Layout,
    input_channels: usize,
}

impl Connection for Running {
    fn check(&mut self, latency_frames: u32) -> Result<Stream> {
        let client = self.client.as_ref().filter(|_| !self.server.is_gone.load(Ordering::Relaxed));
        let client = client.context("the JACK server has stopped")?.as_client();
        let sample_rate_hz = self.server.sample_rate_hz.load(Ordering::Relaxed);
        if std::mem::replace(&mut self.sample_rate_hz, sample_rate_hz) != sample_rate_hz {
            self.path.start(sample_rate_hz, self.layout)?;
        }
        self.latency.report(client, latency_frames);
        let period_frames = client.buffer_size() as usize;
        Ok(Stream { sample_rate_hz, period_frames, input_channels: self.input_channels, backlog_frames: 0 })
    }
}

impl Drop for Running {
    /// JACK's library frees the clients of a server that has gone by itself, when it next connects.
    fn drop(&mut self) {
        std::mem::forget(self.client.take_if(|_| self.server.is_gone.load(Ordering::Relaxed)));
    }
}
