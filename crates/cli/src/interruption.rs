//! Has an interruption remove every draft before it ends the process.

use std::io;

use fundament_render::remove_drafts;

#[cfg(unix)]
pub fn watch_signals() -> io::Result<()> {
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
pub fn watch_signals() -> io::Result<()> {
    const INTERRUPTED: i32 = 130;
    let stop = || {
        remove_drafts();
        std::process::exit(INTERRUPTED);
    };
    ctrlc::set_handler(stop).map_err(io::Error::other)
}
