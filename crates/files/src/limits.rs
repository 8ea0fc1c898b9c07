//! The most that a file may ask of the reader.

use std::ops::RangeInclusive;

/// The sample rates that are read.
pub const SAMPLE_RATES_HZ: RangeInclusive<f64> = 8_000.0..=384_000.0;
/// The most channels that are read.
pub const MAX_CHANNELS: usize = 64;

/// The largest chunk that is carried across. A FLAC block can be no larger either.
pub(crate) const MAX_CHUNK_BYTES: u64 = 16 << 20;
/// Metadata is held in memory, so these two bound what a damaged file can claim.
pub(crate) const MAX_METADATA_BYTES: u64 = 32 << 20;
pub(crate) const MAX_CHUNKS: usize = 4096;
