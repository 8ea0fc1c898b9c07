//! A file that gets its name only once it is complete, and is removed if the command fails or is stopped first.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// What the name of a draft starts with.
pub const DRAFT_PREFIX: &str = ".fundament-draft-";

/// Every draft on disk. It stays locked while one is made or named, so that none slips past an interruption.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Draft(NamedTempFile);

impl Draft {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let mut drafts = drafts();
        // Opened by hand, because a temporary file's own permissions would keep other users out.
        let file = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder, |path| File::create_new(path))?;
        drafts.retain(|earlier| earlier.exists());
        drafts.push(file.path().to_owned());
        Ok(Self(file))
    }

    pub fn file(&mut self) -> &mut File {
        self.0.as_file_mut()
    }

    pub fn publish(self, path: &Path, may_replace: bool) -> io::Result<()> {
        let _drafts = drafts();
        if may_replace { self.0.persist(path) } else { self.0.persist_noclobber(path) }.map(drop).map_err(|e| e.error)
    }
}

/// For a program that is about to end. It keeps the lock for good, so that no worker starts or names a draft afterwards.
pub fn remove_drafts() {
    let drafts = drafts();
    // One that has been named since is no longer there.
    drafts.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(drafts);
}
