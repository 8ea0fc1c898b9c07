//! What the editors and the command's plots share: colours, type, and the measurements behind a spectrum or a waveform.
//!
//! It knows no toolkit, so that the command links none. It serves this workspace only, and none of it is for the audio
//! thread.

mod decimator;
mod extremes;
pub mod palette;
mod periodogram;
pub mod typeface;

pub use decimator::Decimator;
pub use extremes::{extremes, peak};
pub use periodogram::{Periodogram, Window};
