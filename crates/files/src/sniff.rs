//! Telling a file's type from its content.

use crate::coded::{MPEG, RUN_BYTES, starts_adts};
use crate::error::Error;
use crate::format::{FileType, Kind};
use crate::outer_tags::leading_tag_bytes;
use crate::source::Source;

/// How far into a file its first MP3 frame is looked for.
const SEARCH_BYTES: usize = 8192;

/// How the types start that are known and not read.
const OTHER_TYPES: [(&[u8], &str); 8] = [
    (b"\x1a\x45\xdf\xa3", "WebM or Matroska"),
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"wvpk", "WavPack"),
    (b"MAC ", "Monkey's"),
    (b".snd", "Sun AU"),
    (b"#!AMR", "AMR"),
    (b"DSD ", "DSD"),
    (b"\x0b\x77", "Dolby Digital"),
];

/// The type of a file, or `None` for one that is not known as audio. Audio that is known and not read is an error.
pub fn sniff(source: &Source) -> Result<Option<Kind>, Error> {
    let tag_bytes = leading_tag_bytes(source)?;
    let head = source.after(tag_bytes).peek((SEARCH_BYTES + RUN_BYTES) as u64)?;
    let has =
        |at: usize, magics: &[&[u8]]| head.get(at..).is_some_and(|rest| magics.iter().any(|m| rest.starts_with(m)));
    let not_read = |name: &str| Error::Unsupported(format!("{name} audio"));
    Ok(if has(0, &[b"RIFF", b"RIFX", b"RF64", b"BW64"]) {
        has(8, &[b"WAVE"]).then_some(Kind::Writable(FileType::Wav))
    } else if has(0, &[b"FORM"]) {
        has(8, &[b"AIFF", b"AIFC"]).then_some(Kind::Writable(FileType::Aiff))
    } else if has(0, &[b"fLaC"]) {
        Some(Kind::Writable(FileType::Flac))
    } else if has(0, &[b"riff"]) && has(24, &[b"wave"]) {
        Some(Kind::Wave64)
    } else if has(0, &[b"caff\0\x01"]) {
        Some(Kind::Caf)
    } else if has(4, &[b"ftyp"]) && has(0, &[b"\0"]) {
        Some(Kind::Mp4)
    } else if has(0, &[b"OggS"]) {
        let codecs: [&[u8]; 4] = [b"\x01vorbis", b"\x7fFLAC", b"OpusHead", b"Speex   "];
        match (0..head.len()).find_map(|at| codecs.iter().position(|codec| has(at, &[codec]))) {
            Some(0) => Some(Kind::Vorbis),
            Some(1) => Some(Kind::OggFlac),
            Some(other) => return Err(not_read(if other == 2 { "Opus" } else { "Speex" })),
            None => None,
        }
    } else if starts_adts(&head) {
        Some(Kind::Aac)
    } else if has(0, &[b"PK\x03\x04", b"Rar!", b"7z\xbc\xaf"]) || has(257, &[b"ustar"]) {
        // An archive can hold an MP3 file as it is.
        None
    } else if (0..head.len().min(SEARCH_BYTES)).any(|at| MPEG.starts_run(&head[at..])) {
        // A stream that was cut out of another starts anywhere, and taggers leave remains ahead of the first frame.
        Some(Kind::Mp3)
    } else if let Some((_, name)) = OTHER_TYPES.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(not_read(name));
    } else {
        let only_padding = head.get(..SEARCH_BYTES).is_some_and(|start| start.iter().all(|byte| *byte == 0));
        (tag_bytes > 0 && only_padding).then_some(Kind::Mp3)
    })
}
