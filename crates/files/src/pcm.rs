//! Uncompressed samples, to and from their bytes.

use std::io::{Read, Write};

use audio_codec_algorithms::{decode_alaw, decode_ulaw};
use fearless_simd::{Level, dispatch};

use crate::block::Block;
use crate::bytes::Order;
use crate::coding::Coding;
use crate::decoder::Decoder;
use crate::error::{Error, Warnings};
use crate::format::SampleType;
use crate::header::{Blocks, Header};
use crate::quantize::Quantizer;
use crate::source::Source;
use crate::words;

const I32_STEP: f64 = 1.0 / (1u64 << 31) as f64;

pub(crate) struct PcmDecoder {
    audio: Source,
    coding: Coding,
    order: Order,
    bytes: Vec<u8>,
    words: Vec<i32>,
}

impl PcmDecoder {
    pub fn new(audio: Source, coding: Coding, order: Order) -> Self {
        Self { audio, coding, order, bytes: Vec::new(), words: Vec::new() }
    }
}

impl Decoder for PcmDecoder {
    fn append(&mut self, block: &mut Block, max_frames: usize, _: &mut Warnings) -> Result<(), Error> {
        let frame_bytes = self.coding.bytes() * block.channels.len();
        let frames = (self.audio.len() / frame_bytes as u64).min(max_frames as u64) as usize;
        self.bytes.resize(frames * frame_bytes, 0);
        self.audio.read_exact(&mut self.bytes)?;
        if !matches!(self.coding, Coding::Signed(_)) {
            reorder(&mut self.bytes, self.coding, self.order);
        }
        let bytes = &mut self.bytes;
        match self.coding {
            Coding::Signed(width) => {
                words::unpack(bytes, width, self.order, &mut self.words);
                deinterleave(&self.words, block, |word| f64::from(word) * I32_STEP);
            }
            Coding::Low24 { .. } => {
                deinterleave(bytes.as_chunks().0, block, |word| f64::from(i32::from_le_bytes(word) << 8) * I32_STEP)
            }
            Coding::Float32 => deinterleave(bytes.as_chunks().0, block, |word| f32::from_le_bytes(word).into()),
            Coding::Float64 => deinterleave(bytes.as_chunks().0, block, f64::from_le_bytes),
            Coding::ALaw => deinterleave(bytes, block, |byte| f64::from(decode_alaw(byte)) / 32768.0),
            Coding::MuLaw => deinterleave(bytes, block, |byte| f64::from(decode_ulaw(byte)) / 32768.0),
            Coding::Unsigned8 => deinterleave(bytes, block, |byte| f64::from(byte) / 128.0 - 1.0),
        }
        Ok(())
    }

    fn frames_left(&self, channels: usize) -> Option<u64> {
        Some(self.audio.len() / (self.coding.bytes() * channels) as u64)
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
    let (mut quantizer, mut words, mut bytes) = (Quantizer::new(sample_type), Vec::new(), Vec::new());
    let spare_bits = 32 - u32::from(sample_type.bits().min(32));
    while let Some(block) = blocks.next()? {
        let samples = block.frames() * block.channels.len();
        match coding {
            Coding::Float32 | Coding::Float64 => {
                bytes.resize(samples * coding.bytes(), 0);
                if coding == Coding::Float32 {
                    interleave(&block.channels, bytes.as_chunks_mut().0, |sample| (sample as f32).to_le_bytes());
                } else {
                    interleave(&block.channels, bytes.as_chunks_mut().0, f64::to_le_bytes);
                }
                reorder(&mut bytes, coding, order);
            }
            _ => {
                words.resize(samples, 0);
                let steps = quantizer.round(block);
                match coding {
                    Coding::Unsigned8 => interleave(steps, &mut words, |step| (step << spare_bits) ^ i32::MIN),
                    Coding::Low24 { repeats_sign: true } => interleave(steps, &mut words, |step| step),
                    Coding::Low24 { repeats_sign: false } => interleave(steps, &mut words, |step| step & 0x00ff_ffff),
                    _ => interleave(steps, &mut words, |step| step << spare_bits),
                }
                words::pack(&mut words, coding.bytes(), order, &mut bytes);
            }
        }
        out.write_all(&bytes)?;
    }
    Ok(())
}

/// Appends frames to a block. Mono and stereo have loops of their own, which the compiler can vectorise.
fn deinterleave<T: Copy>(samples: &[T], block: &mut Block, value: impl Fn(T) -> f64 + Copy) {
    dispatch!(Level::new(), _ => match &mut block.channels[..] {
        [only] => only.extend(samples.iter().map(move |sample| value(*sample))),
        [left, right] => {
            left.extend(samples.as_chunks().0.iter().map(move |&[sample, _]| value(sample)));
            right.extend(samples.as_chunks().0.iter().map(move |&[_, sample]| value(sample)));
        }
        channels => {
            let frames = samples.chunks_exact(channels.len());
            for (index, channel) in channels.iter_mut().enumerate() {
                channel.extend(frames.clone().map(move |frame| value(frame[index])));
            }
        }
    });
}

/// Fills frames from channels, likewise.
fn interleave<T: Copy, U>(channels: &[Vec<T>], frames: &mut [U], code: impl Fn(T) -> U) {
    dispatch!(Level::new(), _ => match channels {
        [only] => frames.iter_mut().zip(only).for_each(|(frame, sample)| *frame = code(*sample)),
        [left, right] => {
            for (frame, (left, right)) in frames.as_chunks_mut().0.iter_mut().zip(left.iter().zip(right)) {
                *frame = [code(*left), code(*right)];
            }
        }
        _ => {
            for (index, channel) in channels.iter().enumerate() {
                for (frame, sample) in frames.chunks_exact_mut(channels.len()).zip(channel) {
                    frame[index] = code(*sample);
                }
            }
        }
    });
}

/// Turns big-endian samples into little-endian ones, and back.
fn reorder(bytes: &mut [u8], coding: Coding, order: Order) {
    if order == Order::Big {
        bytes.chunks_exact_mut(coding.bytes()).for_each(<[u8]>::reverse);
    }
}
