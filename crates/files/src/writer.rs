//! Writing a file of any type.

use std::io::{self, Seek, Write};

use crate::block::Block;
use crate::error::Error;
use crate::format::FileType;
use crate::header::{Blocks, Header};
use crate::{aiff, flac, wav};

/// Writes a file. `fill` replaces the content of a block by the next frames, until the header's length is reached.
///
/// Integer samples are rounded, with dither at 16 bits or fewer unless they need no rounding.
pub fn write<W: Write + Seek>(
    out: &mut W,
    header: &Header<'_>,
    fill: &mut dyn FnMut(&mut Block) -> io::Result<()>,
) -> Result<(), Error> {
    let blocks = &mut Blocks::new(header, fill);
    out.write_all(&header.metadata.leading_tag)?;
    match header.file_type {
        FileType::Wav => wav::write(out, header, blocks)?,
        FileType::Aiff => aiff::write(out, header, blocks)?,
        FileType::Flac => flac::write(out, header, blocks)?,
    }
    out.write_all(&header.metadata.trailing_tag)?;
    Ok(out.flush()?)
}
