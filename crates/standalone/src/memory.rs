//! What the program remembers from one run to the next, in one file that is written whole or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fundament_render::name_of;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::audio::{Choice, Knob};

/// When set, it names the folder of each program's file.
const FOLDER_VARIABLE: &str = "FUNDAMENT_SETTINGS";
const FORMAT: u32 = 1;
/// A file of this release has a few kilobytes.
const MAX_BYTES: u64 = 1 << 20;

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

/// In points at a zoom of 1.
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
pub struct Placement {
    pub position: Option<[f32; 2]>,
    pub size: [f32; 2],
    pub zoom: f32,
}

pub struct Store {
    /// None where saving would destroy what could not be read.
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
    pub fn recall(&mut self, load: impl FnOnce(Value) -> bool) -> Result<Memory> {
        // It is put back only once the file is known to be safe to write over.
        let path = self.path.take().context("There is no home folder, so nothing will be remembered.")?;
        let mut bytes = Vec::new();
        let parsed = match File::open(&path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Memory::default()),
            Err(error) => anyhow::bail!("{} cannot be read ({error}), so nothing will be remembered.", name_of(&path)),
            Ok(_) => parse(&bytes, load),
        };
        let memory = match parsed {
            Ok(memory) => Ok(memory),
            Err(cause) => {
                let aside = set_aside(&path)
                    .with_context(|| format!("{} is damaged, and cannot be set aside", name_of(&path)))?;
                Err(anyhow::anyhow!("The saved settings were damaged ({cause}). They are kept as {}.", name_of(&aside)))
            }
        };
        self.path = Some(path);
        memory
    }

    pub fn keep(&self, memory: &Memory) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let write = || -> Result<()> {
            // A link keeps pointing to its file.
            let path = path.canonicalize().unwrap_or_else(|_| path.clone());
            let folder = path.parent().context("it has no folder")?;
            fs::create_dir_all(folder)?;
            let mut draft = tempfile::NamedTempFile::new_in(folder)?;
            draft.write_all(&serde_json::to_vec_pretty(&Memory {
                format: memory.format.max(FORMAT),
                ..memory.clone()
            })?)?;
            draft.as_file().sync_all()?;
            Ok(draft.persist(&path).map(drop)?)
        };
        write().with_context(|| format!("The settings cannot be saved to {}", name_of(path)))
    }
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
    fs::rename(path, &aside)?;
    Ok(aside)
}
