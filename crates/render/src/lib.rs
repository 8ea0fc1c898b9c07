//! One file's way: input → feed → stream → spool → output.
//!
//! The result waits in the spool until its peak is known, so that a file that has to be turned down is processed once.

mod draft;
mod effect;
mod enhancer;
mod feed;
mod input;
mod job;
mod learner;
mod name;
mod output;
mod play;
mod processor;
mod spool;
mod stream;

pub use draft::{DRAFT_PREFIX, remove_drafts};
pub use effect::ChosenEffect;
pub use enhancer::{Enhancement, layout};
pub use input::{Input, ensure_one_standard_input, is_standard};
pub use job::Job;
pub use learner::learn;
pub use name::name_of;
pub use output::{Output, protect_inputs};
pub use play::{DEFAULT_BLOCK_FRAMES, Ending, Played, Playing};
pub use processor::{Processor, Treatment};
