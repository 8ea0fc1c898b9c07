//! Turns a parameter table and an engine into a VST3, a CLAP and a standalone program.
//!
//! A plugin implements [`Product`], names it in [`export!`], and calls [`standalone()`] from its `main`.

mod clap_plugin;
mod editor;
mod instance;
mod params;
mod plugin;
mod product;
mod standalone;
mod state;
mod vst3;

pub use editor::Editor;
#[cfg(target_os = "linux")]
#[doc(hidden)]
pub use editor::x11::with_x11_connection;
pub use params::Params;
pub use product::{Block, Identity, Product};
pub use standalone::standalone;

/// What [`export!`] expands to needs these.
#[doc(hidden)]
pub mod exported {
    pub use crate::clap_plugin::{ClapEntry, clap_entry};
    pub use crate::vst3::{enter, factory};
}

/// Exports a [`Product`] from this library as a CLAP and a VST3.
#[macro_export]
macro_rules! export {
    ($product:ty) => {
        #[allow(missing_docs, unsafe_code, reason = "hosts find a plugin by these symbols")]
        mod entry_points {
            use super::*;

            #[unsafe(export_name = "clap_entry")]
            static CLAP_ENTRY: $crate::exported::ClapEntry = $crate::exported::clap_entry::<$product>();

            #[unsafe(no_mangle)]
            extern "system" fn GetPluginFactory() -> *mut ::std::ffi::c_void {
                $crate::exported::factory::<$product>()
            }

            // Windows passes no argument here; elsewhere the caller removes the one that it passes.
            #[cfg_attr(target_os = "windows", unsafe(export_name = "InitDll"))]
            #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
            #[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleEntry"))]
            extern "system" fn enter_vst3() -> bool {
                $crate::exported::enter::<$product>()
            }

            #[cfg_attr(target_os = "windows", unsafe(export_name = "ExitDll"))]
            #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
            #[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleExit"))]
            extern "system" fn exit_vst3() -> bool {
                true
            }
        }
    };
}
