//! Turning one packet into samples.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as CodecError;
use symphonia::core::packet::Packet;
use symphonia_common::apple::audio::alac::MagicCookie;

use crate::block::Block;
use crate::error::Error;
use crate::format::{Format, SampleType};
use crate::speakers;

/// No packet is longer, whatever a damaged one claims.
pub(super) const MAX_PACKET_FRAMES: u64 = 1 << 16;
const VORBIS_IDENT_BYTES: usize = 30;

pub(super) struct Codec {
    /// As the codec's own header has them, where that knows better than the container.
    params: AudioCodecParameters,
    state: State,
}

enum State {
    Symphonia(Box<dyn AudioDecoder>),
    Vorbis(Box<(IdentHeader, SetupHeader, PreviousWindowRight)>),
}

impl Codec {
    pub fn new(params: &AudioCodecParameters) -> Result<Self, Error> {
        if params.codec == CODEC_ID_VORBIS {
            let headers = params.extra_data.as_deref().and_then(|headers| headers.split_at_checked(VORBIS_IDENT_BYTES));
            let (ident, setup) = headers.ok_or_else(|| Error::damaged("its Vorbis headers are missing"))?;
            let ident = read_header_ident(ident).map_err(Error::damaged)?;
            let setup = read_header_setup(setup, ident.audio_channels, (ident.blocksize_0, ident.blocksize_1));
            let state = State::Vorbis(Box::new((ident, setup.map_err(Error::damaged)?, PreviousWindowRight::new())));
            return Ok(Self { params: params.clone(), state });
        }
        let not_read = || {
            Error::Unsupported(
                match params.codec {
                    CODEC_ID_AAC => "HE-AAC, or AAC of more than two channels,",
                    CODEC_ID_OPUS => "Opus audio",
                    CODEC_ID_AC3 | CODEC_ID_EAC3 => "Dolby Digital audio",
                    _ => "the coding of its audio",
                }
                .to_owned(),
            )
        };
        // The decoder takes room for a whole packet at once.
        if params.max_frames_per_packet > Some(2 * MAX_PACKET_FRAMES) {
            return Err(not_read());
        }
        let options = AudioDecoderOptions::default().gapless(false);
        let decoder = match symphonia::default::get_codecs().make_audio_decoder(params, &options) {
            Err(CodecError::Unsupported(_)) => return Err(not_read()),
            decoder => decoder?,
        };
        let own = decoder.codec_params().clone();
        // HE-AAC can pass for plain AAC at half the rate, which would lose its top octave.
        if params.codec == CODEC_ID_AAC && params.sample_rate == own.sample_rate.map(|rate_hz| 2 * rate_hz) {
            return Err(not_read());
        }
        Ok(Self { params: own, state: State::Symphonia(decoder) })
    }

    pub fn is_lossy(&self) -> bool {
        let lossy = [CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3, CODEC_ID_AAC, CODEC_ID_VORBIS, CODEC_ID_ADPCM_IMA_QT];
        lossy.contains(&self.params.codec)
    }

    pub fn format(&self) -> Result<Format, Error> {
        let params = &self.params;
        let sample_type = match params.codec {
            CODEC_ID_PCM_F32LE | CODEC_ID_PCM_F32BE => SampleType::Float32,
            CODEC_ID_PCM_F64LE | CODEC_ID_PCM_F64BE => SampleType::Float64,
            CODEC_ID_PCM_ALAW | CODEC_ID_PCM_MULAW | CODEC_ID_ADPCM_IMA_QT => SampleType::Int(16),
            CODEC_ID_ALAC => {
                SampleType::Int(MagicCookie::read(params.extra_data.as_deref().unwrap_or_default())?.bit_depth)
            }
            _ if self.is_lossy() => SampleType::Int(24),
            _ => SampleType::Int(params.bits_per_sample.unwrap_or(24).min(u8::MAX.into()) as u8),
        };
        let channels = params.channels.as_ref().map_or(0, Channels::count);
        Format::new(params.sample_rate.unwrap_or(0).into(), channels, sample_type)
    }

    /// The speakers that the channels feed, as WAV's bits.
    pub fn speakers(&self) -> Option<u32> {
        match self.params.channels.as_ref()? {
            // Symphonia calls a lone channel the left one.
            Channels::Positioned(mask) if mask.bits().count_ones() > 2 && self.params.codec != CODEC_ID_VORBIS => {
                u32::try_from(mask.bits()).ok().filter(|mask| *mask < 1 << 18)
            }
            channels => speakers::usual(channels.count()),
        }
    }

    /// The packet's frames, less any that the encoder added; `None` for a damaged packet.
    pub fn decode(&mut self, packet: &Packet) -> Option<Block> {
        let mut block = Block::default();
        match &mut self.state {
            State::Symphonia(decoder) => decoder.decode(packet).ok()?.copy_to_vecs_planar(&mut block.channels),
            State::Vorbis(state) => {
                let (ident, setup, overlap) = &mut **state;
                let coded: Vec<Vec<f32>> = read_audio_packet_generic(ident, setup, &packet.data, overlap).ok()?;
                let widen = |index| coded[vorbis_channel(index, coded.len())].iter().copied().map(f64::from).collect();
                block.channels = (0..coded.len()).map(widen).collect();
            }
        }
        block.resize(block.frames().saturating_sub(packet.trim_end.get() as usize));
        block.drop_front(packet.trim_start.get() as usize);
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
