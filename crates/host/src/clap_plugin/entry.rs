//! The entry and the factory through which a host lists and creates the plugin.

use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::OnceLock;

pub use clap_sys::entry::clap_plugin_entry as ClapEntry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;
use nice_plug::wrapper::setup_logger;

use super::guard::is_id;
use super::hosted::Hosted;
use super::table;
use crate::Product;
use crate::library::stay_loaded;
use crate::unwind::survive;

/// What a library exports as `clap_entry`. It can hold only one product.
pub const fn clap_entry<T: Product>() -> ClapEntry {
    ClapEntry {
        clap_version: CLAP_VERSION,
        init: Some(init::<T>),
        deinit: Some(deinit),
        get_factory: Some(factory::<T>),
    }
}

extern "C" fn init<T: Product>(_path: *const c_char) -> bool {
    stay_loaded();
    setup_logger::<Hosted<T>>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn factory<T: Product>(id: *const c_char) -> *const c_void {
    let factory: &'static clap_plugin_factory = &const {
        clap_plugin_factory {
            get_plugin_count: Some(count),
            get_plugin_descriptor: Some(describe::<T>),
            create_plugin: Some(create::<T>),
        }
    };
    // SAFETY: the host passes a C string.
    if unsafe { is_id(id, CLAP_PLUGIN_FACTORY_ID) } { std::ptr::from_ref(factory).cast() } else { null() }
}

fn descriptor<T: Product>() -> &'static PluginDescriptor {
    static DESCRIPTOR: OnceLock<PluginDescriptor> = OnceLock::new();
    DESCRIPTOR.get_or_init(PluginDescriptor::for_plugin::<Hosted<T>>)
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe<T: Product>(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { descriptor::<T>().clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create<T: Product>(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string, and outlives its plugins.
    unsafe {
        if host.is_null() || !is_id(id, descriptor::<T>().clap_id()) {
            return null();
        }
        survive(|| table::create::<T>(host)).flatten().unwrap_or_default()
    }
}
