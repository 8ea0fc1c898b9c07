//! Writing a file of any type.

use std::io::{self, Seek, Write};

use crate::{Block, Error, FileType, Format, Metadata, aiff, flac, wav};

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

/// Writes a file. `fill` replaces the content of a block by the next frames, until the header's length is reached.
///
/// Integer samples are rounded, with dither at 16 bits or fewer unless they need no rounding.
pub fn write<W: Write + Seek>(
    out: &mut W,
    header: &Header<'_>,
    fill: &mut dyn FnMut(&mut Block) -> io::Result<()>,
) -> Result<(), Error> {
    let blocks = &mut Blocks { fill, block: Block::new(header.format.channels), frames_left: header.frames };
    out.write_all(&header.metadata.leading_tag)?;
    match header.file_type {
        FileType::Wav => wav::write(out, header, blocks)?,
        FileType::Aiff => aiff::write(out, header, blocks)?,
        FileType::Flac => flac::write(out, header, blocks)?,
    }
    out.write_all(&header.metadata.trailing_tag)?;
    Ok(out.flush()?)
}

/// Exactly as many frames as the header announces.
pub(crate) struct Blocks<'a> {
    fill: &'a mut dyn FnMut(&mut Block) -> io::Result<()>,
    block: Block,
    frames_left: u64,
}

impl Blocks<'_> {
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
