//! Finding the frames of a bare MP3 or AAC stream, which can start anywhere and be damaged anywhere.

use std::io;

use crate::error::{Warning, Warnings};
use crate::outer_tags::leading_tag_bytes;
use crate::source::Source;

/// Any bytes can look like one frame by chance, and now and then like two, but not like this many in a row.
const CONVINCING_FRAMES: usize = 4;
/// Enough for that many of the longest frames.
pub(crate) const RUN_BYTES: usize = 12 << 10;
/// Enough for either kind of header.
const HEADER_BYTES: u64 = 7;

/// What a frame says of itself.
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Its size, with the header.
    pub bytes: usize,
    /// The length of its audio.
    pub frames: u64,
    pub rate_hz: u32,
    pub channels: u8,
    /// MPEG's layer, or AAC's object type.
    pub coding: u8,
}

impl Header {
    fn follows(&self, other: &Self) -> bool {
        (self.coding, self.rate_hz) == (other.coding, other.rate_hz)
    }
}

/// Reads the header that some bytes start with, if they do.
#[derive(Clone, Copy)]
pub(crate) struct Syntax(pub(super) fn(&[u8]) -> Option<Header>);

impl Syntax {
    /// Whether frames of one stream follow each other from here: enough to convince, or two that end with the bytes.
    pub fn starts_run(self, bytes: &[u8]) -> bool {
        let (Some(first), mut rest) = (self.0(bytes), bytes) else { return false };
        for count in 0..CONVINCING_FRAMES {
            match self.0(rest).filter(|header| header.follows(&first)) {
                Some(header) => rest = rest.get(header.bytes..).unwrap_or_default(),
                None => return count >= 2 && (rest.len() < 4 || is_tag(rest)),
            }
        }
        true
    }
}

fn is_tag(bytes: &[u8]) -> bool {
    [&b"TAG"[..], b"ID3", b"APET", b"LYRI"].iter().any(|tag| bytes.starts_with(tag))
}

/// The whole frames of a stream. Each damaged stretch counts as the frames that it would hold, so that time is kept.
#[derive(Clone)]
pub(super) struct Frames {
    syntax: Syntax,
    rest: Source,
    last: Option<Header>,
    frames_seen: u64,
    bytes_seen: u64,
    lost_frames_due: u64,
}

impl Frames {
    pub fn new(syntax: Syntax, rest: Source) -> Self {
        Self { syntax, rest, last: None, frames_seen: 0, bytes_seen: 0, lost_frames_due: 0 }
    }

    /// The next frame, whose bytes are `None` if it was lost.
    pub fn next(&mut self, warnings: &mut Warnings) -> io::Result<Option<(Header, Option<Source>)>> {
        let mut header = self.header()?;
        if !header.zip(self.last).is_some_and(|(header, last)| header.follows(&last)) && self.lost_frames_due == 0 {
            self.skip_to_run(warnings)?;
            header = self.header()?;
        }
        if let (Some(last), 1..) = (self.last, self.lost_frames_due) {
            self.lost_frames_due -= 1;
            return Ok(Some((last, None)));
        }
        let Some(header) = header else { return Ok(None) };
        let frame = self.rest.first(header.bytes as u64);
        if frame.len() < header.bytes as u64 {
            warnings.add(Warning::CutShort);
            return Ok(None);
        }
        (self.rest, self.last) = (self.rest.after(frame.len()), Some(header));
        self.frames_seen += 1;
        self.bytes_seen += frame.len();
        Ok(Some((header, Some(frame))))
    }

    fn header(&self) -> io::Result<Option<Header>> {
        Ok(self.syntax.0(&self.rest.peek(HEADER_BYTES)?))
    }

    fn skip_to_run(&mut self, warnings: &mut Warnings) -> io::Result<()> {
        // Files that were joined have their tags between them.
        let starts_with_tag = is_tag(&self.rest.peek(4)?);
        self.rest = self.rest.after(leading_tag_bytes(&self.rest)?);
        let (before, mut is_blank) = (self.rest.len(), true);
        while self.rest.len() > 0 {
            let window = self.rest.peek(2 * RUN_BYTES as u64)?;
            let found = (0..window.len().min(RUN_BYTES)).find(|at| self.syntax.starts_run(&window[*at..]));
            is_blank &= window.iter().all(|byte| *byte == 0);
            self.rest = self.rest.after(found.unwrap_or(RUN_BYTES) as u64);
            if found.is_some() {
                break;
            }
        }
        let gap_bytes = before - self.rest.len();
        if gap_bytes == 0 || self.frames_seen == 0 || starts_with_tag {
            return Ok(());
        } else if self.rest.len() > 0 {
            self.lost_frames_due = (gap_bytes as f64 * self.frames_seen as f64 / self.bytes_seen as f64).round() as u64;
            warnings.add(Warning::BadPackets);
        } else if !is_blank {
            warnings.add(Warning::StrayBytes(gap_bytes));
        }
        Ok(())
    }
}
