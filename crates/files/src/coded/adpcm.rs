//! ADPCM, whose blocks WAV, AIFC and CAF hold in place of samples.

use audio_codec_algorithms::{AdpcmImaState, decode_adpcm_ima_ima4};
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

/// One channel's block of Apple's ADPCM.
const APPLE_BLOCK_BYTES: usize = 34;

/// How a file's ADPCM is laid out.
pub(crate) struct Layout {
    pub codec: AudioCodecId,
    pub format: Format,
    pub block_bytes: u64,
    /// The length that the header states, which leaves out what fills the last block.
    pub stated_frames: Option<u64>,
}

impl Layout {
    /// Apple's blocks have one size, and hold a channel each.
    pub fn apple(format: Format, stated_frames: Option<u64>) -> Self {
        Self { codec: APPLE_IMA, format, block_bytes: (APPLE_BLOCK_BYTES * format.channels) as u64, stated_frames }
    }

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

    pub fn open(self, blocks: Source, warnings: &mut Warnings) -> Result<Audio, Error> {
        let is_apple = self.codec == APPLE_IMA;
        let blocks = if is_apple { blocks.whole_frames(self.block_bytes) } else { blocks };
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
        let stated =
            self.stated_frames.filter(|frames| (stored.saturating_sub(block_frames)..=stored).contains(frames));
        if stated != self.stated_frames {
            warnings.add(Warning::WrongLength);
        }
        let decoder = AdpcmDecoder {
            codec: if is_apple {
                BlockCodec::Apple((0..self.format.channels).map(|_| AdpcmImaState::new()).collect())
            } else {
                BlockCodec::Other(Box::new(Codec::new(&params)?))
            },
            blocks,
            block_bytes: self.block_bytes,
            block_frames,
            frames_left: stated.unwrap_or(stored),
            decoded: Block::new(self.format.channels),
        };
        Ok(Audio { format: self.format, is_lossy: true, decoder: Box::new(decoder) })
    }
}

enum BlockCodec {
    /// A block's header rounds the last sample of the one before, and Symphonia would start from that.
    Apple(Vec<AdpcmImaState>),
    Other(Box<Codec>),
}

impl BlockCodec {
    fn decode(&mut self, bytes: Vec<u8>, frames: u64) -> Result<Option<Block>, Error> {
        match self {
            Self::Other(codec) => codec.decode(&Packet::new(0, 0.into(), frames.into(), bytes)),
            Self::Apple(states) => {
                let channel = |(block, state)| {
                    let mut samples = [0; 64];
                    decode_adpcm_ima_ima4(block, state, &mut samples);
                    samples.iter().map(|sample| f64::from(*sample) / 32768.0).collect()
                };
                Ok(Some(Block { channels: bytes.as_chunks().0.iter().zip(states).map(channel).collect() }))
            }
        }
    }
}

struct AdpcmDecoder {
    codec: BlockCodec,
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
            match guard_codec(|| self.codec.decode(bytes, self.block_frames))? {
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
