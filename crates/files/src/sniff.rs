//! Telling a file's type from its content, and the ID3 tags that taggers wrap around any type.

use crate::{Error, FileType, Kind, Source};

const ID3V1_BYTES: u64 = 128;
/// Enough for two of the longest MP3 frames, after some padding.
const PROBE_BYTES: u64 = 8192;

/// The type of a file, or `None` for one that holds no audio that can be read.
pub fn sniff(source: &Source) -> Result<Option<Kind>, Error> {
    let tag_bytes = leading_tag_bytes(source)?;
    let head = source.after(tag_bytes).peek(PROBE_BYTES)?;
    let has =
        |at: usize, magics: &[&[u8]]| head.get(at..).is_some_and(|rest| magics.iter().any(|m| rest.starts_with(m)));
    Ok(if has(0, &[b"RIFF", b"RIFX", b"RF64", b"BW64"]) {
        has(8, &[b"WAVE"]).then_some(Kind::Writable(FileType::Wav))
    } else if has(0, &[b"FORM"]) {
        has(8, &[b"AIFF", b"AIFC"]).then_some(Kind::Writable(FileType::Aiff))
    } else if has(0, &[b"fLaC"]) {
        Some(Kind::Writable(FileType::Flac))
    } else if has(0, &[b"OggS"]) {
        head.windows(7).any(|bytes| bytes == b"\x01vorbis").then_some(Kind::Vorbis)
    } else {
        // Taggers leave zeros and remains of old tags ahead of the first frame.
        let first = head.iter().position(|byte| *byte != 0).unwrap_or(head.len());
        let last = if tag_bytes > 0 { head.len() } else { first };
        let only_padding = tag_bytes > 0 && first as u64 == PROBE_BYTES;
        (only_padding || (first..=last).any(|at| starts_mp3(&head[at..]))).then_some(Kind::Mp3)
    })
}

/// The length of the ID3v2 tags that a file starts with.
pub(crate) fn leading_tag_bytes(source: &Source) -> Result<u64, Error> {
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

/// Any file can start like one frame by chance, so a second has to follow it.
fn starts_mp3(bytes: &[u8]) -> bool {
    mp3_frame_bytes(bytes).and_then(|length| bytes.get(length..)).is_some_and(|next| mp3_frame_bytes(next).is_some())
}

fn mp3_frame_bytes(bytes: &[u8]) -> Option<usize> {
    const MPEG1_KBPS: [usize; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
    const MPEG2_KBPS: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
    let [0xff, version, rates, ..] = *bytes else { return None };
    let (kbps, frames, rate_divisor) = match version & !1 {
        0xfa => (MPEG1_KBPS, 1152, 1),
        0xf2 => (MPEG2_KBPS, 576, 2),
        0xe2 => (MPEG2_KBPS, 576, 4),
        _ => return None,
    };
    let kbps = kbps.get(usize::from(rates >> 4).checked_sub(1)?)?;
    let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? / rate_divisor;
    Some(frames * kbps * 125 / rate_hz + usize::from(rates >> 1 & 1))
}
