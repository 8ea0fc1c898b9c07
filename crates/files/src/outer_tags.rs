//! Finding the ID3 and APE tags that taggers wrap around a file of any type.

use std::io;

use crate::error::Error;
use crate::source::Source;

const ID3V1_BYTES: u64 = 128;

/// The length of the ID3v2 tags that a file starts with.
pub(crate) fn leading_tag_bytes(source: &Source) -> io::Result<u64> {
    const HAS_FOOTER: u8 = 0x10;
    let mut length = 0;
    while let [b'I', b'D', b'3', 2..=4, _, flags, ref size @ ..] = source.after(length).peek(10)?[..] {
        let size = size.iter().fold(0, |size, digit| size << 7 | u64::from(digit & 0x7f));
        length += size + if flags & HAS_FOOTER == 0 { 10 } else { 20 };
    }
    Ok(length)
}

/// The length of the ID3v1 tag that a file ends with.
pub(crate) fn trailing_tag_bytes(source: &Source) -> Result<u64, Error> {
    let last = source.after(source.len().saturating_sub(ID3V1_BYTES));
    Ok(if last.len() == ID3V1_BYTES && last.peek(3)? == b"TAG" { ID3V1_BYTES } else { 0 })
}

/// Whether all that is left of a file is an ID3 or APE tag.
pub(crate) fn is_tag(rest: &Source) -> Result<bool, Error> {
    Ok(trailing_tag_bytes(rest)? == rest.len() && rest.len() > 0
        || matches!(
            rest.peek(8)?[..],
            [b'I', b'D', b'3', 2..=4, ..] | [b'A', b'P', b'E', b'T', b'A', b'G', b'E', b'X']
        ))
}
