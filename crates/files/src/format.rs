//! What kind of audio a file holds.

use std::fmt;

use crate::error::Error;
use crate::limits::{MAX_CHANNELS, SAMPLE_RATES_HZ};

/// A type of file that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    /// WAV, with its big-endian and 64-bit forms.
    Wav,
    /// AIFF and AIFC.
    Aiff,
    /// FLAC.
    Flac,
}

impl FileType {
    /// The type that a file name's extension stands for, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match &*extension.to_ascii_lowercase() {
            "wav" | "wave" | "bwf" | "rf64" => Some(Self::Wav),
            "aiff" | "aif" | "aifc" => Some(Self::Aiff),
            "flac" => Some(Self::Flac),
            _ => None,
        }
    }

    /// The usual extension.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Aiff => "aiff",
            Self::Flac => "flac",
        }
    }

    /// The sample type nearest to this one that the file can hold.
    pub fn nearest(self, sample_type: SampleType) -> SampleType {
        match (self, sample_type) {
            (Self::Flac, SampleType::Int(bits)) => SampleType::Int(bits.max(4)),
            (Self::Flac, _) => SampleType::Int(24),
            _ => sample_type,
        }
    }
}

impl fmt::Display for FileType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.extension().to_ascii_uppercase())
    }
}

/// A type of file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One that can also be written.
    Writable(FileType),
    /// Sony's 64-bit form of WAV.
    Wave64,
    /// Apple's Core Audio Format.
    Caf,
    /// M4A, or the sound of an MP4 or QuickTime film.
    Mp4,
    /// AAC with no container.
    Aac,
    /// MPEG audio of any layer.
    Mp3,
    /// Vorbis in Ogg.
    Vorbis,
    /// FLAC in Ogg.
    OggFlac,
}

impl Kind {
    /// The type that its audio is written as, unless another is asked for.
    pub fn output_type(self) -> FileType {
        if let Self::Writable(file_type) = self { file_type } else { FileType::Wav }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Writable(file_type) => file_type.fmt(f),
            Self::Wave64 => f.write_str("Wave64"),
            Self::Caf => f.write_str("CAF"),
            Self::Mp4 => f.write_str("M4A"),
            Self::Aac => f.write_str("AAC"),
            Self::OggFlac => f.write_str("Ogg FLAC"),
            Self::Mp3 => f.write_str("MP3"),
            Self::Vorbis => f.write_str("Ogg Vorbis"),
        }
    }
}

/// How finely a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleType {
    /// An integer of 1 to 32 bits.
    Int(u8),
    /// Single-precision floating point.
    Float32,
    /// Double-precision floating point.
    Float64,
}

impl SampleType {
    /// Whether single precision holds every such sample exactly.
    pub fn fits_f32(self) -> bool {
        matches!(self, Self::Int(..=24) | Self::Float32)
    }

    pub(crate) fn bits(self) -> u8 {
        match self {
            Self::Int(bits) => bits,
            Self::Float32 => 32,
            Self::Float64 => 64,
        }
    }
}

impl fmt::Display for SampleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-bit{}", self.bits(), if matches!(self, Self::Int(_)) { "" } else { " float" })
    }
}

/// The shape of a file's audio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    /// Frames a second, which only AIFF can hold as a fraction.
    pub sample_rate_hz: f64,
    /// Samples in a frame.
    pub channels: usize,
    /// How finely each is stored; for lossy audio, a type that is finer than it is.
    pub sample_type: SampleType,
}

impl Format {
    /// A format within the limits.
    pub fn new(sample_rate_hz: f64, channels: usize, sample_type: SampleType) -> Result<Self, Error> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            // A damaged AIFF header can hold a number of 300 digits.
            Err(Error::Rate(sample_rate_hz.clamp(-1e12, 1e12).round()))
        } else if !(1..=MAX_CHANNELS).contains(&channels) {
            Err(Error::Channels(channels))
        } else if let SampleType::Int(bits @ (0 | 33..)) = sample_type {
            Err(Error::Unsupported(format!("{bits}-bit integer audio")))
        } else {
            Ok(Self { sample_rate_hz, channels, sample_type })
        }
    }
}
