//! MPEG audio of any layer: its headers, the tag that states its length, and its decoder.

use std::ops::Range;

use nanomp3_core::{DecodeError, Decoder, MAX_SAMPLES_PER_FRAME};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::packet::Packet;

use super::frames::{Frames, Header, Syntax};
use super::track::Track;
use super::{Packets, Piece, Stream};
use crate::block::Block;
use crate::bytes::Order;
use crate::error::{Error, Warning, Warnings};
use crate::source::Source;

pub(crate) const MPEG: Syntax = Syntax(header);
/// The delay of every decoder's filter bank, which LAME's figures leave out.
const DECODER_DELAY_FRAMES: u64 = 529;
/// Where Fraunhofer's tag starts in its frame.
const VBRI_AT: usize = 36;

/// The header that starts here, if one does.
fn header(bytes: &[u8]) -> Option<Header> {
    const KBPS: [[usize; 14]; 5] = [
        [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
        [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
        [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
        [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
        [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
    ];
    let [0xff, kind @ 0xe0..=0xff, rates, mode, ..] = *bytes else { return None };
    let (layer, rate_divisor) = (4 - (kind >> 1 & 3), [Some(4), None, Some(2), Some(1)][usize::from(kind >> 3 & 3)]?);
    let (table, frames, slot_bytes) = match (layer, rate_divisor) {
        (1, 1) => (0, 384, 4),
        (2, 1) => (1, 1152, 1),
        (3, 1) => (2, 1152, 1),
        (1, _) => (3, 384, 4),
        (2, _) => (4, 1152, 1),
        (3, _) => (4, 576, 1),
        _ => return None,
    };
    let kbps = KBPS[table].get(usize::from(rates >> 4).checked_sub(1)?)?;
    let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? / rate_divisor;
    Some(Header {
        bytes: (frames * kbps * 125 / rate_hz / slot_bytes + usize::from(rates >> 1 & 1)) * slot_bytes,
        frames: frames as u64,
        rate_hz: rate_hz as u32,
        channels: if mode >> 6 == 3 { 1 } else { 2 },
        coding: layer,
    })
}

/// The format of a stream that starts with this frame, which knows it better than a container does.
pub(super) fn params_of(frame: &[u8]) -> Result<AudioCodecParameters, Error> {
    header(frame).map(params).ok_or_else(|| Error::damaged("its MP3 audio starts with no frame"))
}

fn params(header: Header) -> AudioCodecParameters {
    let mut params = AudioCodecParameters::new();
    params.for_codec(CODEC_ID_MP3).with_sample_rate(header.rate_hz);
    params.with_channels(Channels::Discrete(header.channels.into()));
    params
}

pub(super) fn open(stream: Source) -> Result<Stream, Error> {
    let frames = Frames::new(MPEG, stream);
    // Each frame states its own channels, and one that is stereo makes the whole stream so.
    let (mut ahead, unheeded) = (frames.clone(), &mut Warnings::default());
    let (mut first, _) = ahead.next(unheeded)?.ok_or(Error::NoSamples)?;
    while first.channels == 1
        && let Some((later, _)) = ahead.next(unheeded)?
    {
        first.channels = later.channels;
    }
    Ok((Track::new(&params(first))?, Box::new(Parts { frames, part: Part::default() })))
}

/// One encoder's output. A stream has several if files were joined. All positions count decoded frames.
#[derive(Default)]
struct Part {
    position: u64,
    delay: u64,
    /// It ends at the stated length, and is `None` if none is stated.
    padding: Option<Range<u64>>,
}

impl Part {
    /// The part that a frame opens, if it holds a Xing, Info or VBRI tag in place of audio.
    fn opened_by(frame: &[u8], header: Header) -> Option<Self> {
        let number = |at, width| Order::Big.get(frame, at, width);
        let has = |at: usize, ids: &[&[u8]]| ids.iter().any(|id| frame.get(at..at + 4) == Some(id));
        // The tag follows the side information, which is blank but for a checksum.
        let xing_at = 4 + [[9, 17], [17, 32]][usize::from(header.frames == 1152)][usize::from(header.channels == 2)];
        let (mut delay, mut padding) = (0, 0);
        let count;
        if header.coding != 3 {
            return None;
        } else if has(xing_at, &[b"Xing", b"Info"]) {
            let flags = number(xing_at + 4, 4)?;
            count = number(xing_at + 8, 4).filter(|_| flags & 1 != 0).unwrap_or(0);
            // The count of frames and of bytes, a seek table and the quality, each if its flag is set.
            let fields = [4, 4, 100, 4].into_iter().enumerate().filter(|(bit, _)| flags >> bit & 1 != 0);
            let lame_at = xing_at + 8 + fields.map(|(_, bytes)| bytes).sum::<usize>();
            if let Some(both) = number(lame_at + 21, 3).filter(|_| has(lame_at, &[b"LAME", b"Lavf", b"Lavc"])) {
                delay = (both >> 12) + DECODER_DELAY_FRAMES;
                padding = (both & 0xfff).saturating_sub(DECODER_DELAY_FRAMES);
            }
        } else if has(VBRI_AT, &[b"VBRI"]) {
            count = number(VBRI_AT + 14, 4)?;
        } else {
            return None;
        }
        let end = count * header.frames;
        Some(Self { position: 0, delay, padding: (count > 0).then(|| end.saturating_sub(padding)..end) })
    }

    /// Moves on by one MPEG frame, and says how much of its start and of its end is not the sound.
    fn advance(&mut self, frames: u64) -> (u64, u64) {
        let (start, end) = (self.position, self.position + frames);
        self.position = end;
        let early = self.delay.clamp(start, end) - start;
        let padding = self.padding.as_ref().filter(|padding| end <= padding.end);
        (early, padding.map_or(0, |padding| end - padding.start.clamp(start + early, end)))
    }

    fn end(&self, warnings: &mut Warnings) {
        // The length of a damaged stretch is a guess, so that a wrong total proves nothing.
        let stated = self.padding.as_ref().filter(|_| !warnings.0.contains(&Warning::BadPackets));
        match stated.map(|padding| padding.end) {
            Some(end) if self.position < end => warnings.add(Warning::CutShort),
            Some(end) if self.position > end => warnings.add(Warning::WrongLength),
            _ => {}
        }
    }
}

struct Parts {
    frames: Frames,
    part: Part,
}

impl Packets for Parts {
    fn next(&mut self, _: &mut Track, warnings: &mut Warnings) -> Result<Option<Piece>, Error> {
        while let Some((header, frame)) = self.frames.next(warnings)? {
            let frame = frame.map(|frame| frame.peek(u64::MAX)).transpose()?;
            if let Some(next) = frame.as_ref().and_then(|frame| Part::opened_by(frame, header)) {
                std::mem::replace(&mut self.part, next).end(warnings);
                continue;
            }
            let (early, late) = self.part.advance(header.frames);
            let frames = header.frames - early - late;
            let Some(frame) = frame else { return Ok(Some(Piece::Lost(frames))) };
            let mut packet = Packet::new(0, 0.into(), frames.into(), frame);
            (packet.trim_start, packet.trim_end) = (early.into(), late.into());
            return Ok(Some(Piece::Packet(packet)));
        }
        self.part.end(warnings);
        Ok(None)
    }
}

#[derive(Default)]
pub(super) struct MpegCodec {
    decoder: Decoder,
    has_started: bool,
}

impl MpegCodec {
    /// A mono frame is played on both sides of a stereo stream. `None` for a damaged frame.
    pub fn decode(&mut self, frame: &[u8], rate_hz: u32, channels: usize) -> Result<Option<Block>, Error> {
        let Some(header) = header(frame) else { return Ok(None) };
        let (own_channels, mut samples) = (usize::from(header.channels), [0f32; MAX_SAMPLES_PER_FRAME]);
        if header.rate_hz != rate_hz || own_channels > channels {
            return Err(Error::changing_format());
        }
        match self.decoder.decode(frame, &mut samples) {
            (used_bytes, Ok(_)) if used_bytes == frame.len() => self.has_started = true,
            // A stream that was cut out of another starts with frames that lean on earlier ones.
            (_, Err(DecodeError::ReservoirUnavailable(_))) if !self.has_started => {}
            _ => return Ok(None),
        }
        let frames = samples.chunks_exact(own_channels).take(header.frames as usize);
        let channel = |index: usize| frames.clone().map(|frame| frame[index % own_channels].into()).collect();
        Ok(Some(Block { channels: (0..channels).map(channel).collect() }))
    }

    /// Forgets the bytes that the next frames would take for those of a lost one.
    pub fn skip(&mut self) {
        self.decoder = Decoder::new();
    }
}
