//! A source for the readers that jump about in a file.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

use crate::source::Source;

pub(super) struct Seekable {
    file: Source,
    position: u64,
    /// An offset, and the bytes that are read there in place of the file's own.
    pub correction: Option<(u64, [u8; 8])>,
}

impl Seekable {
    pub fn new(file: Source) -> Self {
        Self { file, position: 0, correction: None }
    }
}

impl Read for Seekable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.after(self.position).read(buffer)?;
        for (at, byte) in self.correction.into_iter().flat_map(|(at, bytes)| (at..).zip(bytes)) {
            if let Some(index) = at.checked_sub(self.position).filter(|index| *index < count as u64) {
                buffer[index as usize] = byte;
            }
        }
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Seekable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(step) => self.file.len().saturating_add_signed(step),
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
        Some(self.file.len())
    }
}
