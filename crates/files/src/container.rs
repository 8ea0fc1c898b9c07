//! The list of chunks that WAV and AIFF are both made of.

use std::io::{self, Write};

use crate::bytes::Order;
use crate::chunk::ChunkId;
use crate::error::{Error, Warning, Warnings};
use crate::limits::MAX_CHUNKS;
use crate::metadata::{Metadata, read_limited};
use crate::outer_tags::{is_tag, trailing_tag_bytes};
use crate::source::Source;

const HEADER_BYTES: u64 = 8;
/// The container's own header, and its form type.
pub(crate) const FORM_BYTES: u64 = 12;
/// No format chunk has anything of interest past this.
pub(crate) const FORMAT_BYTES: u64 = 64;

/// What differs between the containers.
pub(crate) struct Grammar {
    pub order: Order,
    pub format_id: ChunkId,
    pub audio_id: ChunkId,
    /// Padding, and chunks that describe the old samples or are written anew.
    pub not_kept: &'static [&'static ChunkId],
    /// RF64's size of the audio chunk.
    pub long_audio_bytes: Option<u64>,
}

/// The two chunks that make the sound.
#[derive(Default)]
pub(crate) struct Contents {
    pub format: Option<Vec<u8>>,
    pub audio: Option<Source>,
    /// The length in WAV's `fact` chunk.
    pub stated_frames: Option<u64>,
    /// The writer could not go back to fill in its sizes.
    pub is_streamed: bool,
}

impl Grammar {
    /// Walks to the end of the file, since the container's own size is wrong in too many files to be trusted.
    pub fn walk(&self, file: &Source, metadata: &mut Metadata, warnings: &mut Warnings) -> Result<Contents, Error> {
        let (mut contents, mut rest) = (Contents::default(), file.after(FORM_BYTES));
        for _ in 0..MAX_CHUNKS {
            let Some((id, mut size)) = self.header(&rest)? else {
                read_trailer(&rest, metadata, warnings)?;
                return Ok(contents);
            };
            let body = rest.after(HEADER_BYTES);
            let is_kept = !self.not_kept.contains(&&id);
            if id == self.audio_id && contents.audio.is_none() {
                (size, contents.is_streamed) = self.audio_bytes(size, &body)?;
                if size > body.len() {
                    warnings.add(Warning::CutShort);
                }
                contents.audio = Some(body.first(size));
            } else if size > body.len() {
                if contents.audio.is_none() {
                    return Err(Error::damaged(format!("it ends inside its `{}` chunk", id.escape_ascii())));
                } else if is_kept {
                    warnings.add(Warning::CutChunk(id.escape_ascii().to_string()));
                }
            } else if id == self.format_id {
                contents.format.get_or_insert(body.peek(size.min(FORMAT_BYTES))?);
            } else if id == self.audio_id {
                warnings.add(Warning::StrayBytes(size));
            } else if &id == b"fact" && !is_kept {
                contents.stated_frames = self.order.get(&body.peek(size.min(4))?, 0, 4);
            } else if is_kept {
                metadata.keep(id, &body.first(size), contents.audio.is_some())?;
            }
            rest = self.next(&body, size)?;
        }
        Err(Error::LargeMetadata)
    }

    /// The ID and size of the chunk that starts here, if one does.
    fn header(&self, rest: &Source) -> Result<Option<(ChunkId, u64)>, Error> {
        let bytes = rest.peek(HEADER_BYTES)?;
        let id =
            bytes.first_chunk::<4>().filter(|id| id[0] != b' ' && id.iter().all(|byte| matches!(byte, b' '..=b'~')));
        // Of two files that were joined, the second is no chunk of the first.
        let starts_file = matches!(id, Some(b"RIFF" | b"RIFX" | b"RF64" | b"FORM"));
        Ok(if starts_file || is_tag(rest)? { None } else { id.copied().zip(self.order.get(&bytes, 4, 4)) })
    }

    /// Whether a whole chunk, a tag or the end of the file is here.
    fn is_boundary(&self, rest: &Source) -> Result<bool, Error> {
        let is_whole = |(id, size)| id == self.audio_id || size <= rest.len() - HEADER_BYTES;
        Ok(rest.len() == 0 || is_tag(rest)? || self.header(rest)?.is_some_and(is_whole))
    }

    /// What follows a chunk. An odd one should be padded, and some programs forget.
    fn next(&self, body: &Source, size: u64) -> Result<Source, Error> {
        let unpadded = body.after(size);
        Ok(if size.is_multiple_of(2) || self.is_boundary(&unpadded)? { unpadded } else { unpadded.after(1) })
    }

    /// The true size of the audio chunk, and whether the file left it open.
    fn audio_bytes(&self, size: u64, body: &Source) -> Result<(u64, bool), Error> {
        let size = self.long_audio_bytes.filter(|_| size == u32::MAX.into()).unwrap_or(size);
        // What ffmpeg, sox, arecord and others put where they do not know the length yet.
        let is_placeholder = matches!(
            size,
            0 | 0x7eff_fe00..=0x7f00_0008 | 0x7fff_ee00..=0x8000_0000 | 0xffff_0000..=0xffff_ffff | 0x7fff_ffff_ffff_ffff..
        );
        // Some recorders let the size wrap round at 4 GiB.
        let may_have_wrapped = body.len().saturating_sub(size) > u32::MAX.into();
        if (is_placeholder || may_have_wrapped) && (size > body.len() || !self.is_boundary(&self.next(body, size)?)?) {
            Ok((body.len() - trailing_tag_bytes(body)?, true))
        } else {
            Ok((size, false))
        }
    }
}

fn read_trailer(rest: &Source, metadata: &mut Metadata, warnings: &mut Warnings) -> Result<(), Error> {
    let tag_bytes = if is_tag(rest)? { rest.len() } else { trailing_tag_bytes(rest)? };
    let stray = rest.first(rest.len() - tag_bytes);
    metadata.trailing_tag = read_limited(&rest.after(stray.len()), "closing tag")?;
    // Zeros that fill a disk sector are no loss.
    if stray.len() >= HEADER_BYTES && stray.peek(1 << 16)?.iter().any(|byte| *byte != 0) {
        warnings.add(Warning::StrayBytes(stray.len()));
    }
    Ok(())
}

/// A container, laid out for writing.
pub(crate) struct Container<'a> {
    pub order: Order,
    pub id: ChunkId,
    pub form_type: ChunkId,
    /// The chunks that describe the audio, which come first.
    pub opening: Vec<(ChunkId, Vec<u8>)>,
    pub metadata: &'a Metadata,
    pub audio_id: ChunkId,
    pub audio_bytes: u64,
}

impl Container<'_> {
    /// The size that belongs in the container's header.
    pub fn size(&self) -> u64 {
        let bodies = self.chunks(false).chain(self.chunks(true)).map(|(_, body)| body.len() as u64);
        4 + bodies.chain([self.audio_bytes]).map(|size| HEADER_BYTES + size.next_multiple_of(2)).sum::<u64>()
    }

    /// Writes it, with `audio` writing the body of the audio chunk. RF64 has its sizes in an opening chunk instead.
    pub fn write<W: Write>(&self, out: &mut W, audio: impl FnOnce(&mut W) -> Result<(), Error>) -> Result<(), Error> {
        let size_field = |size: u64| if &self.id == b"RF64" { u32::MAX.into() } else { size };
        self.write_header(out, self.id, size_field(self.size()))?;
        out.write_all(&self.form_type)?;
        self.write_chunks(out, false)?;
        self.write_header(out, self.audio_id, size_field(self.audio_bytes))?;
        audio(out)?;
        write_padding(out, self.audio_bytes)?;
        Ok(self.write_chunks(out, true)?)
    }

    fn chunks(&self, follows_audio: bool) -> impl Iterator<Item = (ChunkId, &[u8])> {
        let opening = self.opening.iter().filter(move |_| !follows_audio).map(|(id, body)| (*id, &body[..]));
        let kept = self.metadata.chunks.iter().filter(move |chunk| chunk.follows_audio == follows_audio);
        opening.chain(kept.map(|chunk| (chunk.id, &chunk.body[..])))
    }

    fn write_chunks(&self, out: &mut impl Write, follows_audio: bool) -> io::Result<()> {
        self.chunks(follows_audio).try_for_each(|(id, body)| {
            self.write_header(out, id, body.len() as u64)?;
            out.write_all(body)?;
            write_padding(out, body.len() as u64)
        })
    }

    fn write_header(&self, out: &mut impl Write, id: ChunkId, size: u64) -> io::Result<()> {
        out.write_all(&id)?;
        out.write_all(&self.order.pack(&[(size, 4)]))
    }
}

fn write_padding(out: &mut impl Write, size: u64) -> io::Result<()> {
    out.write_all(&[0][..size as usize % 2])
}
