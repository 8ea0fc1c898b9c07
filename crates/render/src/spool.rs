//! Where a result waits, at full precision, until its peak and length are known.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use fundament_files::{Block, Format};
use tempfile::SpooledTempFile;

use crate::page::{Extremes, PAGE_FRAMES};

/// A result past this size moves to a nameless temporary file.
const MAX_MEMORY_BYTES: usize = 4 << 20;

/// Whole pages, each with one channel after another.
pub struct Spool {
    store: SpooledTempFile,
    is_single: bool,
    /// Frames that do not fill a page yet.
    pending: Block,
    bytes: Vec<u8>,
    pub extremes: Extremes,
}

impl Spool {
    pub fn new(format: &Format, folder: &Path) -> Self {
        Self {
            store: tempfile::spooled_tempfile_in(MAX_MEMORY_BYTES, folder),
            is_single: format.sample_type.fits_f32(),
            pending: Block::new(format.channels),
            bytes: Vec::new(),
            extremes: Extremes::default(),
        }
    }

    /// Whether a result of this length would be too large for memory.
    pub fn needs_disk(format: &Format, frames: u64) -> bool {
        let sample_bytes = if format.sample_type.fits_f32() { size_of::<f32>() } else { size_of::<f64>() };
        frames * (format.channels * sample_bytes) as u64 > MAX_MEMORY_BYTES as u64
    }

    pub fn push(&mut self, block: &Block) -> io::Result<()> {
        let mut start = 0;
        while start < block.frames() {
            let end = block.frames().min(start + PAGE_FRAMES - self.pending.frames());
            self.pending.append(block, start..end);
            if self.pending.frames() == PAGE_FRAMES {
                self.write_page()?;
            }
            start = end;
        }
        Ok(())
    }

    /// Ends the result, filling its last page with silence.
    pub fn close(&mut self) -> io::Result<()> {
        self.pending.resize(PAGE_FRAMES);
        self.write_page()?;
        self.store.rewind()
    }

    /// Fills a block with the next page, times a gain.
    pub fn pop(&mut self, block: &mut Block, gain: f64) -> io::Result<()> {
        self.store.read_exact(&mut self.bytes)?;
        let lanes = self.bytes.chunks_exact(self.bytes.len() / block.channels.len());
        for (channel, bytes) in block.channels.iter_mut().zip(lanes) {
            channel.clear();
            if self.is_single {
                channel.extend(bytes.as_chunks().0.iter().map(|bytes| f64::from(f32::from_ne_bytes(*bytes)) * gain));
            } else {
                channel.extend(bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes) * gain));
            }
        }
        Ok(())
    }

    fn write_page(&mut self) -> io::Result<()> {
        self.extremes.include(&self.pending);
        self.bytes.clear();
        for channel in &self.pending.channels {
            if self.is_single {
                self.bytes.extend(channel.iter().flat_map(|sample| (*sample as f32).to_ne_bytes()));
            } else {
                self.bytes.extend(channel.iter().flat_map(|sample| sample.to_ne_bytes()));
            }
        }
        self.pending.resize(0);
        self.store.write_all(&self.bytes)
    }
}
