//! Where a result waits, at full precision, until its peak and length are known.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use fundament_files::{Block, Format};
use tempfile::SpooledTempFile;

use crate::DEFAULT_BLOCK_FRAMES as PAGE_FRAMES;

/// A result past this size moves to a nameless temporary file.
const MAX_MEMORY_BYTES: usize = 4 << 20;

/// Pages of a fixed length, each channel after channel, so that dither falls alike at any block size.
pub struct Spool {
    store: SpooledTempFile,
    is_single: bool,
    /// Frames that do not fill a page yet.
    pending: Block,
    bytes: Vec<u8>,
    /// The lowest and the highest sample.
    pub extremes: (f64, f64),
}

impl Spool {
    pub fn new(format: &Format, folder: &Path) -> Self {
        Self {
            store: tempfile::spooled_tempfile_in(MAX_MEMORY_BYTES, folder),
            is_single: format.sample_type.fits_f32(),
            pending: Block::new(format.channels),
            bytes: Vec::new(),
            extremes: (0.0, 0.0),
        }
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
        self.bytes.clear();
        for channel in &self.pending.channels {
            self.extremes = widen(self.extremes, channel);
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

/// The extremes with a page's samples taken in. Separate lanes let the comparisons run side by side.
fn widen((lowest, highest): (f64, f64), samples: &[f64]) -> (f64, f64) {
    const LANES: usize = 8;
    const { assert!(PAGE_FRAMES.is_multiple_of(LANES)) };
    let (mut lows, mut highs) = ([lowest; LANES], [highest; LANES]);
    for group in samples.as_chunks::<LANES>().0 {
        lows = std::array::from_fn(|lane| if group[lane] < lows[lane] { group[lane] } else { lows[lane] });
        highs = std::array::from_fn(|lane| if group[lane] > highs[lane] { group[lane] } else { highs[lane] });
    }
    (lows.into_iter().fold(0.0, f64::min), highs.into_iter().fold(0.0, f64::max))
}
