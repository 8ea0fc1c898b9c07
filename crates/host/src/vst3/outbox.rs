//! What the host has to be told, on its UI thread: the editor's changes, and a new latency.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle, ThreadId};

use fundament_params::ParamId;
use vst3::ComPtr;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait, RestartFlags_,
};

use super::bell::Bells;
use super::latency::Latency;
use crate::editor::{Edit, Step};
use crate::params::number_of;
use crate::unwind::lock;
use crate::{Params, Product};

pub struct Outbox<T: Product> {
    pub params: Arc<Params<T::Id>>,
    pub latency: Latency,
    pub bells: Arc<Bells>,
    /// With the thread that it was set on, which is the host's UI thread.
    handler: Mutex<Option<(ComPtr<IComponentHandler>, ThreadId)>>,
}

impl<T: Product> Outbox<T> {
    pub fn new(params: Arc<Params<T::Id>>) -> Self {
        let bells = Arc::<Bells>::default();
        let editors_bells = Arc::clone(&bells);
        params.link().set_bell(move || _ = editors_bells.ring());
        Self { params, latency: Latency::default(), bells, handler: None.into() }
    }

    /// A latency that has changed while there was no handler is told to this one.
    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.handler) = handler.map(|handler| (handler, thread::current().id()));
        if self.latency.is_news::<T>(&self.params) && !self.bells.ring() {
            self.deliver();
        }
    }

    /// It does not wait, so the audio thread may ask.
    pub fn is_on_ui_thread(&self) -> bool {
        let ui_thread = self.handler.try_lock().ok().and_then(|handler| Some(handler.as_ref()?.1));
        ui_thread == Some(thread::current().id())
    }

    /// Call on the UI thread, outside a frame. No lock is held while the host is called, since it calls back.
    pub fn deliver(&self) {
        let edits = self.params.link().take_edits();
        let Some((handler, _)) = lock(&self.handler).clone() else { return edits.for_each(drop) };
        // SAFETY: the reference keeps the handler alive.
        unsafe {
            for edit in edits {
                match edit {
                    Edit::Gesture { index, step } => {
                        let number = number_of(T::Id::ALL[index]);
                        match step {
                            Step::Begin => handler.beginEdit(number),
                            Step::Set(position) => handler.performEdit(number, position.into()),
                            Step::End => handler.endEdit(number),
                        };
                    }
                    Edit::Field => _ = handler.cast::<IComponentHandler2>().map(|handler| handler.setDirty(1)),
                }
            }
            if self.latency.take_news::<T>(&self.params) {
                handler.restartComponent(RestartFlags_::kLatencyChanged as _);
            }
        }
    }
}

/// A thread that rings the bells for the audio thread, which must not. It has ended once this is dropped.
///
/// A Linux host that lends no run loop cannot be rung. It hears of a new latency when it next sets a value.
pub struct Courier {
    is_dismissed: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Courier {
    pub fn start<T: Product>(outbox: Arc<Outbox<T>>) -> Self {
        let is_dismissed = Arc::<AtomicBool>::default();
        let dismissal = Arc::clone(&is_dismissed);
        let run = move || {
            while !dismissal.load(Ordering::SeqCst) {
                if outbox.latency.is_news::<T>(&outbox.params) {
                    outbox.bells.ring();
                }
                thread::park();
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
