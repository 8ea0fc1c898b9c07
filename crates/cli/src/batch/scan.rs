//! Finding the audio among files and folders.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use fundament_files::{Error, FileType, Kind, Source, sniff};
use fundament_render::{DRAFT_PREFIX, name_of};
use walkdir::{DirEntry, WalkDir};

use crate::console::{self, count};

/// With the types that can be written, these names promise audio: such a file fails aloud if it cannot be read.
const AUDIO_EXTENSIONS: [&str; 14] =
    ["mp3", "ogg", "oga", "opus", "m4a", "aac", "caf", "w64", "wv", "wma", "ape", "au", "snd", "mp2"];

/// A file that holds audio, or should.
pub struct Found {
    pub path: PathBuf,
    /// Its place in a mirror of the inputs.
    pub relative: PathBuf,
    /// `None` where it cannot be read.
    pub kind: Option<Kind>,
}

#[derive(Default)]
pub struct Scan {
    pub files: Vec<Found>,
    skipped: usize,
    /// Paths that could not even be looked at.
    unreachable: usize,
}

impl Scan {
    /// Looks through folders at any depth, in order of name, but not into `out_dir`.
    pub fn new(paths: &[PathBuf], out_dir: Option<&Path>) -> Result<Self> {
        let out_dir = out_dir.and_then(|folder| folder.canonicalize().ok());
        let is_out_dir = |entry: &DirEntry| {
            out_dir.is_some()
                && entry.depth() > 0
                && entry.file_type().is_dir()
                && entry.path().canonicalize().ok() == out_dir
        };
        let (mut scan, mut seen) = (Self::default(), HashSet::new());
        for root in paths.iter().filter(|root| seen.insert(*root)) {
            // A lone folder is mirrored by the output folder itself; beside other inputs it keeps its name.
            let real_name = || Some(root.canonicalize().ok()?.file_name()?.into());
            let own_name = || root.file_name().map(PathBuf::from).or_else(real_name);
            let place = if paths.len() == 1 && root.is_dir() { None } else { own_name() }.unwrap_or_default();
            let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
            for entry in walk.filter_entry(|entry| !is_out_dir(entry)) {
                match entry {
                    Ok(entry) if entry.file_type().is_dir() => {}
                    Ok(entry) => {
                        let below = entry.path().strip_prefix(root)?;
                        scan.add(&entry, place.components().chain(below.components()).collect());
                    }
                    Err(error) => scan.add_unreachable(&error),
                }
            }
        }
        ensure!(!scan.files.is_empty(), "found no audio files, and skipped {}", count(scan.skipped, "other file"));
        Ok(scan)
    }

    /// Says how it went, and fails unless every file was done.
    pub fn summarize(&self, verb: &str, done: usize) -> Result<()> {
        let mut summary = format!("{verb} {}", count(done, "file"));
        if self.skipped > 0 {
            summary += &format!(", skipped {} with no audio", self.skipped);
        }
        match self.files.len() - done + self.unreachable {
            0 => console::tell(&summary),
            failed => bail!("{summary}, and {failed} failed"),
        }
        Ok(())
    }

    fn add(&mut self, entry: &DirEntry, relative: PathBuf) {
        let (path, name) = (entry.path().to_owned(), entry.file_name().to_string_lossy());
        // macOS keeps a file's attributes in a twin that is named like it, after `._`.
        if !entry.file_type().is_file() || name.starts_with("._") || name.starts_with(DRAFT_PREFIX) {
            self.skipped += 1;
            return;
        }
        match File::open(&path).and_then(Source::new).map_err(Into::into).and_then(|source| sniff(&source)) {
            Ok(None) if !has_audio_extension(&path) => self.skipped += 1,
            // Packs come with films and pictures, which are of the same type as M4A, or of one that is not read.
            Ok(Some(Kind::Mp4)) | Err(Error::Unsupported(_)) if entry.depth() > 0 && is_film_or_picture(&path) => {
                self.skipped += 1;
            }
            kind => self.files.push(Found { path, relative, kind: kind.ok().flatten() }),
        }
    }

    fn add_unreachable(&mut self, error: &walkdir::Error) {
        // A link back to a folder above leads to no file that has not been found.
        if let (Some(path), Some(cause)) = (error.path(), error.io_error()) {
            console::tell(&format!("{}: {cause}", name_of(path)));
            self.unreachable += 1;
        } else if error.loop_ancestor().is_none() {
            console::tell(&error.to_string());
            self.unreachable += 1;
        }
    }
}

fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_film_or_picture(path: &Path) -> bool {
    ["mp4", "m4v", "mov", "mkv", "webm", "wmv", "heic", "avif"].contains(&&*extension_of(path))
}

pub fn has_audio_extension(path: &Path) -> bool {
    let extension = extension_of(path);
    FileType::from_extension(&extension).is_some() || AUDIO_EXTENSIONS.contains(&&*extension)
}
