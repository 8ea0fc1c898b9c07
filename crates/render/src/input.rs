//! A file to read, or a pipe.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fundament_files::{Block, Metadata, Reader, Source};

use crate::name::name_of;
use crate::processor::DEFAULT_BLOCK_FRAMES;

/// The tempos that a file can be played at.
pub const TEMPOS_BPM: RangeInclusive<f64> = 10.0..=999.0;

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// An input that can be read any number of times.
pub struct Input {
    /// Empty for one in memory.
    pub path: PathBuf,
    /// What messages call it.
    pub name: String,
    source: Source,
}

impl Input {
    /// A file's content.
    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Ok(Self { path: PathBuf::new(), name: name.to_owned(), source: Source::new(io::Cursor::new(bytes))? })
    }

    /// A file, a pipe, or `-` for standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let name = if is_standard(path) { "standard input".to_owned() } else { name_of(path) };
        let source = open_source(path).context(name.clone())?;
        Ok(Self { path: path.to_owned(), name, source })
    }

    /// The tempo that the file states, if it is one of [`TEMPOS_BPM`].
    pub fn tempo_bpm(&self) -> Result<Option<f64>> {
        Ok(self.read()?.1.tempo_bpm().filter(|tempo_bpm| TEMPOS_BPM.contains(tempo_bpm)))
    }

    /// Its length, for which compressed audio is decoded.
    pub fn frames(&self) -> Result<u64> {
        let (mut reader, mut block, mut frames) = (self.read()?.0, Block::default(), 0);
        if let Some(frames) = reader.frames_left() {
            return Ok(frames);
        }
        loop {
            reader.read(&mut block, DEFAULT_BLOCK_FRAMES).context(self.name.clone())?;
            frames += block.frames() as u64;
            if block.frames() == 0 {
                return Ok(frames);
            }
        }
    }

    /// A reader at the start of the audio.
    pub fn read(&self) -> Result<(Reader, Metadata)> {
        Reader::open(&self.source).context(self.name.clone())
    }
}

fn open_source(path: &Path) -> Result<Source> {
    if is_standard(path) {
        ensure!(!io::stdin().is_terminal(), "it is a terminal; pipe audio into it");
        return store(io::stdin().lock());
    }
    ensure!(!path.is_dir(), "it is a folder");
    let file = File::open(path)?;
    if file.metadata()?.is_file() { Ok(Source::new(file)?) } else { store(file) }
}

/// Copies a pipe to a nameless temporary file, because loop points and tags can follow the audio.
fn store(mut pipe: impl Read) -> Result<Source> {
    let context = || format!("cannot keep it in {}", std::env::temp_dir().display());
    let mut file = tempfile::tempfile().with_context(context)?;
    ensure!(io::copy(&mut pipe, &mut file).with_context(context)? > 0, "it is empty");
    Ok(Source::new(file)?)
}

/// Refuses to read standard input twice.
pub fn ensure_one_standard_input(input: &Path, sidechain: Option<&Path>) -> Result<()> {
    anyhow::ensure!(
        !is_standard(input) || sidechain != Some(input),
        "standard input cannot be both the input and the side-chain"
    );
    Ok(())
}
