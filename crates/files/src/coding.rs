//! The ways in which a file stores an uncompressed sample.

use crate::bytes::Order;
use crate::error::Error;
use crate::format::SampleType;
use crate::source::Source;

/// How many samples are looked at in one go to learn how a file fills its spare bits.
const PROBE_SAMPLES: u64 = 1 << 16;

/// How one sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coding {
    /// One byte, with silence at 128.
    Unsigned8,
    /// This many bytes, from 1 to 4, with any spare bits at the low end.
    Signed(usize),
    /// Four bytes, of which the highest is spare, as ALSA records them.
    Low24 {
        repeats_sign: bool,
    },
    Float32,
    Float64,
    ALaw,
    MuLaw,
}

impl Coding {
    /// The tightest coding for a sample type.
    pub fn of(sample_type: SampleType) -> Self {
        match sample_type {
            SampleType::Int(bits) => Self::Signed(bits.div_ceil(8).into()),
            SampleType::Float32 => Self::Float32,
            SampleType::Float64 => Self::Float64,
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Unsigned8 | Self::ALaw | Self::MuLaw => 1,
            Self::Signed(bytes) => bytes,
            Self::Low24 { .. } | Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }

    /// The coding and sample type of audio whose header claims this coding, with this many bits in use.
    ///
    /// Spare bits should be low and zero. Files disagree, so the first stretch with sound in it decides.
    pub fn verified(self, bits: u64, order: Order, audio: &Source) -> Result<(Self, SampleType), Error> {
        let width = match self {
            Self::Signed(width @ 1..=4) => width,
            Self::Signed(_) => return Err(Error::Unsupported(format!("{bits}-bit integer audio"))),
            Self::Unsigned8 => return Ok((self, SampleType::Int(8))),
            Self::Low24 { .. } => return Ok((self, SampleType::Int(24))),
            Self::ALaw | Self::MuLaw => return Ok((self, SampleType::Int(16))),
            Self::Float32 => return Ok((self, SampleType::Float32)),
            Self::Float64 => return Ok((self, SampleType::Float64)),
        };
        let (all_bits, mut rest) = (8 * width as u64, audio.clone());
        let bits = if (1..all_bits).contains(&bits) { bits } else { all_bits };
        while bits < all_bits && rest.len() > 0 {
            let stretch = rest.peek(PROBE_SAMPLES * width as u64)?;
            let words = || stretch.chunks_exact(width).filter_map(|sample| order.get(sample, 0, width));
            if words().any(|word| u64::from(word.trailing_zeros()) < all_bits - bits) {
                if (width, bits) == (4, 24) && words().all(|word| matches!(word >> 23, 0 | 1 | 0x1ff)) {
                    return Ok((
                        Self::Low24 { repeats_sign: words().all(|word| word >> 23 != 1) },
                        SampleType::Int(24),
                    ));
                }
                return Ok((self, SampleType::Int(all_bits as u8)));
            } else if words().any(|word| word != 0) {
                break;
            }
            rest = rest.after(stretch.len() as u64);
        }
        Ok((self, SampleType::Int(bits as u8)))
    }
}
