//! Puts the guard's functions in place of the framework's.

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::Arc;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::render::{CLAP_EXT_RENDER, clap_plugin_render};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use fundament_params::ParamId;
use nice_plug::wrapper::clap::Wrapper;

use super::backchannel::Backchannel;
use super::guard::{Announced, Guard, is_id};
use super::hosted::Hosted;
use super::{edits, gui, process, render, state, timing, values};
use crate::Product;

/// A plugin that the host owns.
///
/// # Safety
/// `host` outlives it.
pub unsafe fn create<T: Product>(host: *const clap_host) -> Option<*const clap_plugin> {
    // SAFETY: the caller's promise.
    let wrapper = unsafe { Wrapper::<Hosted<T>>::new(host) };
    let (backchannel, inner) = (Backchannel::fetch(&**wrapper.task_executor.lock())?, *wrapper.clap_plugin.borrow());
    // SAFETY: the framework's own function, and the ID goes with its type.
    let inner_params =
        unsafe { *inner.get_extension?(&inner, CLAP_EXT_PARAMS.as_ptr()).cast::<clap_plugin_params>().as_ref()? };
    // SAFETY: the same.
    let inner_gui =
        unsafe { inner.get_extension?(&inner, CLAP_EXT_GUI.as_ptr()).cast::<clap_plugin_gui>().as_ref().copied() };
    let guard = Guard {
        outer: clap_plugin {
            destroy: Some(destroy::<T::Id>),
            activate: Some(timing::activate::<T::Id>),
            process: Some(process::process::<T::Id>),
            get_extension: Some(extension::<T::Id>),
            on_main_thread: Some(edits::on_main_thread::<T::Id>),
            ..inner
        },
        outer_params: clap_plugin_params {
            get_info: Some(values::describe::<T::Id>),
            get_value: Some(values::value::<T::Id>),
            flush: Some(values::flush::<T::Id>),
            ..inner_params
        },
        outer_gui: inner_gui.map(|inner_gui| clap_plugin_gui { create: Some(gui::create::<T::Id>), ..inner_gui }),
        inner,
        inner_params,
        inner_gui,
        host,
        backchannel,
        announced: Announced::default(),
    };
    // The framework's `destroy` takes this reference back.
    _ = Arc::into_raw(wrapper);
    Some(Box::into_raw(Box::new(guard)).cast_const().cast())
}

unsafe extern "C" fn destroy<P: ParamId>(plugin: *const clap_plugin) {
    // SAFETY: this is the box that `create` made, and the host's last call.
    unsafe {
        Guard::<P>::of(plugin).inner.destroy.inspect(|destroy| destroy(plugin));
        drop(Box::from_raw(plugin.cast::<Guard<P>>().cast_mut()));
    }
}

unsafe extern "C" fn extension<P: ParamId>(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    let latency: &'static _ = &const { clap_plugin_latency { get: Some(timing::latency_frames::<P>) } };
    let tail: &'static _ = &const { clap_plugin_tail { get: Some(timing::tail_frames::<P>) } };
    let state: &'static _ = &const { clap_plugin_state { save: Some(state::save::<P>), load: Some(state::load::<P>) } };
    let render: &'static _ = &const {
        clap_plugin_render { has_hard_realtime_requirement: Some(render::needs_real_time), set: Some(render::set::<P>) }
    };
    // SAFETY: the host's own arguments, and the ID goes with its type.
    unsafe {
        let guard = Guard::<P>::of(plugin);
        let own = [
            (CLAP_EXT_LATENCY, from_ref(latency).cast()),
            (CLAP_EXT_TAIL, from_ref(tail).cast()),
            (CLAP_EXT_STATE, from_ref(state).cast()),
            (CLAP_EXT_RENDER, from_ref(render).cast()),
            (CLAP_EXT_GUI, guard.outer_gui.as_ref().map_or(null(), from_ref).cast()),
            (CLAP_EXT_PARAMS, from_ref(&guard.outer_params).cast()),
        ];
        match own.into_iter().find(|(known, _)| is_id(id, known)) {
            Some((_, extension)) => extension,
            None => guard.inner.get_extension.map_or(null(), |extension| extension(plugin, id)),
        }
    }
}
