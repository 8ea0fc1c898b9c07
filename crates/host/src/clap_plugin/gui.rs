//! Refuses to create the editor in a host that has no `gui` extension, which the framework would abort.
//!
//! The plugin still offers its own, because Qtractor scans it in such a host to learn whether it has an editor.

use std::ffi::c_char;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::plugin::clap_plugin;
use fundament_params::ParamId;

use super::guard::Guard;

pub unsafe extern "C" fn create<P: ParamId>(plugin: *const clap_plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: the host's own arguments, and the ID goes with its type.
    unsafe {
        let guard = Guard::<P>::of(plugin);
        let create =
            guard.host_extension::<clap_host_gui>(CLAP_EXT_GUI).and(guard.inner_gui).and_then(|gui| gui.create);
        create.is_some_and(|create| create(plugin, api, is_floating))
    }
}
