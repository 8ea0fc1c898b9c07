//! A source for the readers that jump about in a file.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

use crate::source::Source;

pub(super) struct Seekable {
    file: Source,
    position: u64,
    /// The length that it claims. Symphonia refuses the whole of a file that is shorter than its boxes say.
    claimed_bytes: u64,
}

impl Seekable {
    pub fn new(file: Source, claimed_bytes: u64) -> Self {
        Self { file, position: 0, claimed_bytes }
    }
}

impl Read for Seekable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.after(self.position).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Seekable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(step) => self.claimed_bytes.saturating_add_signed(step),
            SeekFrom::Current(step) => self.position.saturating_add_signed(step),
        };
        Ok(self.position)
    }
}

impl MediaSource for Seekable {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.claimed_bytes)
    }
}
