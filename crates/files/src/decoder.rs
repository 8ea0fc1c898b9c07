//! What each type of file hands to the reader.

use crate::block::Block;
use crate::error::{Error, Warnings};
use crate::format::Format;

pub(crate) trait Decoder {
    /// Appends up to `max_frames` frames to a block, and none only at the end of the audio.
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error>;

    /// How many frames are still to come, where that is certain without decoding them.
    fn frames_left(&self, _channels: usize) -> Option<u64> {
        None
    }
}

/// The audio of a file whose headers have been read.
pub(crate) struct Audio {
    pub format: Format,
    pub is_lossy: bool,
    pub decoder: Box<dyn Decoder>,
}
