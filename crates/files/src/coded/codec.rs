//! Turning one packet into samples.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as CodecError;
use symphonia::core::packet::Packet;
use symphonia_common::apple::audio::alac::MagicCookie;

use super::aac::{self, HighBandWatch};
use super::mpeg::MpegCodec;
use crate::block::Block;
use crate::error::Error;
use crate::format::{Format, SampleType};
use crate::speakers;

/// No packet is longer, whatever a damaged one claims.
pub(super) const MAX_PACKET_FRAMES: u64 = 1 << 16;
const VORBIS_IDENT_BYTES: usize = 30;
/// HE-AAC doubles the rate of the plain AAC inside it, up to 48 kHz.
const MAX_HE_AAC_CORE_HZ: u32 = 24_000;

pub(super) struct Codec {
    /// As the codec's own header has them, where that knows better than the container.
    params: AudioCodecParameters,
    state: State,
    high_band: Option<HighBandWatch>,
}

enum State {
    Symphonia(Box<dyn AudioDecoder>),
    Mpeg(Box<MpegCodec>),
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
            return Ok(Self { params: params.clone(), state, high_band: None });
        } else if params.codec == CODEC_ID_MP3 {
            return Ok(Self { params: params.clone(), state: State::Mpeg(Box::default()), high_band: None });
        }
        let not_read = || match params.codec {
            CODEC_ID_AAC => aac::not_plain(),
            CODEC_ID_OPUS => Error::Unsupported("Opus audio".to_owned()),
            CODEC_ID_AC3 | CODEC_ID_EAC3 => Error::Unsupported("Dolby Digital audio".to_owned()),
            _ => Error::Unsupported("the coding of its audio".to_owned()),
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
        let may_be_he_aac = params.codec == CODEC_ID_AAC && own.sample_rate <= Some(MAX_HE_AAC_CORE_HZ);
        Ok(Self { params: own, state: State::Symphonia(decoder), high_band: may_be_he_aac.then(Default::default) })
    }

    pub fn is_lossy(&self) -> bool {
        [CODEC_ID_MP3, CODEC_ID_AAC, CODEC_ID_VORBIS].contains(&self.params.codec)
    }

    pub fn format(&self) -> Result<Format, Error> {
        let params = &self.params;
        let sample_type = match params.codec {
            CODEC_ID_PCM_F32LE | CODEC_ID_PCM_F32BE => SampleType::Float32,
            CODEC_ID_PCM_F64LE | CODEC_ID_PCM_F64BE => SampleType::Float64,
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

    /// WAV's bit for each channel, where the decoder has the surround pair at the sides and ffmpeg has it behind.
    pub fn speaker_bits(&self) -> Option<&'static [usize]> {
        match self.params.channels.as_ref().filter(|_| self.params.codec == CODEC_ID_ALAC)?.count() {
            7 => Some(&[0, 1, 2, 3, 8, 4, 5]),
            8 => Some(&[0, 1, 2, 3, 6, 7, 4, 5]),
            _ => None,
        }
    }

    /// The packet's frames, less any that the encoder added; `None` for a damaged packet.
    pub fn decode(&mut self, packet: &Packet) -> Result<Option<Block>, Error> {
        if let Some(watch) = &mut self.high_band {
            watch.check(&packet.data)?;
        }
        let block = match &mut self.state {
            State::Symphonia(decoder) => decoder.decode(packet).ok().map(|decoded| {
                let mut block = Block::default();
                decoded.copy_to_vecs_planar(&mut block.channels);
                block
            }),
            State::Mpeg(codec) => {
                let channels = self.params.channels.as_ref().map_or(0, Channels::count);
                codec.decode(&packet.data, self.params.sample_rate.unwrap_or(0), channels)?
            }
            State::Vorbis(state) => {
                let (ident, setup, overlap) = &mut **state;
                read_audio_packet_generic(ident, setup, &packet.data, overlap).ok().map(|coded: Vec<Vec<f32>>| {
                    let widen =
                        |index| coded[vorbis_channel(index, coded.len())].iter().copied().map(f64::from).collect();
                    Block { channels: (0..coded.len()).map(widen).collect() }
                })
            }
        };
        Ok(block.map(|mut block| {
            block.resize(block.frames().saturating_sub(packet.trim_end.get() as usize));
            block.drop_front(packet.trim_start.get() as usize);
            block
        }))
    }

    /// Goes on after packets that are lost.
    pub fn skip(&mut self) {
        if let State::Mpeg(codec) = &mut self.state {
            codec.skip();
        }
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
