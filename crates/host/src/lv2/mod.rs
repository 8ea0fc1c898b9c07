//! The LV2, for Linux. It has no editor and no state of its own: each parameter is a port, which the host shows and saves.
#![expect(unsafe_code, reason = "LV2 is a C interface")]

mod ardour;
mod events;
mod plugin;
mod ports;
mod song;
mod turtle;

pub use plugin::{Descriptor, descriptor};
pub use turtle::describe;
