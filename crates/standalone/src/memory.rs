//! What the program remembers from one run to the next, in one file that is written whole or not at all.
//!
//! Several instances share the file, so each writes only its own changes into it.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use fundament_render::name_of;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::audio::{Choice, Knob};

/// When set, it names the folder of each program's file.
const FOLDER_VARIABLE: &str = "FUNDAMENT_SETTINGS";
const FORMAT: u32 = 1;
/// The tables of a plugin's state, whose entries are independent of each other.
const STATE_PARTS: [&str; 2] = ["params", "fields"];
/// A file of this release has a few kilobytes.
const MAX_BYTES: u64 = 1 << 20;
/// Another instance holds the lock only while it writes, so one that holds it for a second is stuck.
const LOCK_ATTEMPTS: u32 = 100;
const LOCK_PAUSE: Duration = Duration::from_millis(10);

#[derive(Clone, Default, Deserialize, PartialEq, Serialize)]
#[serde(default)]
pub struct Memory {
    pub format: u32,
    pub devices: Choice,
    pub tempo_bpm: Option<f64>,
    pub window: Option<Placement>,
    /// By parameter ID.
    pub midi_map: BTreeMap<String, Knob>,
    /// The state, as a host would save it.
    pub plugin: Value,
    /// What a later release has added.
    #[serde(flatten)]
    others: Map<String, Value>,
}

impl Memory {
    /// Takes over what differs from `before` to `after`, and keeps the rest.
    fn take_changes(&mut self, before: &Self, after: &Self) {
        self.devices = self.devices.with_changes(&before.devices, &after.devices);
        if before.tempo_bpm != after.tempo_bpm {
            self.tempo_bpm = after.tempo_bpm;
        }
        if before.window != after.window {
            self.window = after.window;
        }
        self.midi_map.retain(|id, _| after.midi_map.contains_key(id) || !before.midi_map.contains_key(id));
        for (id, knob) in after.midi_map.iter().filter(|(id, knob)| before.midi_map.get(*id) != Some(knob)) {
            self.midi_map.retain(|_, other| other != knob);
            self.midi_map.insert(id.clone(), *knob);
        }
        if self.plugin.is_null() {
            self.plugin = after.plugin.clone();
        }
        for part in STATE_PARTS {
            for (key, value) in after.plugin[part].as_object().into_iter().flatten() {
                if before.plugin[part][key] != *value {
                    self.plugin[part][key] = value.clone();
                }
            }
        }
    }
}

/// In points at a zoom of 1.
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
pub struct Placement {
    pub position: Option<[f32; 2]>,
    pub size: [f32; 2],
    pub zoom: f32,
}

pub struct Store {
    /// None where there is no home folder.
    path: Option<PathBuf>,
}

impl Store {
    pub fn of(program: &str) -> Self {
        let chosen = std::env::var_os(FOLDER_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || Some(directories::BaseDirs::new()?.config_dir().join("Fundament"));
        Self { path: chosen.or_else(usual).map(|folder| folder.join(format!("{program}.json"))) }
    }

    #[cfg(test)]
    pub fn at(path: PathBuf) -> Self {
        Self { path: Some(path) }
    }

    /// The error is for the user, who goes on from the defaults. `load` takes the plugin's state, or says that it is none.
    pub fn recall(&self, load: impl FnOnce(Value) -> bool) -> Result<Memory> {
        let path = self.path.as_ref().context("There is no home folder, so nothing will be remembered.")?;
        let bytes = read(path).with_context(|| format!("The settings cannot be read from {}", name_of(path)))?;
        bytes.map_or(Ok(Memory::default()), |bytes| parse(&bytes, load)).or_else(|cause| {
            let aside = set_aside(path)?;
            Err(anyhow!("The saved settings were damaged ({cause}). They are kept as {}.", name_of(&aside)))
        })
    }

    /// Writes what differs from `before` to `after` into the file as it is now.
    pub fn keep(&self, before: &Memory, after: &Memory) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let write = || -> Result<()> {
            // A link keeps pointing to its file.
            let path = path.canonicalize().unwrap_or_else(|_| path.clone());
            let folder = path.parent().context("it has no folder")?;
            fs::create_dir_all(folder)?;
            let _lock = lock(&path)?;
            let is_state = |state: Value| STATE_PARTS.iter().all(|part| state[part].is_object());
            let mut memory = match read(&path)?.map(|bytes| parse(&bytes, is_state)) {
                Some(Ok(memory)) => memory,
                Some(Err(_)) => set_aside(&path).map(|_| after.clone())?,
                None => after.clone(),
            };
            memory.take_changes(before, after);
            memory.format = memory.format.max(FORMAT);
            let mut draft = tempfile::NamedTempFile::new_in(folder)?;
            draft.write_all(&serde_json::to_vec_pretty(&memory)?)?;
            draft.as_file().sync_all()?;
            Ok(draft.persist(&path).map(drop)?)
        };
        write().with_context(|| format!("The settings cannot be saved to {}", name_of(path)))
    }
}

/// `None` if there is no file yet.
fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        outcome => Ok(outcome.map(|_| Some(bytes))?),
    }
}

/// Keeps other instances from saving until the result is dropped. It is a file of its own, since saving replaces `path`.
fn lock(path: &Path) -> Result<File> {
    let file = File::create(path.with_extension("lock"))?;
    for _ in 0..LOCK_ATTEMPTS {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
            // Some network drives have no locks, and saving there matters more.
            Ok(()) | Err(TryLockError::Error(_)) => return Ok(file),
        }
    }
    bail!("another instance is saving them")
}

fn parse(bytes: &[u8], load: impl FnOnce(Value) -> bool) -> Result<Memory> {
    let memory: Memory = serde_json::from_str(&encoding_rs::UTF_8.decode(bytes).0)?;
    ensure!(memory.plugin.is_null() || load(memory.plugin.clone()), "`plugin` holds no state");
    Ok(memory)
}

/// Renames a file, and never over one that was set aside before.
fn set_aside(path: &Path) -> Result<PathBuf> {
    let mut names = (1..).map(|number| path.with_extension(format!("damaged-{number}.json")));
    let aside = names.find(|aside| aside.symlink_metadata().is_err()).context("no name is free")?;
    fs::rename(path, &aside).with_context(|| format!("{} is damaged, and cannot be set aside", name_of(path)))?;
    Ok(aside)
}
