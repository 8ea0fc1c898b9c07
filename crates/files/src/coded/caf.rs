//! What Symphonia leaves out of CAF: its tags, and files whose audio has no stated end or stops short of it.

use super::seekable::Seekable;
use crate::bytes::Order;
use crate::details::Details;
use crate::error::{Error, Warning, Warnings};
use crate::limits::MAX_CHUNKS;
use crate::metadata::read_limited;
use crate::source::Source;

const FILE_HEADER_BYTES: u64 = 8;
const CHUNK_HEADER_BYTES: u64 = 12;
/// The size of an audio chunk that runs to the end of the file.
const OPEN_ENDED: u64 = u64::MAX;

/// The file up to its last whole chunk, with the true size of its audio.
pub(super) fn closed(file: &Source, details: &mut Details, warnings: &mut Warnings) -> Result<Seekable, Error> {
    let mut at = FILE_HEADER_BYTES;
    for _ in 0..MAX_CHUNKS {
        let (header, rest) = (file.after(at).peek(CHUNK_HEADER_BYTES)?, file.after(at + CHUNK_HEADER_BYTES));
        let Some(size) = Order::Big.get(&header, 4, 8) else { return Ok(Seekable::new(file.first(at))) };
        match &header[..4] {
            b"data" if size > rest.len() => {
                if size != OPEN_ENDED {
                    warnings.add(Warning::CutShort);
                }
                let mut closed = Seekable::new(file.clone());
                closed.correction = Some((at + 4, rest.len().to_be_bytes()));
                return Ok(closed);
            }
            id if size > rest.len() => {
                warnings.add(Warning::CutChunk(id.escape_ascii().to_string()));
                return Ok(Seekable::new(file.first(at)));
            }
            b"desc" | b"data" | b"kuki" | b"pakt" | b"chan" | b"free" | b"peak" | b"ovvw" => {}
            b"info" => read_info(&read_limited(&rest.after(4).first(size.saturating_sub(4)), "tags")?, details),
            b"mark" | b"regn" => details.lose("markers (CAF)"),
            b"inst" => details.lose("loop points and root note (CAF)"),
            id => details.lose(&format!("other data ({})", id.trim_ascii_end().escape_ascii())),
        }
        at += CHUNK_HEADER_BYTES + size;
    }
    Err(Error::LargeMetadata)
}

/// Keys and values alternate, each ended by a zero.
fn read_info(strings: &[u8], details: &mut Details) {
    let mut strings = strings.split(|byte| *byte == 0).map(String::from_utf8_lossy);
    while let (Some(key), Some(value)) = (strings.next(), strings.next()) {
        let key = match &*key {
            "tempo" => "BPM",
            "key signature" => "INITIALKEY",
            "comments" => "COMMENT",
            "track number" | "track" => "TRACKNUMBER",
            "year" | "recorded date" => "DATE",
            "encoding application" | "approximate duration in seconds" | "nominal bit rate" => continue,
            other => other,
        };
        details.tags.add(key, &value);
    }
}
