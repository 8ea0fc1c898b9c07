//! What the host has to be told, on its UI thread: the editor's gestures, and a new latency.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle, ThreadId};
use std::time::{Duration, Instant};

use vst3::ComPtr;
use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait, RestartFlags_};

use super::latency::Latency;
use super::run_loop::Bells;
use super::values::number_of;
use crate::unwind::lock;
use crate::{Edit, Params, Product};

/// How long a host without a run loop has to come by on its UI thread, as it does to show an automated value.
const PATIENCE: Duration = Duration::from_millis(250);

pub struct Outbox<T: Product> {
    pub params: Arc<Params<T::Id>>,
    pub latency: Latency,
    pub bells: Bells,
    /// With the thread that it was set on, which is the host's UI thread.
    handler: Mutex<Option<(ComPtr<IComponentHandler>, ThreadId)>>,
    edits: Mutex<VecDeque<(T::Id, Edit)>>,
}

impl<T: Product> Outbox<T> {
    pub fn new(params: Arc<Params<T::Id>>) -> Self {
        Self {
            params,
            latency: Latency::default(),
            bells: Bells::default(),
            handler: None.into(),
            edits: Mutex::default(),
        }
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.handler) = handler.map(|handler| (handler, thread::current().id()));
    }

    pub fn is_on_ui_thread(&self) -> bool {
        lock(&self.handler).as_ref().is_some_and(|(_, ui_thread)| *ui_thread == thread::current().id())
    }

    /// On X11 the editor has a thread of its own, and the host a run loop to be woken through.
    pub fn post(&self, id: T::Id, edit: Edit) {
        lock(&self.edits).push_back((id, edit));
        if self.is_on_ui_thread() || !self.bells.ring() {
            self.deliver();
        }
    }

    /// No lock is held while the host is called, since it calls back.
    pub fn deliver(&self) {
        let Some((handler, _)) = lock(&self.handler).clone() else {
            self.latency.take_news::<T>(&self.params);
            return lock(&self.edits).clear();
        };
        // SAFETY: the reference keeps the handler alive.
        unsafe {
            for (id, edit) in std::iter::from_fn(|| lock(&self.edits).pop_front()) {
                match edit {
                    Edit::Begin => handler.beginEdit(number_of(id)),
                    Edit::Set(position) => handler.performEdit(number_of(id), position.into()),
                    Edit::End => handler.endEdit(number_of(id)),
                };
            }
            if self.latency.take_news::<T>(&self.params) {
                handler.restartComponent(RestartFlags_::kLatencyChanged as _);
            }
        }
    }
}

/// A thread that sees a new latency to the host when that arose away from the UI thread. It has ended once this is dropped.
pub struct Courier {
    is_dismissed: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Courier {
    pub fn start<T: Product>(outbox: Arc<Outbox<T>>) -> Self {
        let is_dismissed = Arc::<AtomicBool>::default();
        let (dismissal, mut deadline) = (Arc::clone(&is_dismissed), None);
        let run = move || {
            while !dismissal.load(Ordering::SeqCst) {
                if !outbox.latency.is_news::<T>(&outbox.params) || outbox.bells.ring() {
                    deadline = None;
                    thread::park();
                } else if Instant::now() < *deadline.get_or_insert_with(|| Instant::now() + PATIENCE) {
                    thread::park_timeout(PATIENCE);
                } else {
                    // There is no way to the UI thread, and a wrong latency is worse than a call from here.
                    outbox.deliver();
                    deadline = None;
                }
            }
        };
        Self { is_dismissed, thread: thread::Builder::new().name("latency".to_owned()).spawn(run).ok() }
    }

    /// It neither locks nor waits, so the audio thread may call it.
    pub fn wake(&self) {
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }
}

impl Drop for Courier {
    fn drop(&mut self) {
        self.is_dismissed.store(true, Ordering::SeqCst);
        self.wake();
        _ = self.thread.take().map(JoinHandle::join);
    }
}
