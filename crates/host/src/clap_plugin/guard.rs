//! What stands between the host and the framework's plugin. Most calls never meet it: it starts with a copy of the
//! framework's table of functions, which find their plugin through `plugin_data`.

use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};

use clap_sys::ext::gui::clap_plugin_gui;
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::ext::tail::clap_host_tail;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;

use super::backchannel::Backchannel;
use crate::Params;

#[repr(C)]
pub struct Guard<P> {
    /// First, so that the host's pointer to it is one to the whole.
    pub outer: clap_plugin,
    pub outer_params: clap_plugin_params,
    /// None if there is no editor.
    pub outer_gui: Option<clap_plugin_gui>,
    pub inner: clap_plugin,
    pub inner_params: clap_plugin_params,
    pub inner_gui: Option<clap_plugin_gui>,
    pub host: *const clap_host,
    pub backchannel: Arc<Backchannel<P>>,
    pub announced: Announced,
}

/// What the host has been told of the timing.
#[derive(Default)]
pub struct Announced {
    /// That of the latest activation, which is the only time when CLAP lets it change.
    pub latency_frames: AtomicU32,
    pub restart: AtomicBool,
    pub tail_frames: AtomicU32,
    /// Looked up at the first activation, because the audio thread needs it.
    pub host_tail: OnceLock<Option<clap_host_tail>>,
}

impl<P> Guard<P> {
    /// # Safety
    /// `plugin` is what the host passes: a guard that it has not destroyed.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller's promise.
        unsafe { &*plugin.cast() }
    }

    pub fn params(&self) -> &Params<P> {
        &self.backchannel.params
    }

    /// # Safety
    /// `Extension` is the type that `id` stands for.
    pub unsafe fn host_extension<Extension: Copy>(&self, id: &CStr) -> Option<Extension> {
        // SAFETY: the caller's promise, and the host is alive.
        unsafe { (*self.host).get_extension?(self.host, id.as_ptr()).cast::<Extension>().as_ref().copied() }
    }
}

/// # Safety
/// `id` is null or a C string.
pub unsafe fn is_id(id: *const c_char, wanted: &CStr) -> bool {
    // SAFETY: the caller's promise.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == wanted
}
