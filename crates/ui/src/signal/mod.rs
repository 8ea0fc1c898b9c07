//! Audio on its way to the picture: the feed from the audio thread, the recent past, and its spectrum.

mod analyser;
mod feed;
mod recorder;

pub use analyser::{Analyser, Spectrum};
pub use feed::{Receiver, Sender, feed};
pub use recorder::Recorder;
