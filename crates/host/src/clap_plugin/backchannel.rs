//! What the guard shares with the plugin inside the framework.
//!
//! The framework builds that plugin itself and offers no way to it, but it does run the plugin's tasks. So the one task is
//! to hand this over.

use std::sync::atomic::AtomicPtr;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, OnceLock};

use clap_sys::process::clap_process;
use fundament_params::ParamId;
use nice_plug::context::gui::GuiContext;

use super::rows::Rows;
use crate::Params;

pub struct Backchannel<P> {
    pub params: Arc<Params<P>>,
    pub rows: Arc<Rows<P>>,
    /// The host's block, from the start of its `process` until the plugin has taken it.
    pub block: AtomicPtr<clap_process>,
    /// Where gestures go, once an editor has been opened.
    pub gui: OnceLock<GuiContext>,
}

pub type Task<P> = Sender<Arc<Backchannel<P>>>;

impl<P: ParamId> Backchannel<P> {
    pub fn new(params: Arc<Params<P>>) -> Arc<Self> {
        Arc::new(Self { params, rows: Arc::default(), block: AtomicPtr::default(), gui: OnceLock::new() })
    }

    pub fn executor(self: Arc<Self>) -> Box<dyn Fn(Task<P>) + Send> {
        Box::new(move |task| _ = task.send(Arc::clone(&self)))
    }

    pub fn fetch(executor: &dyn Fn(Task<P>)) -> Option<Arc<Self>> {
        let (task, answer) = channel();
        executor(task);
        answer.try_recv().ok()
    }
}
