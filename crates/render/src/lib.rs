//! One file's way: input → feed → stream → spool → output.
//!
//! The result waits in the spool until its peak and length are known. A long file would take the spool to disk, so it
//! goes straight to the output where it can, and starts over through the spool only if it would clip.

mod draft;
mod effect;
mod enhancer;
mod feed;
mod file_set;
mod input;
mod job;
mod learner;
mod name;
mod output;
mod page;
mod play;
mod processor;
mod spool;
mod stream;
mod target;
mod tuning;

pub use draft::{DRAFT_PREFIX, remove_drafts};
pub use effect::ChosenEffect;
pub use enhancer::{Enhancement, MidiNote, layout};
pub use file_set::{FileId, FileSet, destination};
pub use input::{Input, TEMPOS_BPM, ensure_one_standard_input, is_standard};
pub use job::Job;
pub use learner::{Learning, Progress, Watcher};
pub use name::name_of;
pub use output::Output;
pub use play::{Ending, Played, Playing};
pub use processor::{DEFAULT_BLOCK_FRAMES, Processor, Treatment};
