//! What the writer hands to each type of file: a header, and then blocks.

use std::io;

use crate::block::Block;
use crate::format::{FileType, Format};
use crate::metadata::Metadata;

/// Everything about a file that is known before its samples.
#[derive(Clone, Copy, Debug)]
pub struct Header<'a> {
    /// Its type.
    pub file_type: FileType,
    /// The shape of its audio, with a sample type that is [`FileType::nearest`].
    pub format: Format,
    /// Its exact length.
    pub frames: u64,
    /// What else it holds, after [`Metadata::convert`].
    pub metadata: &'a Metadata,
}

/// Exactly as many frames as the header announces.
pub(crate) struct Blocks<'a> {
    fill: &'a mut dyn FnMut(&mut Block) -> io::Result<()>,
    block: Block,
    frames_left: u64,
}

impl<'a> Blocks<'a> {
    pub fn new(header: &Header<'_>, fill: &'a mut dyn FnMut(&mut Block) -> io::Result<()>) -> Self {
        Self { fill, block: Block::new(header.format.channels), frames_left: header.frames }
    }

    pub fn next(&mut self) -> io::Result<Option<&Block>> {
        if self.frames_left == 0 {
            return Ok(None);
        }
        (self.fill)(&mut self.block)?;
        let frames = self.frames_left.min(self.block.frames() as u64);
        self.block.resize(frames as usize);
        self.frames_left -= frames;
        if frames == 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(Some(&self.block)) }
    }
}
