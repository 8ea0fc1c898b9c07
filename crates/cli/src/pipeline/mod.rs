//! One file's way: input → feed → stream → spool → output.
//!
//! The result waits in the spool until its peak is known, so that a file that has to be turned down is processed once.

mod draft;
mod feed;
mod input;
mod job;
mod output;
mod play;
mod spool;
mod stream;

pub use draft::DRAFT_PREFIX;
pub use input::{Input, ensure_one_standard_input, is_standard};
pub use job::Job;
pub use output::{Output, protect_inputs};
pub use play::{DEFAULT_BLOCK_FRAMES, Ending, Playing};
