//! The bytes of a file, which several readers can share.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

trait Store: Read + Seek + Send {}

impl<T: Read + Seek + Send> Store for T {}

/// A stretch of a file. Reading takes bytes off its front, and leaves its clones as they were.
#[derive(Clone)]
pub struct Source {
    store: Arc<Mutex<dyn Store>>,
    start: u64,
    end: u64,
}

impl Source {
    /// The whole of a file.
    pub fn new(mut file: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let end = file.seek(SeekFrom::End(0))?;
        Ok(Self { store: Arc::new(Mutex::new(file)), start: 0, end })
    }

    pub(crate) fn len(&self) -> u64 {
        self.end - self.start
    }

    /// What follows this many bytes, which may be nothing.
    pub(crate) fn after(&self, bytes: u64) -> Self {
        Self { start: self.start + bytes.min(self.len()), ..self.clone() }
    }

    /// Its first bytes, or all that it has.
    pub(crate) fn first(&self, bytes: u64) -> Self {
        Self { end: self.start + bytes.min(self.len()), ..self.clone() }
    }

    /// Without the part of a frame that it may end in.
    pub(crate) fn whole_frames(&self, frame_bytes: u64) -> Self {
        self.first(self.len() - self.len() % frame_bytes.max(1))
    }

    /// A copy of its first bytes, or of all that it has.
    pub(crate) fn peek(&self, bytes: u64) -> io::Result<Vec<u8>> {
        let mut front = self.first(bytes);
        let mut copy = vec![0; front.len() as usize];
        front.read_exact(&mut copy)?;
        Ok(copy)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.len().min(buffer.len() as u64) as usize;
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        store.seek(SeekFrom::Start(self.start))?;
        let count = store.read(&mut buffer[..wanted])?;
        self.start += count as u64;
        Ok(count)
    }
}
