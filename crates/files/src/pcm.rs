//! Uncompressed samples, to and from their bytes.

use std::io::{Read, Write};

use audio_codec_algorithms::{decode_alaw, decode_ulaw};

use crate::bytes::Order;
use crate::error::Warnings;
use crate::quantize::Quantizer;
use crate::reader::Decoder;
use crate::writer::{Blocks, Header};
use crate::{Block, Error, SampleType, Source};

const I32_STEP: f64 = 1.0 / (1u64 << 31) as f64;
/// How many samples are looked at in one go to learn how a file fills its spare bits.
const PROBE_SAMPLES: u64 = 1 << 16;

/// How one sample is spelled.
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

pub(crate) struct PcmDecoder {
    audio: Source,
    coding: Coding,
    order: Order,
    bytes: Vec<u8>,
}

impl PcmDecoder {
    pub fn new(audio: Source, coding: Coding, order: Order) -> Self {
        Self { audio, coding, order, bytes: Vec::new() }
    }

    /// Appends the samples in the buffer to a block. `value` gets each one's bytes, lowest first.
    fn unpack<const N: usize>(&self, block: &mut Block, value: impl Fn([u8; N]) -> f64) {
        let (samples, channels) = (self.bytes.as_chunks::<N>().0, block.channels.len());
        for (index, channel) in block.channels.iter_mut().enumerate() {
            channel.extend(samples.chunks_exact(channels).map(|frame| value(frame[index])));
        }
    }

    /// Each sample is read as four bytes, and what belongs to the next is shifted out: odd widths load slowly.
    fn unpack_signed(&mut self, block: &mut Block, width: usize) {
        let frame_bytes = width * block.channels.len();
        let frames = self.bytes.len() / frame_bytes;
        self.bytes.extend([0; 3]);
        for (index, channel) in block.channels.iter_mut().enumerate() {
            let (bytes, offset) = (&self.bytes[..], index * width);
            channel.extend((0..frames).map(move |frame| {
                let word =
                    bytes[offset + frame * frame_bytes..].first_chunk().map_or(0, |word| i32::from_le_bytes(*word));
                f64::from(word << (32 - 8 * width)) * I32_STEP
            }));
        }
    }
}

impl Decoder for PcmDecoder {
    fn append(&mut self, block: &mut Block, max_frames: usize, _: &mut Warnings) -> Result<(), Error> {
        let frame_bytes = self.coding.bytes() * block.channels.len();
        let frames = (self.audio.len() / frame_bytes as u64).min(max_frames as u64) as usize;
        self.bytes.resize(frames * frame_bytes, 0);
        self.audio.read_exact(&mut self.bytes)?;
        reorder(&mut self.bytes, self.coding, self.order);
        match self.coding {
            Coding::Unsigned8 => self.unpack(block, |[byte]| f64::from(byte) / 128.0 - 1.0),
            Coding::Signed(width) => self.unpack_signed(block, width),
            Coding::Low24 { .. } => self.unpack(block, |bytes| f64::from(i32::from_le_bytes(bytes) << 8) * I32_STEP),
            Coding::Float32 => self.unpack(block, |bytes| f32::from_le_bytes(bytes).into()),
            Coding::Float64 => self.unpack(block, f64::from_le_bytes),
            Coding::ALaw => self.unpack(block, |[byte]| f64::from(decode_alaw(byte)) / 32768.0),
            Coding::MuLaw => self.unpack(block, |[byte]| f64::from(decode_ulaw(byte)) / 32768.0),
        }
        Ok(())
    }
}

/// The size of the audio that a header announces.
pub(crate) fn audio_bytes(header: &Header<'_>, coding: Coding) -> u64 {
    header.frames * (header.format.channels * coding.bytes()) as u64
}

/// Writes every block in a linear coding that holds the sample type.
pub(crate) fn write(
    out: &mut impl Write,
    sample_type: SampleType,
    coding: Coding,
    order: Order,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    let (mut quantizer, mut bytes) = (Quantizer::new(sample_type), Vec::new());
    let spare_bits = 8 * coding.bytes() as u32 - u32::from(sample_type.bits());
    while let Some(block) = blocks.next()? {
        let channels = block.channels.len();
        bytes.resize(block.frames() * channels * coding.bytes(), 0);
        for (index, samples) in block.channels.iter().enumerate() {
            let lane = Lane { bytes: &mut bytes, index, channels };
            match coding {
                Coding::Float32 => lane.fill(samples, |sample| (sample as f32).to_le_bytes()),
                Coding::Float64 => lane.fill(samples, f64::to_le_bytes),
                Coding::Unsigned8 => lane.fill(quantizer.round(samples), |step| [(step << spare_bits) as u8 ^ 0x80]),
                Coding::Low24 { repeats_sign } => {
                    let mask = if repeats_sign { !0 } else { 0x00ff_ffff };
                    lane.fill(quantizer.round(samples), |step| (step & mask).to_le_bytes());
                }
                Coding::Signed(1) => lane.fill_signed::<1>(quantizer.round(samples), spare_bits),
                Coding::Signed(2) => lane.fill_signed::<2>(quantizer.round(samples), spare_bits),
                Coding::Signed(3) => lane.fill_signed::<3>(quantizer.round(samples), spare_bits),
                _ => lane.fill_signed::<4>(quantizer.round(samples), spare_bits),
            }
        }
        reorder(&mut bytes, coding, order);
        out.write_all(&bytes)?;
    }
    Ok(())
}

/// One channel's places in interleaved bytes.
struct Lane<'a> {
    bytes: &'a mut [u8],
    index: usize,
    channels: usize,
}

impl Lane<'_> {
    fn fill<T: Copy, const N: usize>(self, samples: &[T], bytes: impl Fn(T) -> [u8; N]) {
        for (frame, sample) in self.bytes.as_chunks_mut().0.chunks_exact_mut(self.channels).zip(samples) {
            frame[self.index] = bytes(*sample);
        }
    }

    fn fill_signed<const N: usize>(self, steps: &[i32], spare_bits: u32) {
        self.fill(steps, |step| std::array::from_fn::<u8, N, _>(|byte| (step << spare_bits).to_le_bytes()[byte]));
    }
}

/// Turns big-endian samples into little-endian ones, and back.
fn reorder(bytes: &mut [u8], coding: Coding, order: Order) {
    if order == Order::Big {
        bytes.chunks_exact_mut(coding.bytes()).for_each(<[u8]>::reverse);
    }
}
