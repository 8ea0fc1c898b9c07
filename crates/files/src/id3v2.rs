//! ID3v2 tags, which stand around a file of any type, or in a chunk.

use std::io::Cursor;

use id3::{Tag, Version};

use crate::error::guard_codec;

pub(crate) fn is_chunk(id: &[u8; 4]) -> bool {
    id.eq_ignore_ascii_case(b"id3 ")
}

pub(crate) fn parse(bytes: &[u8]) -> Option<Tag> {
    guard_codec(|| Ok(Tag::read_from2(Cursor::new(bytes)).ok())).ok()?.filter(|_| bytes.starts_with(b"ID3"))
}

pub(crate) fn to_bytes(tag: &Tag, version: Version) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    guard_codec(|| Ok(tag.write_to(&mut bytes, version).ok())).ok()??;
    Some(bytes)
}

/// Puts each frame through `change`. A tag that cannot be read, or that comes back the same, keeps its bytes.
///
/// False if it has changed and cannot be written.
pub(crate) fn edit(bytes: &mut Vec<u8>, change: impl FnMut(id3::Frame) -> Option<id3::Frame>) -> bool {
    let Some(tag) = parse(bytes) else { return true };
    let frames: Vec<_> = tag.frames().cloned().filter_map(change).collect();
    // Frames count as equal when one would replace the other, so it is their content that is compared.
    if frames.iter().map(id3::Frame::content).eq(tag.frames().map(id3::Frame::content)) {
        return true;
    }
    to_bytes(&frames.into_iter().collect(), tag.version()).map(|changed| *bytes = changed).is_some()
}
