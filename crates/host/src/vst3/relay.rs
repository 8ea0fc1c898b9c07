//! What the guard tells the plugin past the framework, about the slice that it is handing over.

use std::sync::atomic::{AtomicBool, Ordering};

/// Both ends are on the audio thread. Without a guard, nothing is ever set.
#[derive(Default)]
pub struct Relay {
    lacks_sidechain: AtomicBool,
    starts_note: AtomicBool,
}

impl Relay {
    pub fn describe_slice(&self, has_sidechain: bool, starts_note: bool) {
        self.lacks_sidechain.store(!has_sidechain, Ordering::Relaxed);
        self.starts_note.store(starts_note, Ordering::Relaxed);
    }

    /// Whether the side-chain's silence only stands in for one that was not read.
    pub fn lacks_sidechain(&self) -> bool {
        self.lacks_sidechain.load(Ordering::Relaxed)
    }

    pub fn starts_note(&self) -> bool {
        self.starts_note.load(Ordering::Relaxed)
    }
}
