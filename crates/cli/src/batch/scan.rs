//! Finding the audio among files and folders.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use fundament_files::{Error, FileType, Kind, Source, sniff};
use fundament_render::{DRAFT_PREFIX, FileId, name_of};
use walkdir::{DirEntry, WalkDir};

use super::results::{MARK_NAME, is_marked};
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

/// What becomes of the output folders that earlier runs have put inside an input folder.
#[derive(Clone, Copy, PartialEq)]
pub enum EarlierResults {
    Include,
    LeaveOut,
}

#[derive(Default)]
pub struct Scan {
    pub files: Vec<Found>,
    skipped: usize,
    /// Paths that could not even be looked at.
    unreachable: usize,
}

impl Scan {
    /// Looks through folders at any depth, in order of name.
    pub fn new(paths: &[PathBuf], earlier: EarlierResults) -> Result<Self> {
        let is_wanted = |entry: &DirEntry| {
            let is_left_out = earlier == EarlierResults::LeaveOut && entry.depth() > 0 && is_marked(entry.path());
            if is_left_out {
                console::tell(&format!("{}: left out, because it holds earlier results", name_of(entry.path())));
            }
            !is_left_out
        };
        let (mut scan, mut seen) = (Self::default(), HashSet::new());
        for root in paths.iter().filter(|root| seen.insert(*root)) {
            // A lone folder is mirrored by the output folder itself; beside other inputs it keeps its name.
            let real_name = || Some(root.canonicalize().ok()?.file_name()?.into());
            let own_name = || root.file_name().map(PathBuf::from).or_else(real_name);
            let place = if paths.len() == 1 && root.is_dir() { None } else { own_name() }.unwrap_or_default();
            let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
            for entry in walk.filter_entry(is_wanted) {
                match entry {
                    Ok(entry) if entry.file_type().is_dir() || entry.file_name() == MARK_NAME => {}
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

    /// Links, and inputs that overlap, lead to one file more than once.
    pub fn tell_of_repeats(&self) {
        let mut seen = HashSet::new();
        for file in self.files.iter().filter(|file| FileId::of(&file.path).is_some_and(|id| !seen.insert(id))) {
            let (name, place) = (name_of(&file.path), name_of(&file.relative));
            console::tell(&format!("{name}: two inputs lead to this file, so it is processed again, as {place}"));
        }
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
