//! Turns a parameter table and an engine into a VST3, a CLAP and on Linux an LV2.
//!
//! A plugin implements [`Product`], and names it in [`export!`].

mod clap_plugin;
mod dry;
mod editor;
mod instance;
mod library;
#[cfg(target_os = "linux")]
mod lv2;
mod note;
mod params;
mod product;
mod realtime;
mod state;
mod unwind;
mod vst3;

pub use editor::Editor;
#[cfg(target_os = "linux")]
#[doc(hidden)]
pub use editor::x11::with_x11_connection;
pub use instance::{Instance, StartError};
pub use note::Note;
pub use params::Params;
pub use product::{Block, Identity, Product};
pub use realtime::without_allocating;
pub use unwind::lock;

/// What [`export!`] expands to needs these.
#[doc(hidden)]
pub mod exported {
    pub use crate::clap_plugin::{ClapEntry, clap_entry};
    #[cfg(target_os = "linux")]
    pub use crate::lv2::{Descriptor, describe, descriptor};
    pub use crate::vst3::{enter, factory};
}

/// Exports a [`Product`] from this library in each format.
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

            #[cfg(target_os = "linux")]
            #[unsafe(no_mangle)]
            extern "C" fn lv2_descriptor(index: u32) -> *const $crate::exported::Descriptor {
                $crate::exported::descriptor::<$product>(index)
            }

            /// # Safety
            /// `folder` is a C string. The bundler calls this, and no host does.
            #[cfg(target_os = "linux")]
            #[unsafe(no_mangle)]
            unsafe extern "C" fn fundament_describe_lv2(folder: *const ::std::ffi::c_char) -> bool {
                // SAFETY: the caller's promise.
                unsafe { $crate::exported::describe::<$product>(folder) }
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
