//! Waits for a window's thread to end.
//!
//! On X11 each window has a thread, and closing the window does not wait for it. A host goes on to destroy the
//! parent window or to unload the plugin, and would do so under a thread that is still drawing.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

/// A thread that hangs in a driver must not hang the host too.
const PATIENCE: Duration = Duration::from_secs(3);

thread_local! {
    static UNTIL_THREAD_ENDS: Cell<Option<Lifeline>> = const { Cell::new(None) };
}

pub fn lifeline() -> (Lifeline, ThreadEnd) {
    let (sender, receiver) = mpsc::channel();
    (Lifeline { _sender: sender }, ThreadEnd(receiver))
}

pub struct Lifeline {
    _sender: Sender<()>,
}

impl Lifeline {
    /// Call this on the window's thread. Windows and macOS draw on the host's own, so nothing waits there.
    pub fn tie_to_this_thread(self) {
        if cfg!(target_os = "linux") {
            UNTIL_THREAD_ENDS.set(Some(self));
        }
    }
}

pub struct ThreadEnd(Receiver<()>);

impl ThreadEnd {
    pub fn wait(&self) {
        _ = self.0.recv_timeout(PATIENCE);
    }
}
