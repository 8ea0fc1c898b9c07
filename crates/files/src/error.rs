//! What can be wrong with a file.

use std::io;
use std::panic::{self, AssertUnwindSafe};

use crate::limits::{MAX_CHANNELS, MAX_CHUNK_BYTES, MAX_CHUNKS, MAX_METADATA_BYTES, SAMPLE_RATES_HZ};

const CONVERT: &str = "convert it with `ffmpeg -i FILE new.wav`";

/// Why a file cannot be read or written. Each displays as one line.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The system refused.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Its content is of no type that is read.
    #[error("not a WAV, AIFF, FLAC, MP3, M4A, CAF or Ogg file; if it holds audio, {CONVERT}")]
    NotAudio,
    /// It is a film without sound, or a picture.
    #[error("it has no audio track")]
    NoAudioTrack,
    /// Nothing comes out of its codec.
    #[error("it holds no audio that can be decoded, or less than its encoder's delay")]
    NoSamples,
    /// It breaks the rules of its type beyond repair.
    #[error("the file is damaged: {0}")]
    Damaged(String),
    /// Its samples are in a coding that is not read.
    #[error("{0} cannot be read; {CONVERT}")]
    Unsupported(String),
    /// Its sample rate is past the limits.
    #[error("its sample rate of {0} Hz is outside {low} to {high} Hz", low = SAMPLE_RATES_HZ.start(), high = SAMPLE_RATES_HZ.end())]
    Rate(f64),
    /// It has no channels, or too many.
    #[error("it has {0} channels, and the limits are 1 to {MAX_CHANNELS}")]
    Channels(usize),
    /// One piece of its metadata is past the limit.
    #[error("its {name} holds {bytes} bytes, and the limit is {} MiB", MAX_CHUNK_BYTES >> 20)]
    LargeChunk {
        /// What it is.
        name: String,
        /// Its size.
        bytes: u64,
    },
    /// All of its metadata together is past the limits.
    #[error("its metadata is past the limit of {} MiB or {MAX_CHUNKS} chunks", MAX_METADATA_BYTES >> 20)]
    LargeMetadata,
    /// The output's type cannot hold this audio.
    #[error("{0}")]
    DoesNotFit(String),
}

impl Error {
    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub(crate) fn changing_format() -> Self {
        Self::Unsupported("audio whose rate or channels change on the way".to_owned())
    }
}

/// Runs a codec from another crate. Some panic on damaged input, before they have checked its checksum.
pub(crate) fn guard_codec<T>(decode: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(Error::damaged("its audio cannot be decoded")))
}

/// A fault that was read past. Each displays as one line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Warning {
    /// The audio ends before its header says.
    #[error("the file is cut short, and was read as far as it goes")]
    CutShort,
    /// The audio is whole, and its header gives it another length.
    #[error("its header states another length than its audio has, and all of the audio was read")]
    WrongLength,
    /// Something follows the last frame of a FLAC stream.
    #[error("something else follows its audio, such as another file, and is left out")]
    StrayEnd,
    /// The file ends inside its metadata.
    #[error("the file ends inside its `{0}` chunk, which is left out")]
    CutChunk(String),
    /// Something follows the last chunk that is neither a chunk nor a tag.
    #[error("{0} bytes at the end of the file are neither audio nor a tag, and are left out")]
    StrayBytes(u64),
    /// A floating-point file holds infinities or NaNs.
    #[error("some samples are not finite numbers, and were read as silence")]
    NotFinite,
    /// Part of a compressed stream cannot be decoded.
    #[error("some of the audio is damaged, and was read as silence")]
    BadPackets,
}

/// The faults found so far, each once.
#[derive(Debug, Default)]
pub(crate) struct Warnings(pub Vec<Warning>);

impl Warnings {
    pub fn add(&mut self, warning: Warning) {
        let is_explained = warning == Warning::WrongLength && self.0.contains(&Warning::CutShort);
        if !is_explained && !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }
}
