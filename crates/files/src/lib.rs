//! Audio files for the `fundament` command, a block at a time.
//!
//! A [`Reader`] takes each [`Kind`] of file as many programs save it. [`write()`] makes WAV, AIFF and FLAC.
//! [`Metadata`] carries everything else in a file from the one to the other.

mod aiff;
mod block;
mod bytes;
mod carry;
mod chunk;
mod coded;
mod coding;
mod comments;
mod container;
mod core_audio;
mod decoder;
mod details;
mod error;
mod flac;
mod format;
mod header;
mod id3v2;
mod ixml;
mod limits;
mod loudness;
mod metadata;
mod outer_tags;
mod pcm;
mod quantize;
mod reader;
mod retime;
mod sniff;
mod source;
mod speakers;
mod tags;
mod wav;
mod wave64;
mod words;
mod writer;

pub use block::Block;
pub use error::{Error, Warning};
pub use format::{FileType, Format, Kind, SampleType};
pub use header::Header;
pub use limits::{MAX_CHANNELS, SAMPLE_RATES_HZ};
pub use metadata::Metadata;
pub use reader::Reader;
pub use sniff::sniff;
pub use source::Source;
pub use speakers::Speaker;
pub use writer::write;
