//! ADPCM, whose blocks WAV and AIFC hold in place of samples.

use symphonia::core::audio::Channels;
pub(crate) use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_ADPCM_IMA_QT as APPLE_IMA, CODEC_ID_ADPCM_IMA_WAV as IMA, CODEC_ID_ADPCM_MS as MICROSOFT,
};
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};
use symphonia::core::packet::Packet;

use super::codec::Codec;
use crate::block::Block;
use crate::decoder::{Audio, Decoder};
use crate::error::{Error, Warning, Warnings, guard_codec};
use crate::format::Format;
use crate::source::Source;

/// How a file's ADPCM is laid out.
pub(crate) struct Layout {
    pub codec: AudioCodecId,
    pub format: Format,
    pub block_bytes: u64,
    /// The length that the header states, which leaves out what fills the last block.
    pub stated_frames: Option<u64>,
}

impl Layout {
    /// The frames in this many bytes of one block. Each channel has a header, and then two samples in a byte.
    fn frames_in(&self, bytes: u64) -> u64 {
        let (header_bytes, header_frames) = match self.codec {
            MICROSOFT => (7, 2),
            IMA => (4, 1),
            _ => (2, 0),
        };
        let channels = self.format.channels as u64;
        bytes.checked_sub(header_bytes * channels).map_or(0, |coded| 2 * coded / channels + header_frames)
    }

    pub fn open(self, blocks: Source) -> Result<Audio, Error> {
        let block_frames = self.frames_in(self.block_bytes);
        if block_frames == 0 {
            return Err(Error::damaged("its ADPCM blocks have no size"));
        }
        let mut params = AudioCodecParameters::new();
        params
            .for_codec(self.codec)
            .with_sample_rate(self.format.sample_rate_hz as u32)
            .with_channels(Channels::Discrete(self.format.channels as u16))
            .with_frames_per_block(block_frames)
            .with_max_frames_per_packet(block_frames);
        let stored = blocks.len() / self.block_bytes * block_frames + self.frames_in(blocks.len() % self.block_bytes);
        // Many programs state a wrong length, so it only counts inside the last block.
        let stated = self.stated_frames.filter(|frames| (stored.saturating_sub(block_frames)..stored).contains(frames));
        let decoder = AdpcmDecoder {
            codec: Codec::new(&params)?,
            blocks,
            block_bytes: self.block_bytes,
            block_frames,
            frames_left: stated.unwrap_or(stored),
            decoded: Block::new(self.format.channels),
        };
        Ok(Audio { format: self.format, is_lossy: true, decoder: Box::new(decoder) })
    }
}

struct AdpcmDecoder {
    codec: Codec,
    blocks: Source,
    block_bytes: u64,
    block_frames: u64,
    frames_left: u64,
    decoded: Block,
}

impl Decoder for AdpcmDecoder {
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error> {
        if self.decoded.frames() == 0 && self.frames_left > 0 {
            let mut bytes = self.blocks.peek(self.block_bytes)?;
            bytes.resize(self.block_bytes as usize, 0);
            self.blocks = self.blocks.after(self.block_bytes);
            let packet = Packet::new(0, 0.into(), self.block_frames.into(), bytes);
            match guard_codec(|| Ok(self.codec.decode(&packet)))? {
                Some(decoded) => self.decoded = decoded,
                None => warnings.add(Warning::BadPackets),
            }
            self.decoded.resize(self.block_frames.min(self.frames_left) as usize);
            self.frames_left -= self.decoded.frames() as u64;
        }
        block.take_from(&mut self.decoded, max_frames);
        Ok(())
    }
}
