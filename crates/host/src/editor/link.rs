//! What the editor shares with the host's saved state and with the audio thread.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard};

use nice_plug_egui::RepaintNotifier;

use crate::unwind::lock;

#[derive(Default)]
pub struct Link {
    pub repaint: RepaintNotifier,
    fields: Mutex<BTreeMap<String, String>>,
    loads: AtomicU32,
    open: AtomicBool,
    offline: AtomicBool,
}

impl Link {
    pub fn fields(&self) -> MutexGuard<'_, BTreeMap<String, String>> {
        lock(&self.fields)
    }

    pub fn load(&self, fields: BTreeMap<String, String>) {
        *self.fields() = fields;
        self.loads.fetch_add(1, Ordering::Release);
        self.repaint.request_repaint();
    }

    pub fn loads(&self) -> u32 {
        self.loads.load(Ordering::Acquire)
    }

    pub fn is_open(&self) -> bool {
        self.open.load(Ordering::Relaxed)
    }

    pub fn is_offline(&self) -> bool {
        self.offline.load(Ordering::Relaxed)
    }

    pub fn set_offline(&self, offline: bool) {
        self.offline.store(offline, Ordering::Relaxed);
    }

    pub fn set_open(&self, open: bool) {
        self.open.store(open, Ordering::Relaxed);
    }
}
