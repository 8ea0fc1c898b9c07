//! Audio files for the `fundament` command, a block at a time.
//!
//! A [`Reader`] takes WAV, AIFF, FLAC, MP3 and Ogg Vorbis as many programs save them. [`write()`] makes WAV, AIFF and
//! FLAC. [`Metadata`] carries everything else in a file from the one to the other, byte for byte.

mod aiff;
mod block;
mod bytes;
mod chunks;
mod error;
mod flac;
mod format;
mod lossy;
mod metadata;
mod pcm;
mod quantize;
mod reader;
mod retime;
mod sniff;
mod source;
mod wav;
mod writer;

pub use block::Block;
pub use error::{Error, Warning};
pub use format::{FileType, Format, Kind, MAX_CHANNELS, SAMPLE_RATES_HZ, SampleType};
pub use metadata::Metadata;
pub use reader::Reader;
pub use sniff::sniff;
pub use source::Source;
pub use writer::{Header, write};
