//! The window's way to the session.

use std::path::PathBuf;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};

use fundament_host::Params;

use crate::audio::{Choice, Deck, Devices, MidiMap, Stream};
use crate::memory::Placement;

pub enum Command {
    Choose(Choice),
    ListDevices,
    Open(PathBuf),
    OpenDemo,
    /// With whether the user has agreed to replace a file of that name.
    Export(PathBuf, bool),
    SetTempo(f64),
    /// With the reason why there is none.
    GoOnWithoutWindow(String),
    /// The sender is dropped once everything is saved.
    Finish(Sender<()>),
}

/// What the window shows, and the one thing that it tells.
#[derive(Clone, Default)]
pub struct Status {
    pub choice: Choice,
    pub devices: Devices,
    pub stream: Option<Stream>,
    /// Why there is no stream.
    pub trouble: Option<String>,
    /// The latest thing that the user should know.
    pub notice: Option<Notice>,
    /// Where the open file is, unless it is the demo.
    pub file: Option<PathBuf>,
    pub is_exporting: bool,
    pub window: Option<Placement>,
}

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    pub is_fault: bool,
}

impl Notice {
    pub fn of(outcome: anyhow::Result<String>) -> Self {
        Self { is_fault: outcome.is_err(), text: outcome.unwrap_or_else(|error| format!("{error:#}")) }
    }
}

#[derive(Clone)]
pub struct Remote<P> {
    pub params: Arc<Params<P>>,
    pub deck: Arc<Deck>,
    pub midi_map: Arc<MidiMap<P>>,
    pub status: Arc<Mutex<Status>>,
    pub(super) commands: Sender<Command>,
}

impl<P> Remote<P> {
    pub fn send(&self, command: Command) {
        // A session that has ended has nothing left to do.
        _ = self.commands.send(command);
    }

    /// Returns once the session has saved everything and left the device.
    pub fn finish(&self) {
        let (done, ended) = channel();
        self.send(Command::Finish(done));
        _ = ended.recv();
    }
}
