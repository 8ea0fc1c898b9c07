//! Runs as a JACK client.
//!
//! The framework has a JACK backend too, but it tells the plugin 48 kHz whatever the server's rate, falls
//! silent when the period grows past 2048, and does not notice the server going away.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use fundament_dsp::Layout;
use jack::{
    AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, MidiIn, Port, PortFlags, PortSpec, ProcessScope,
};

use super::{Options, report, window};
use crate::Product;
use crate::instance::Instance;
use crate::product::Timeline;

pub fn connect<T: Product>() -> Result<Client, String> {
    let no_server = || "no JACK server is running".to_owned();
    // This fails where JACK is not installed, and the logger cannot be set then.
    jack::jack_sys::library().map_err(|_| no_server())?;
    jack::set_logger(jack::LoggerType::None);
    let name = T::IDENTITY.name.to_lowercase().replace(' ', "_");
    Client::new(&name, ClientOptions::NO_START_SERVER).map(|(client, _)| client).map_err(|_| no_server())
}

pub fn run<T: Product>(client: Client, options: &Options) -> Result<(), String> {
    let layout = if options.mono { Layout::Mono } else { Layout::Stereo };
    let mut instance = Instance::<T>::default();
    let (editor, params) = (instance.editor(), Arc::clone(&instance.params));
    instance.start(client.sample_rate() as f32, layout).map_err(|error| error.to_string())?;

    let width = layout.channels();
    let audio = Audio {
        instance,
        tempo_bpm: options.tempo,
        inputs: register(&client, "input", width)?,
        sidechain: register(&client, "sidechain", if T::HAS_TRIGGER_INPUTS { width } else { 0 })?,
        midi: register(&client, "midi", T::HAS_TRIGGER_INPUTS.into())?,
        outputs: register(&client, "output", width)?,
    };
    let (stop, stopped) = mpsc::channel();
    let active = client.activate_async(ServerWatch(stop.clone()), audio).map_err(|error| error.to_string())?;
    connect_ports(active.as_client(), width, &options.connect_jack_inputs)?;

    // The window holds the main thread and cannot be closed from outside, so another thread ends the program.
    let active = Arc::new(Mutex::new(Some(active)));
    let leave_server = move || drop(active.lock().unwrap_or_else(PoisonError::into_inner).take());
    let leave_on_signal = leave_server.clone();
    ctrlc::set_handler(move || _ = stop.send(Stop::Interrupted)).map_err(|error| error.to_string())?;
    let ending = thread::spawn(move || {
        if let Ok(Stop::ServerGone) = stopped.recv() {
            report::<T>("the JACK server has stopped");
            std::process::exit(1);
        }
        leave_on_signal();
        std::process::exit(0);
    });
    match editor.ok_or_else(|| "it has no editor".to_owned()).and_then(|editor| window::show(&editor, params)) {
        Ok(()) => leave_server(),
        Err(cause) => {
            report::<T>(&format!("running without a window until Ctrl+C: {cause}"));
            _ = ending.join();
        }
    }
    Ok(())
}

fn register<Kind: PortSpec + Default>(client: &Client, name: &str, count: usize) -> Result<Vec<Port<Kind>>, String> {
    let ports = (1..=count).map(|number| client.register_port(&format!("{name}_{number}"), Kind::default()));
    ports.collect::<Result<_, _>>().map_err(|error| error.to_string())
}

fn connect_ports(client: &Client, width: usize, sources: &[String]) -> Result<(), String> {
    let own = |name: &str, channel: usize| format!("{}:{name}_{}", client.name(), channel % width + 1);
    for (channel, source) in sources.iter().cycle().take(width).enumerate() {
        client
            .connect_ports_by_name(source, &own("input", channel))
            .map_err(|_| format!("JACK has no audio output port named {source:?}"))?;
    }
    let speakers = client.ports(None, Some("audio"), PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL);
    for (channel, speaker) in speakers.iter().take(2).enumerate() {
        // A patchbay may have made or forbidden this connection already.
        _ = client.connect_ports_by_name(&own("output", channel), speaker);
    }
    Ok(())
}

enum Stop {
    Interrupted,
    ServerGone,
}

struct ServerWatch(Sender<Stop>);

#[expect(unsafe_code, reason = "JACK declares the callback unsafe; this one only wakes another thread")]
impl jack::NotificationHandler for ServerWatch {
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        _ = self.0.send(Stop::ServerGone);
    }
}

struct Audio<T: Product> {
    instance: Instance<T>,
    tempo_bpm: f64,
    inputs: Vec<Port<AudioIn>>,
    sidechain: Vec<Port<AudioIn>>,
    midi: Vec<Port<MidiIn>>,
    outputs: Vec<Port<AudioOut>>,
}

impl<T: Product> Audio<T> {
    fn timeline(&self, client: &Client) -> Timeline {
        let Ok(transport) = client.transport().query() else { return Timeline::default() };
        // JACK counts the time signature's beats, which need not be quarter notes.
        let tempo_bpm =
            transport.pos.bbt().map_or(self.tempo_bpm, |position| position.bpm * 4.0 / f64::from(position.sig_denom));
        let seconds = f64::from(transport.pos.frame()) / f64::from(client.sample_rate());
        // Only the transport's master knows where the bars lie after a change of tempo.
        let counted_beats = transport.pos.bbt().map(|position| {
            let bars = position.bar as f64 - 1.0;
            let beats = bars * f64::from(position.sig_num) + position.beat as f64 - 1.0;
            (beats + position.tick as f64 / position.ticks_per_beat) * 4.0 / f64::from(position.sig_denom)
        });
        Timeline {
            playing: transport.state == jack::TransportState::Rolling,
            tempo_bpm: Some(tempo_bpm),
            position_beats: counted_beats.or(Some(seconds * tempo_bpm / 60.0)),
        }
    }
}

impl<T: Product> jack::ProcessHandler for Audio<T> {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> Control {
        let timeline = self.timeline(client);
        let mut channels: [&mut [f32]; 2] = Default::default();
        for ((channel, output), input) in channels.iter_mut().zip(&mut self.outputs).zip(&self.inputs) {
            *channel = output.as_mut_slice(scope);
            // A port that is fed from our own output shares its buffer.
            if channel.as_ptr() != input.as_slice(scope).as_ptr() {
                channel.copy_from_slice(input.as_slice(scope));
            }
        }
        let sidechain = [0, 1].map(|channel| self.sidechain.get(channel).map_or(&[][..], |port| port.as_slice(scope)));
        let messages = self.midi.iter().flat_map(|port| port.iter(scope));
        let note_frames = messages.filter(|message| is_note_on(message.bytes)).map(|message| message.time as usize);
        self.instance.process(
            &mut channels[..self.inputs.len()],
            &sidechain[..self.sidechain.len()],
            timeline,
            note_frames,
        );
        Control::Continue
    }
}

/// On any channel. A velocity of zero ends a note.
fn is_note_on(message: &[u8]) -> bool {
    matches!(message, [0x90..=0x9f, _, 1..=0x7f])
}
