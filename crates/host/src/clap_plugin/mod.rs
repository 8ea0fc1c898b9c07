//! The CLAP that hosts load: the framework's, behind a guard that keeps it to the specification.
//!
//! `hosted`, `rows` and `editor` implement the framework's traits. `guard` stands between it and the host, and `table` lists
//! the functions that are replaced. Each workaround has a file, which names the faults of nice-plug 0.4.2 that need it.
#![expect(unsafe_code, reason = "CLAP is a C interface")]

mod backchannel;
mod editor;
mod edits;
mod entry;
mod events;
mod guard;
mod gui;
mod hosted;
mod process;
mod render;
mod rows;
mod song;
mod state;
mod table;
mod timing;
mod values;

pub use entry::{ClapEntry, clap_entry};
pub(crate) use hosted::Hosted;
