//! Knowing a file by whatever path leads to it, so that no input is replaced.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use same_file::Handle;
use walkdir::WalkDir;

use crate::input::is_standard;
use crate::name::name_of;

/// What all paths to one file have in common, whatever their links and letter case.
#[derive(PartialEq, Eq, Hash)]
pub struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl FileId {
    /// `None` where there is neither a file nor a folder. A pipe or a device loses nothing by being written to.
    pub fn of(path: &Path) -> Option<Self> {
        let found = path.metadata().ok().filter(|found| found.is_file() || found.is_dir());
        cfg_select! {
            unix => {
                use std::os::unix::fs::MetadataExt;
                found.map(|found| Self((found.dev(), found.ino())))
            }
            _ => { found.and(path.canonicalize().ok()).map(Self) }
        }
    }
}

/// Where a path leads once its missing folders have been made: `new/../a.wav` is `a.wav`.
pub fn destination(path: &Path) -> PathBuf {
    let mut reached = PathBuf::new();
    for step in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if step == Component::ParentDir {
            reached.pop();
        } else {
            reached.push(step);
        }
        // A drive's letter alone would mean the current folder on that drive.
        if reached.has_root() {
            reached = reached.canonicalize().unwrap_or(reached);
        }
    }
    reached
}

/// Some files and folders, with all that lies under them or is linked from there.
pub struct FileSet {
    ids: HashSet<FileId>,
    /// The shell may have connected it to a file.
    standard_input: Option<Handle>,
}

impl FileSet {
    /// `-` is standard input.
    pub fn of<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let (standard, named): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| is_standard(path));
        let entries = named.into_iter().flat_map(|root| WalkDir::new(root).follow_links(true)).flatten();
        Self {
            ids: entries.filter_map(|entry| FileId::of(entry.path())).collect(),
            standard_input: standard.first().and_then(|_| Handle::stdin().ok()),
        }
    }

    /// Whether a path is one of the files, or lies in one of the folders. It need not exist yet.
    pub fn holds(&self, path: &Path) -> bool {
        destination(path).ancestors().filter_map(FileId::of).any(|id| self.ids.contains(&id))
    }

    /// Refuses an output that would replace one of the files, even under `--force`.
    pub fn protect(&self, output: &Path) -> Result<()> {
        let file = destination(output);
        let is_piped_in = || self.standard_input.is_some() && Handle::from_path(&file).ok() == self.standard_input;
        ensure!(
            is_standard(output) || !file.is_file() || !(self.holds(&file) || is_piped_in()),
            "{}: it is an input or lies in an input folder, and inputs are never replaced; write elsewhere",
            name_of(output)
        );
        Ok(())
    }
}
