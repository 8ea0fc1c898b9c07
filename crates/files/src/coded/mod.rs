//! The types that hold packets: MP3, AAC, M4A, CAF and Ogg, without the silence that encoders add at each end.

mod aac;
pub(crate) mod adpcm;
mod caf;
mod codec;
mod demuxed;
mod frames;
mod mp4;
mod mp4_boxes;
mod mpeg;
mod seekable;
mod tags;
mod track;

use symphonia::core::packet::Packet;

pub(crate) use self::aac::starts_adts;
use self::codec::MAX_PACKET_FRAMES;
use self::demuxed::Demuxed;
pub(crate) use self::frames::RUN_BYTES;
pub(crate) use self::mpeg::MPEG;
use self::track::Track;
use crate::block::Block;
use crate::core_audio;
use crate::decoder::{Audio, Decoder};
use crate::error::{Error, Warning, Warnings, guard_codec};
use crate::format::Kind;
use crate::metadata::Metadata;
use crate::outer_tags::trailing_tag_bytes;
use crate::source::Source;

/// What comes next in a stream.
enum Piece {
    Packet(Packet),
    /// This many frames are missing or damaged.
    Lost(u64),
}

/// A container's packets, in order.
trait Packets {
    /// `None` at the end. Where one stream is chained to another, it replaces the track.
    fn next(&mut self, track: &mut Track, warnings: &mut Warnings) -> Result<Option<Piece>, Error>;
}

type Stream = (Track, Box<dyn Packets>);

pub(crate) fn open(file: &Source, kind: Kind, warnings: &mut Warnings) -> Result<(Audio, Metadata), Error> {
    let untagged = file.first(file.len() - trailing_tag_bytes(file)?);
    let mut metadata = Metadata { trailing_tag: file.after(untagged.len()).peek(u64::MAX)?, ..Metadata::default() };
    if untagged.after(untagged.len().saturating_sub(32)).peek(8)? == b"APETAGEX" {
        metadata.details.lose("tags (APE)");
    }
    let audio = guard_codec(|| {
        let stream = match kind {
            Kind::Caf => return caf::open(&untagged, &mut metadata, warnings),
            Kind::Mp4 => return mp4::open(file, &mut metadata, warnings),
            Kind::Mp3 => mpeg::open(untagged)?,
            Kind::Aac => aac::open_adts(untagged)?,
            _ => Demuxed::open_ogg(untagged, kind, &mut metadata.details)?,
        };
        Ok(decoded(stream, &mut metadata))
    })?;
    Ok((audio, metadata))
}

fn decoded((track, packets): Stream, metadata: &mut Metadata) -> Audio {
    let (format, is_lossy) = (track.format, track.codec.is_lossy());
    metadata.dialect.speakers = metadata.details.take_speakers().or(track.codec.speakers());
    let (decoded, speaker_bits) = (Block::new(format.channels), track.codec.speaker_bits());
    let decoder = PacketDecoder { packets, track, decoded, has_sounded: false, has_ended: false };
    let audio = Audio { format, is_lossy, decoder: Box::new(decoder) };
    match speaker_bits {
        Some(bits) => core_audio::in_order(audio, bits, metadata),
        None => audio,
    }
}

struct PacketDecoder {
    packets: Box<dyn Packets>,
    track: Track,
    decoded: Block,
    /// Whether any frame so far came out of the codec, and did not just stand in for a damaged one.
    has_sounded: bool,
    has_ended: bool,
}

impl PacketDecoder {
    fn decode_packet(&mut self, warnings: &mut Warnings) -> Result<(), Error> {
        let (block, lost_frames) = match self.packets.next(&mut self.track, warnings)? {
            Some(Piece::Packet(packet)) => (self.track.codec.decode(&packet)?, packet.dur.get().min(MAX_PACKET_FRAMES)),
            Some(Piece::Lost(frames)) => {
                self.track.codec.skip();
                (None, frames)
            }
            None => return self.end(warnings),
        };
        let is_decoded = block.is_some();
        match block {
            Some(block) if block.channels.len() == self.track.format.channels => self.decoded = block,
            Some(_) => return Err(Error::changing_format()),
            None => {
                warnings.add(Warning::BadPackets);
                self.decoded.resize(lost_frames as usize);
            }
        }
        self.track.trim(&mut self.decoded, warnings);
        self.has_sounded |= is_decoded && self.decoded.frames() > 0;
        Ok(())
    }

    fn end(&mut self, warnings: &mut Warnings) -> Result<(), Error> {
        self.has_ended = true;
        self.track.end(warnings);
        if self.has_sounded { Ok(()) } else { Err(Error::NoSamples) }
    }
}

impl Decoder for PacketDecoder {
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error> {
        while self.decoded.frames() == 0 && !self.has_ended {
            guard_codec(|| self.decode_packet(warnings))?;
        }
        block.take_from(&mut self.decoded, max_frames);
        Ok(())
    }
}
