//! Whether the host is exporting. The framework would ask for a restart, and tell the plugin only after that.

use clap_sys::ext::render::{CLAP_RENDER_OFFLINE, clap_plugin_render_mode};
use clap_sys::plugin::clap_plugin;
use fundament_params::ParamId;

use super::guard::Guard;

pub extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

pub unsafe extern "C" fn set<P: ParamId>(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    // SAFETY: the host's own argument.
    unsafe { Guard::<P>::of(plugin) }.params().set_offline(mode == CLAP_RENDER_OFFLINE);
    true
}
