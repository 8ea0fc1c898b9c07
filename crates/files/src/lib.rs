//! Audio files for the `fundament` command, a block at a time.
//!
//! A [`Reader`] takes each [`Kind`] of file as many programs save it. [`write()`] makes WAV, AIFF and FLAC.
//! [`Metadata`] carries everything else in a file from the one to the other.

mod aiff;
mod block;
mod bytes;
mod carry;
mod chunks;
mod coded;
mod comments;
mod error;
mod flac;
mod format;
mod id3v2;
mod ixml;
mod loudness;
mod metadata;
mod pcm;
mod quantize;
mod reader;
mod retime;
mod sniff;
mod source;
mod speakers;
mod wav;
mod wave64;
mod writer;

pub use block::Block;
pub use error::{Error, Warning};
pub use format::{FileType, Format, Kind, MAX_CHANNELS, SAMPLE_RATES_HZ, SampleType};
pub use metadata::Metadata;
pub use reader::Reader;
pub use sniff::sniff;
pub use source::Source;
pub use speakers::Speaker;
pub use writer::{Header, write};
