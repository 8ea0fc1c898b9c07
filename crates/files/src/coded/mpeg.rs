//! Finding the frames of an MP3 stream, which can start anywhere and be damaged anywhere.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::outer_tags::leading_tag_bytes;
use crate::source::Source;

/// Any bytes can look like one frame by chance, and now and then like two, but not like this many in a row.
const CONVINCING_FRAMES: usize = 4;
/// Enough for that many of the longest frames.
pub(crate) const RUN_BYTES: usize = 12 << 10;
/// The bit of a header's second byte that says that no checksum follows.
const UNPROTECTED: u8 = 1;

/// The length of the frame that starts here, if one does.
fn frame_bytes(bytes: &[u8]) -> Option<usize> {
    const KBPS: [[usize; 14]; 5] = [
        [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
        [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
        [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
        [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
        [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
    ];
    let [0xff, kind @ 0xe0..=0xff, rates, _, ..] = *bytes else { return None };
    let (layer, rate_divisor) = (4 - (kind >> 1 & 3), [Some(4), None, Some(2), Some(1)][usize::from(kind >> 3 & 3)]?);
    let (table, frames, slot_bytes) = match (layer, rate_divisor) {
        (1, 1) => (0, 384, 4),
        (2, 1) => (1, 1152, 1),
        (3, 1) => (2, 1152, 1),
        (1, _) => (3, 384, 4),
        (2, _) => (4, 1152, 1),
        (3, _) => (4, 576, 1),
        _ => return None,
    };
    let kbps = KBPS[table].get(usize::from(rates >> 4).checked_sub(1)?)?;
    let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? / rate_divisor;
    Some((frames * kbps * 125 / rate_hz / slot_bytes + usize::from(rates >> 1 & 1)) * slot_bytes)
}

/// A header's version, layer and sample rate, which stay the same throughout a stream.
fn stream_of(header: &[u8]) -> [u8; 2] {
    [header[1] | UNPROTECTED, header[2] & 0x0c]
}

/// Whether frames of one stream follow each other from here: enough to convince, or two that end with the bytes.
pub(crate) fn starts_run(bytes: &[u8]) -> bool {
    let mut rest = bytes;
    for count in 0..CONVINCING_FRAMES {
        match frame_bytes(rest).filter(|_| stream_of(rest) == stream_of(bytes)) {
            Some(length) => rest = rest.get(length..).unwrap_or_default(),
            None => return count >= 2 && (rest.len() < 4 || rest.starts_with(b"TAG")),
        }
    }
    true
}

/// An MP3 stream with nothing but whole frames, and silent ones for each damaged stretch, so that it stays in time.
///
/// Left to itself, Symphonia takes noise for frames, and skips the rest without a word.
pub(super) struct WholeFrames {
    rest: Source,
    ready: Cursor<Vec<u8>>,
    last_header: Option<[u8; 4]>,
    frames_seen: u64,
    bytes_seen: u64,
    silent_frames_due: u64,
    was_mended: Arc<AtomicBool>,
}

impl WholeFrames {
    pub fn new(rest: Source, was_mended: Arc<AtomicBool>) -> Self {
        let ready = Cursor::default();
        Self { rest, ready, last_header: None, frames_seen: 0, bytes_seen: 0, silent_frames_due: 0, was_mended }
    }

    /// The next frame, or nothing at the end.
    fn next_frame(&mut self) -> io::Result<Vec<u8>> {
        let header = self.rest.peek(4)?;
        let follows_on = |last: [u8; 4]| frame_bytes(&header).is_some() && stream_of(&header) == stream_of(&last);
        if !self.last_header.is_some_and(follows_on) {
            self.skip_to_run()?;
        }
        if let (Some([sync, kind, rates, mode]), 1..) = (self.last_header, self.silent_frames_due) {
            self.silent_frames_due -= 1;
            let mut silent = vec![sync, kind | UNPROTECTED, rates, mode];
            silent.resize(frame_bytes(&silent).unwrap_or(0), 0);
            return Ok(silent);
        }
        let frame = self.rest.peek(frame_bytes(&self.rest.peek(4)?).unwrap_or(0) as u64)?;
        self.rest = self.rest.after(frame.len() as u64);
        self.last_header = frame.first_chunk().copied();
        self.frames_seen += 1;
        self.bytes_seen += frame.len() as u64;
        Ok(frame)
    }

    fn skip_to_run(&mut self) -> io::Result<()> {
        // Files that were joined have their tags between them.
        let is_tag =
            [&b"TAG"[..], b"ID3", b"APET", b"LYRI"].map(|tag| self.rest.peek(4).is_ok_and(|at| at.starts_with(tag)));
        self.rest = self.rest.after(leading_tag_bytes(&self.rest)?);
        let before = self.rest.len();
        while self.rest.len() > 0 {
            let window = self.rest.peek(2 * RUN_BYTES as u64)?;
            let found = (0..window.len().min(RUN_BYTES)).find(|at| starts_run(&window[*at..]));
            self.rest = self.rest.after(found.unwrap_or(RUN_BYTES) as u64);
            if found.is_some() {
                break;
            }
        }
        let gap_bytes = before - self.rest.len();
        if gap_bytes > 0 && self.rest.len() > 0 && self.frames_seen > 0 && !is_tag.contains(&true) {
            self.silent_frames_due =
                (gap_bytes as f64 * self.frames_seen as f64 / self.bytes_seen as f64).round() as u64;
            self.was_mended.store(true, Ordering::Relaxed);
        }
        Ok(())
    }
}

impl Read for WholeFrames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            self.ready = Cursor::new(self.next_frame()?);
        }
        self.ready.read(buffer)
    }
}
