//! The file of `--midi`.

mod notes;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fundament_render::{MidiNote, name_of};

use crate::console;

/// The file is read into memory, and a whole song is under a megabyte.
const MAX_BYTES: u64 = 16 << 20;

/// In order, on every track and channel. The file's own tempo takes over from `tempo_bpm`.
pub fn read_notes(path: &Path, tempo_bpm: f64) -> Result<Vec<MidiNote>> {
    let read = || {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= MAX_BYTES, "a MIDI file can have at most {} MiB", MAX_BYTES >> 20);
        let notes = notes::parse(&bytes, tempo_bpm)?;
        ensure!(!notes.played.is_empty(), "it holds no notes");
        if !notes.is_whole {
            console::tell(&format!("{}: it is cut short or damaged, so its later notes may be missing", name_of(path)));
        }
        Ok(notes.played)
    };
    read().with_context(|| name_of(path))
}
