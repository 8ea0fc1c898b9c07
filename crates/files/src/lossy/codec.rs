//! Turning one packet of MP3 or Vorbis into samples.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;
use symphonia::default::codecs::MpaDecoder;

use crate::{Block, Error};

const VORBIS_IDENT_BYTES: usize = 30;

pub(super) enum Codec {
    Mp3(Box<MpaDecoder>),
    Vorbis(Box<(IdentHeader, SetupHeader, PreviousWindowRight)>),
}

impl Codec {
    pub fn new(params: &AudioCodecParameters) -> Result<Self, Error> {
        if params.codec != CODEC_ID_VORBIS {
            return Ok(Self::Mp3(Box::new(MpaDecoder::try_new(params, &Default::default())?)));
        }
        let headers = params.extra_data.as_deref().and_then(|headers| headers.split_at_checked(VORBIS_IDENT_BYTES));
        let (ident, setup) = headers.ok_or_else(|| Error::damaged("its Vorbis headers are missing"))?;
        let ident = read_header_ident(ident).map_err(Error::damaged)?;
        let setup = read_header_setup(setup, ident.audio_channels, (ident.blocksize_0, ident.blocksize_1));
        Ok(Self::Vorbis(Box::new((ident, setup.map_err(Error::damaged)?, PreviousWindowRight::new()))))
    }

    /// The packet's frames, less any that the encoder added; `None` for a damaged packet.
    pub fn decode(&mut self, packet: &Packet) -> Option<Block> {
        let mut block = Block::default();
        match self {
            Self::Mp3(decoder) => decoder.decode(packet).ok()?.copy_to_vecs_planar(&mut block.channels),
            Self::Vorbis(state) => {
                let (ident, setup, overlap) = &mut **state;
                let coded: Vec<Vec<f32>> = read_audio_packet_generic(ident, setup, &packet.data, overlap).ok()?;
                let widen = |index| coded[vorbis_channel(index, coded.len())].iter().copied().map(f64::from).collect();
                block.channels = (0..coded.len()).map(widen).collect();
                block.resize(block.frames().saturating_sub(packet.trim_end.get() as usize));
                block.drop_front(packet.trim_start.get() as usize);
            }
        }
        Some(block)
    }
}

/// Where Vorbis keeps a channel of WAV's order: it has the centre between left and right, and the LFE last.
fn vorbis_channel(index: usize, channels: usize) -> usize {
    match channels {
        3 | 5 => [0, 2, 1, 3, 4][index],
        6 => [0, 2, 1, 5, 3, 4][index],
        7 => [0, 2, 1, 6, 5, 3, 4][index],
        8 => [0, 2, 1, 7, 5, 6, 3, 4][index],
        _ => index,
    }
}
