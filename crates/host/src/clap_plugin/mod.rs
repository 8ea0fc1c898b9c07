//! The CLAP that hosts load: the framework's, behind a guard that keeps it to the specification.
#![expect(unsafe_code, reason = "CLAP is a C interface")]

mod entry;
mod guard;
mod hosted;
mod song;
mod stream;

pub use entry::{ClapEntry, clap_entry};
pub(crate) use hosted::Hosted;
