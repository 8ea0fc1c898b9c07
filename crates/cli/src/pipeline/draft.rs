//! A file that gets its name only once it is complete, and is removed if the command fails or is stopped first.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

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

/// From now on, an interruption removes every draft before it ends the process.
pub fn guard_against_interruption() -> io::Result<()> {
    static GUARDED: Once = Once::new();
    let mut outcome = Ok(());
    GUARDED.call_once(|| outcome = watch_signals());
    outcome
}

/// Keeps the lock for good, so that no worker starts or names a draft afterwards.
fn remove_drafts() {
    let drafts = drafts();
    // One that has been named since is no longer there.
    drafts.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(drafts);
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    // Once its signal is caught, a limit on file size is an ordinary error of the write.
    let hangup = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGQUIT, SIGTERM, SIGXFSZ].into_iter().chain(hangup))?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
            remove_drafts();
            // Dying of the signal tells a calling script to stop too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    });
    Ok(())
}

/// `nohup` works by having a signal ignored, which catching it would undo.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no crate here reads a signal's action without setting one")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: the action is plain data, and without a new one the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(windows)]
fn watch_signals() -> io::Result<()> {
    const INTERRUPTED: i32 = 130;
    let stop = || {
        remove_drafts();
        std::process::exit(INTERRUPTED);
    };
    ctrlc::set_handler(stop).map_err(io::Error::other)
}
