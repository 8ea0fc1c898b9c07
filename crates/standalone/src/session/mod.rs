//! Everything that takes time or can fail: connecting, loading, exporting and remembering.

mod remote;
#[cfg(test)]
mod tests;

use std::path::{Path as FilePath, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, MutexGuard};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use fundament_host::{Instance, Product, lock};
use fundament_params::preset::Preset;
use fundament_render::{Input, remove_drafts};

use crate::audio::{Backend, Choice, Connection, Deck, Drivers, MidiMap, Path, SharedPath};
use crate::clip::Clip;
use crate::console::tell;
use crate::export::{Treat, export};
use crate::memory::{Memory, Store};
use crate::options::{Options, TEMPOS_BPM};
pub use remote::{Command, Notice, Remote, Status};

/// How often the device is checked: soon enough that its loss seems to be told at once.
const TICK: Duration = Duration::from_millis(50);
/// A missing device is tried again, and changes are saved, after this many ticks.
const TICKS_PER_ROUND: u32 = 30;
const DEMO_NAME: &str = "Demo loop";

pub struct Session<T: Product> {
    remote: Remote<T::Id>,
    commands: Receiver<Command>,
    drivers: Drivers,
    path: SharedPath,
    connection: Option<Box<dyn Connection>>,
    /// What is open: a file, or with no path the demo.
    source: Option<Option<PathBuf>>,
    treat: Treat<T::Id>,
    store: Store,
    memory: Memory,
    /// What this instance held when it last saved.
    saved: Memory,
    /// Why saving has failed since, as the user was told.
    save_fault: Option<String>,
    has_window: bool,
    ticks: u32,
}

fn input_of(path: Option<&FilePath>) -> Result<Input> {
    path.map_or_else(|| Input::in_memory(DEMO_NAME, fundament_demo::wav()), Input::open)
}

impl<T: Product> Session<T> {
    pub fn new(instance: Instance<T>, store: Store, treat: Treat<T::Id>, drivers: Drivers) -> Self {
        let params = Arc::clone(&instance.params);
        let recalled = store.recall(|state| params.load(state));
        let memory = recalled.as_ref().cloned().unwrap_or_default();
        let (deck, midi_map) = (Arc::<Deck>::default(), Arc::new(MidiMap::new(&memory.midi_map)));
        let path = SharedPath::new(Path::new(instance, Arc::clone(&deck), Arc::clone(&midi_map)));
        let ((sender, commands), status) = (channel(), Status { window: memory.window, ..Status::default() });
        let remote = Remote { params, deck, midi_map, status: Arc::new(status.into()), commands: sender };
        let mut session = Self {
            remote,
            commands,
            drivers,
            path,
            connection: None,
            source: None,
            treat,
            store,
            saved: memory.clone(),
            save_fault: None,
            memory,
            has_window: true,
            ticks: 0,
        };
        session.saved = session.present_memory();
        session.report(recalled.map(drop));
        session
    }

    pub fn remote(&self) -> Remote<T::Id> {
        self.remote.clone()
    }

    /// Fails only over what a flag has named.
    pub fn begin(&mut self, options: &Options) -> Result<()> {
        let tempo_bpm = options.tempo.or(self.memory.tempo_bpm).filter(|tempo_bpm| TEMPOS_BPM.contains(tempo_bpm));
        tempo_bpm.inspect(|tempo_bpm| self.remote.deck.tempo_bpm.store(*tempo_bpm, Ordering::Relaxed));
        self.status().choice = options.over(&self.memory.devices);
        self.connect();
        if let Some(trouble) = self.status().trouble.clone().filter(|_| options.insists()) {
            bail!(trouble);
        }
        options.play.clone().map_or(Ok(()), |path| self.open(Some(path), options.tempo))
    }

    /// Without a window, there is nobody to choose another device, so losing it is the end.
    pub fn run(mut self) -> Result<()> {
        let done = loop {
            match self.commands.recv_timeout(TICK) {
                Ok(Command::Finish(done)) => break Ok(done),
                Ok(command) => self.obey(command),
                Err(_) => {}
            }
            self.tick();
            if let Some(trouble) = self.status().trouble.clone().filter(|_| !self.has_window) {
                break Err(anyhow!(trouble));
            }
        };
        self.remember();
        self.connection = None;
        remove_drafts();
        done.map(drop)
    }

    fn status(&self) -> MutexGuard<'_, Status> {
        lock(&self.remote.status)
    }

    fn report(&self, outcome: Result<()>) {
        if let Err(error) = outcome {
            tell::<T>(&format!("{error:#}"));
            self.status().notice = Some(Notice::of(Err(error)));
        }
    }

    fn obey(&mut self, command: Command) {
        let outcome = match command {
            Command::Choose(choice) => {
                let before = std::mem::replace(&mut self.status().choice, choice.clone());
                self.memory.devices = self.memory.devices.with_changes(&before, &choice);
                self.connect();
                return self.list_devices();
            }
            Command::ListDevices => return self.list_devices(),
            Command::Open(path) => self.open(Some(path), None),
            Command::OpenDemo => self.open(None, Some(fundament_demo::TEMPO_BPM)),
            Command::Export(path, may_replace) => self.export(path, may_replace),
            Command::SetTempo(tempo_bpm) => {
                self.memory.tempo_bpm = Some(tempo_bpm);
                return self.remote.deck.tempo_bpm.store(tempo_bpm, Ordering::Relaxed);
            }
            Command::GoOnWithoutWindow(cause) => {
                self.has_window = false;
                self.connection
                    .as_ref()
                    .map_or(Ok(()), |_| Err(anyhow!("running without a window until Ctrl+C: {cause}")))
            }
            Command::Finish(_) => Ok(()),
        };
        self.report(outcome);
    }

    fn tick(&mut self) {
        self.check_connection();
        self.remote.deck.free_old_clips();
        self.ticks = (self.ticks + 1) % TICKS_PER_ROUND;
        if self.ticks == 0 {
            if self.connection.is_none() {
                self.connect();
                self.list_devices();
            }
            self.remember();
        }
    }

    fn list_devices(&self) {
        let backend = self.status().choice.backend;
        let devices = self.drivers.of(backend).devices();
        self.status().devices = devices;
    }

    /// `auto` is settled by the first connection, so that a JACK server that restarts does not find its device taken.
    fn connect(&mut self) {
        self.connection = None;
        let choice = self.status().choice.clone();
        let on = |backend| {
            Ok((self.drivers.of(backend).connect(&Choice { backend, ..choice.clone() }, &self.path)?, backend))
        };
        let connected: Result<_> = match choice.backend {
            Backend::Auto => on(Backend::Jack)
                .or_else(|no_jack| on(Backend::System).map_err(|error| anyhow!("{no_jack:#}, and {error:#}"))),
            backend => on(backend),
        };
        match connected {
            Ok((connection, backend)) => {
                (self.connection, self.status().choice.backend) = (Some(connection), backend);
                self.check_connection();
            }
            Err(error) => self.lose_connection(&error),
        }
    }

    fn lose_connection(&mut self, cause: &anyhow::Error) {
        self.connection = None;
        // A driver's own message may end in a full stop, and this one goes inside a sentence.
        let trouble = format!("{cause:#}").trim_end_matches('.').to_owned();
        let mut status = self.status();
        (status.stream, status.trouble) = (None, Some(trouble));
    }

    fn check_connection(&mut self) {
        let Some(connection) = &mut self.connection else { return };
        let stream = match connection.check(self.remote.params.latency_frames()) {
            Ok(stream) => stream,
            Err(error) => return self.lose_connection(&error),
        };
        let mut status = self.status();
        (status.trouble, status.stream) = (None, Some(stream));
        drop(status);
        if self.remote.deck.clip().is_some_and(|clip| clip.sample_rate_hz != stream.sample_rate_hz)
            && let Some(source) = self.source.take()
        {
            let reloaded = self.load(source);
            self.report(reloaded.map(drop));
        }
    }

    /// Plays a file at this tempo, or else at the one that it states, if it does.
    fn open(&mut self, path: Option<PathBuf>, tempo_bpm: Option<f64>) -> Result<()> {
        if let Some(tempo_bpm) = tempo_bpm.or(self.load(path)?) {
            self.remote.deck.tempo_bpm.store(tempo_bpm, Ordering::Relaxed);
        }
        self.remote.deck.is_playing.store(true, Ordering::Relaxed);
        Ok(())
    }

    /// Returns the tempo that the file states.
    fn load(&mut self, path: Option<PathBuf>) -> Result<Option<f64>> {
        let input = input_of(path.as_deref())?;
        let (clip, faults) = Clip::load(&input, self.remote.params.sample_rate_hz() as u32)?;
        self.remote.deck.load(clip);
        self.source = Some(path.clone());
        let mut status = self.status();
        (status.file, status.notice) = (path, None);
        drop(status);
        faults.into_iter().for_each(|fault| self.report(Err(anyhow!(fault))));
        input.tempo_bpm()
    }

    /// On a thread of its own, while the sound goes on.
    fn export(&self, path: PathBuf, may_replace: bool) -> Result<()> {
        let source = self.source.clone().context("Open a file first.")?;
        // As a preset has them: without the bypass and the monitoring.
        let (values, tempo_bpm) =
            (Preset::new(&self.remote.params.values()).values, self.remote.deck.tempo_bpm.load(Ordering::Relaxed));
        let (treat, status) = (self.treat, Arc::clone(&self.remote.status));
        self.status().is_exporting = true;
        std::thread::spawn(move || {
            let outcome = input_of(source.as_deref())
                .and_then(|input| export(&input, &*treat(values, tempo_bpm), &path, may_replace));
            let mut status = lock(&status);
            (status.notice, status.is_exporting) = (Some(Notice::of(outcome)), false);
        });
        Ok(())
    }

    fn present_memory(&self) -> Memory {
        let mut memory = self.memory.clone();
        (memory.plugin, memory.window) = (self.remote.params.save(), self.status().window);
        self.remote.midi_map.save_into(&mut memory.midi_map);
        memory
    }

    /// A save that fails is told once, and tried again in every round.
    fn remember(&mut self) {
        let memory = self.present_memory();
        let outcome = if memory == self.saved { Ok(()) } else { self.store.keep(&self.saved, &memory) };
        match outcome {
            Ok(()) => {
                self.saved = memory;
                let told = self.save_fault.take();
                self.status().notice.take_if(|notice| Some(&notice.text) == told.as_ref());
            }
            Err(error) if self.save_fault.is_none() => {
                self.save_fault = Some(format!("{error:#}"));
                self.report(Err(error));
            }
            Err(_) => {}
        }
    }
}
