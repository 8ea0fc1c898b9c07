//! Stands between the host and the framework's plugin. Most calls never meet it: it starts with a copy of the
//! framework's table of functions, which find their plugin through `plugin_data`.
//!
//! Each `plugin` argument is one that [`Guard::create`] returned, and that the host has not destroyed.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency, clap_plugin_latency};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_IS_ENUM, CLAP_PARAM_RESCAN_VALUES, clap_host_params, clap_param_info,
    clap_plugin_params,
};
use clap_sys::ext::render::{CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, CLAP_PROCESS_TAIL, clap_process, clap_process_status,
};
use clap_sys::stream::{clap_istream, clap_ostream};
use fundament_dsp::params::ParamId;
use nice_plug::wrapper::clap::Wrapper;

use super::entry::is_id;
use super::hosted::{Hosted, take_newest};
use super::song::Song;
use super::stream::{read_state, write_state};
use crate::params::Kind;
use crate::{Params, Product};

#[repr(C)]
pub struct Guard<T: Product> {
    /// First, so that the host's pointer to it is one to the whole.
    outer: clap_plugin,
    outer_params: clap_plugin_params,
    inner: clap_plugin,
    inner_params: clap_plugin_params,
    host: *const clap_host,
    /// Looked up at the first activation, because the audio thread needs it.
    host_tail: OnceLock<Option<clap_host_tail>>,
    params: Arc<Params<T::Id>>,
    song: Arc<Song>,
    /// That of the latest activation, which is the only time when CLAP lets it change.
    latency_frames: AtomicU32,
    has_asked_for_restart: AtomicBool,
    announced_tail_frames: AtomicU32,
}

impl<T: Product> Guard<T> {
    const LATENCY: &clap_plugin_latency = &clap_plugin_latency { get: Some(Self::latency_frames) };
    const RENDER: &clap_plugin_render = &clap_plugin_render {
        has_hard_realtime_requirement: Some(Self::needs_real_time),
        set: Some(Self::set_render_mode),
    };
    const STATE: &clap_plugin_state = &clap_plugin_state { save: Some(Self::save), load: Some(Self::load) };
    const TAIL: &clap_plugin_tail = &clap_plugin_tail { get: Some(Self::tail_frames) };

    /// A plugin that the host owns.
    ///
    /// # Safety
    /// `host` outlives it.
    pub unsafe fn create(host: *const clap_host) -> Option<*const clap_plugin> {
        // SAFETY: the caller's promise. The framework's `destroy` takes its reference back.
        let (inner, inner_params) = unsafe {
            let inner = *(*Arc::into_raw(Wrapper::<Hosted<T>>::new(host))).clap_plugin.as_ptr();
            (inner, *inner.get_extension?(&inner, CLAP_EXT_PARAMS.as_ptr()).cast::<clap_plugin_params>().as_ref()?)
        };
        let (params, song) = take_newest::<T>()?;
        let guard = Self {
            outer: clap_plugin {
                destroy: Some(Self::destroy),
                activate: Some(Self::activate),
                process: Some(Self::process),
                get_extension: Some(Self::extension),
                ..inner
            },
            outer_params: clap_plugin_params { get_info: Some(Self::param_info), ..inner_params },
            inner,
            inner_params,
            host,
            host_tail: OnceLock::new(),
            params,
            song,
            latency_frames: AtomicU32::new(0),
            has_asked_for_restart: AtomicBool::new(false),
            announced_tail_frames: AtomicU32::new(0),
        };
        Some(Box::into_raw(Box::new(guard)).cast_const().cast())
    }

    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: see the top of the file.
        unsafe { &*plugin.cast() }
    }

    /// # Safety
    /// `Extension` is the type that `id` stands for.
    unsafe fn host_extension<Extension: Copy>(&self, id: &CStr) -> Option<Extension> {
        // SAFETY: the caller's promise, and the host is alive.
        unsafe { (*self.host).get_extension?(self.host, id.as_ptr()).cast::<Extension>().as_ref().copied() }
    }

    unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
        // SAFETY: this is the box that `create` made, and the host's last call.
        unsafe {
            let guard = Box::from_raw(plugin.cast::<Self>().cast_mut());
            if let Some(destroy) = guard.inner.destroy {
                destroy(plugin);
            }
        }
    }

    unsafe extern "C" fn activate(plugin: *const clap_plugin, rate_hz: f64, min_frames: u32, max_frames: u32) -> bool {
        // SAFETY: the host's own arguments, and each ID goes with its type.
        unsafe {
            let guard = Self::of(plugin);
            if !guard.inner.activate.is_some_and(|activate| activate(plugin, rate_hz, min_frames, max_frames)) {
                return false;
            }
            guard.host_tail.get_or_init(|| guard.host_extension(CLAP_EXT_TAIL));
            guard.has_asked_for_restart.store(false, Ordering::Relaxed);
            let latency_frames = guard.params.latency_frames();
            if guard.latency_frames.swap(latency_frames, Ordering::Relaxed) != latency_frames
                && let Some(clap_host_latency { changed: Some(changed) }) = guard.host_extension(CLAP_EXT_LATENCY)
            {
                changed(guard.host);
            }
            true
        }
    }

    unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
        // SAFETY: the host passes a block that is valid during this call. A buffer of zeros is one without channels.
        unsafe {
            let guard = Self::of(plugin);
            let (Some(process), Some(mut block)) = (guard.inner.process, block.as_ref().copied()) else {
                return CLAP_PROCESS_ERROR;
            };
            // The framework would read a side-chain that the host has left out from past the end of its list.
            let inputs;
            if block.audio_inputs_count == 1 && !block.audio_inputs.is_null() {
                inputs = [*block.audio_inputs, std::mem::zeroed()];
                block.audio_inputs = inputs.as_ptr();
            }
            guard.song.start_block(&block);
            let status = process(plugin, &block);
            guard.announce_timing();
            // The framework answers a tail with "continue", so no host would ever let the plugin sleep.
            if status == CLAP_PROCESS_CONTINUE { CLAP_PROCESS_TAIL } else { status }
        }
    }

    /// Both notices are allowed on the audio thread.
    fn announce_timing(&self) {
        let (latency_frames, tail_frames) = (self.params.latency_frames(), self.params.tail_frames());
        // SAFETY: the host is alive, and these are its own functions.
        unsafe {
            if latency_frames != self.latency_frames.load(Ordering::Relaxed)
                && !self.has_asked_for_restart.swap(true, Ordering::Relaxed)
                && let Some(request_restart) = (*self.host).request_restart
            {
                request_restart(self.host);
            }
            if self.announced_tail_frames.swap(tail_frames, Ordering::Relaxed) != tail_frames
                && let Some(Some(clap_host_tail { changed: Some(changed) })) = self.host_tail.get()
            {
                changed(self.host);
            }
        }
    }

    unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
        // SAFETY: the host's own arguments.
        unsafe {
            let guard = Self::of(plugin);
            let own = [
                (CLAP_EXT_LATENCY, from_ref(Self::LATENCY).cast()),
                (CLAP_EXT_RENDER, from_ref(Self::RENDER).cast()),
                (CLAP_EXT_STATE, from_ref(Self::STATE).cast()),
                (CLAP_EXT_TAIL, from_ref(Self::TAIL).cast()),
                (CLAP_EXT_PARAMS, from_ref(&guard.outer_params).cast()),
            ];
            match own.into_iter().find(|(known, _)| is_id(id, known)) {
                Some((_, extension)) => extension,
                None => guard.inner.get_extension.map_or(null(), |extension| extension(plugin, id)),
            }
        }
    }

    unsafe extern "C" fn latency_frames(plugin: *const clap_plugin) -> u32 {
        // SAFETY: see the top of the file.
        unsafe { Self::of(plugin) }.latency_frames.load(Ordering::Relaxed)
    }

    extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
        false
    }

    /// The framework would ask for a restart, and tell the plugin only after that.
    unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
        // SAFETY: see the top of the file.
        unsafe { Self::of(plugin) }.params.set_offline(mode == CLAP_RENDER_OFFLINE);
        true
    }

    /// The framework would say zero before the first block.
    unsafe extern "C" fn tail_frames(plugin: *const clap_plugin) -> u32 {
        // SAFETY: see the top of the file.
        unsafe { Self::of(plugin) }.params.tail_frames()
    }

    /// The framework would drop all that only a later release understands.
    unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
        // SAFETY: the host's own arguments.
        let (guard, stream) = unsafe { (Self::of(plugin), stream.as_ref()) };
        stream.is_some_and(|stream| write_state(stream, guard.params.save().to_string().as_bytes()))
    }

    unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
        // SAFETY: the host's own arguments, and the ID goes with its type.
        unsafe {
            let guard = Self::of(plugin);
            let is_loaded = stream.as_ref().and_then(read_state).is_some_and(|json| guard.params.load_bytes(&json));
            if is_loaded
                && let Some(clap_host_params { rescan: Some(rescan), .. }) = guard.host_extension(CLAP_EXT_PARAMS)
            {
                rescan(guard.host, CLAP_PARAM_RESCAN_VALUES);
            }
            is_loaded
        }
    }

    /// The framework panics on the index just past the last.
    unsafe extern "C" fn param_info(plugin: *const clap_plugin, index: u32, info: *mut clap_param_info) -> bool {
        let Some(id) = T::Id::ALL.get(index as usize) else { return false };
        // SAFETY: the host's own arguments, and the framework has filled `info` when it says so.
        unsafe {
            let is_described = Self::of(plugin).inner_params.get_info.is_some_and(|get| get(plugin, index, info));
            if is_described && Kind::of(id.param()).is_list() {
                (*info).flags |= CLAP_PARAM_IS_ENUM;
            }
            is_described
        }
    }
}
