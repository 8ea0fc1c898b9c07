//! The parameters' descriptions and values.
//!
//! The framework aborts on the index just past the last, does not mark a choice as an enumeration, and tells a value with
//! the host's own modulation in it.

use std::ptr::null;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::{CLAP_PARAM_IS_ENUM, clap_param_info};
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use fundament_params::ParamId;

use super::events::take_values;
use super::guard::Guard;
use crate::params::{Kind, id_of};
use crate::unwind::survive;

pub unsafe extern "C" fn describe<P: ParamId>(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    let Some(id) = P::ALL.get(index as usize) else { return false };
    // SAFETY: the host's own arguments, and the framework has filled `info` when it says so.
    unsafe {
        let is_described = Guard::<P>::of(plugin).inner_params.get_info.is_some_and(|get| get(plugin, index, info));
        if is_described && Kind::of(id.param()).is_list() {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        is_described
    }
}

pub unsafe extern "C" fn value<P: ParamId>(plugin: *const clap_plugin, number: clap_id, plain: *mut f64) -> bool {
    let Some(id) = id_of::<P>(number).filter(|_| !plain.is_null()) else { return false };
    // SAFETY: the host's own arguments.
    unsafe {
        let position = Guard::<P>::of(plugin).params().position(id);
        plain.write(match Kind::of(id.param()) {
            Kind::Position => position.into(),
            _ => id.param().denormalize(position).into(),
        });
    }
    true
}

pub unsafe extern "C" fn flush<P: ParamId>(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the host's own arguments.
    unsafe {
        let guard = Guard::<P>::of(plugin);
        survive(|| take_values(input, guard.params()));
        guard.inner_params.flush.inspect(|flush| flush(plugin, null(), output));
    }
}
