//! What the editor shares with the host and with the audio thread.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use nice_plug_egui::RepaintNotifier;

use crate::unwind::lock;

/// One step of a gesture.
#[derive(Clone, Copy)]
pub enum Step {
    Begin,
    /// A new position.
    Set(f32),
    End,
}

/// What the editor has done, and the host has yet to hear of.
#[derive(Clone, Copy)]
pub enum Edit {
    /// With the parameter's place in its table.
    Gesture { index: usize, step: Step },
    /// Something that is saved, and is no parameter, has changed.
    Field,
}

/// Has the host come by on its UI thread, later.
type Bell = Arc<dyn Fn() + Send + Sync>;

#[derive(Default)]
pub struct Link {
    pub repaint: RepaintNotifier,
    fields: Mutex<BTreeMap<String, String>>,
    loads: AtomicU32,
    open: AtomicBool,
    offline: AtomicBool,
    edits: Mutex<VecDeque<Edit>>,
    bell: Mutex<Option<Bell>>,
}

impl Link {
    pub fn set_bell(&self, bell: impl Fn() + Send + Sync + 'static) {
        *lock(&self.bell) = Some(Arc::new(bell));
    }

    pub fn ring(&self) {
        let bell = lock(&self.bell).clone();
        bell.inspect(|bell| bell());
    }

    /// The host is never called from a frame. On X11 that is another thread. Elsewhere a host that handles messages
    /// during the call would draw the window again, on which the window library aborts.
    pub fn post(&self, edit: Edit) {
        // The standalone programs have no host.
        if lock(&self.bell).is_some() {
            lock(&self.edits).push_back(edit);
            self.ring();
        }
    }

    /// No lock is held between two of them, so the host may call back.
    pub fn take_edits(&self) -> impl Iterator<Item = Edit> {
        std::iter::from_fn(|| lock(&self.edits).pop_front())
    }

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
