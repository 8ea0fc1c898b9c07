//! The types that Symphonia unpacks: MP3, AAC, M4A, CAF and Ogg, without the silence that encoders add at each end.

pub(crate) mod adpcm;
mod caf;
mod codec;
mod mp4;
pub(crate) mod mpeg;
mod seekable;
mod tags;
mod track;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::default::formats::{AdtsReader, CafReader, IsoMp4Reader, MpaReader, OggReader};

use self::codec::MAX_PACKET_FRAMES;
use self::seekable::Seekable;
use self::track::Track;
use crate::block::Block;
use crate::decoder::{Audio, Decoder};
use crate::error::{Error, Warning, Warnings, guard_codec};
use crate::format::Kind;
use crate::metadata::Metadata;
use crate::outer_tags::trailing_tag_bytes;
use crate::source::Source;

pub(crate) fn open(file: &Source, kind: Kind, warnings: &mut Warnings) -> Result<(Audio, Metadata), Error> {
    guard_codec(|| open_stream(file, kind, warnings))
}

fn open_stream(file: &Source, kind: Kind, warnings: &mut Warnings) -> Result<(Audio, Metadata), Error> {
    let untagged = file.first(file.len() - trailing_tag_bytes(file)?);
    let mut metadata = Metadata { trailing_tag: file.after(untagged.len()).peek(u64::MAX)?, ..Metadata::default() };
    if untagged.after(untagged.len().saturating_sub(32)).peek(8)? == b"APETAGEX" {
        metadata.details.lose("tags (APE)");
    }
    let was_mended = Arc::new(AtomicBool::new(false));
    // Given a source that can seek, the readers of bare streams would guess a missing length.
    let mut packets: Box<dyn FormatReader> = match kind {
        Kind::Mp3 => {
            let frames = mpeg::WholeFrames::new(untagged, was_mended.clone());
            Box::new(MpaReader::try_new(stream(ReadOnlySource::new(frames)), Default::default())?)
        }
        Kind::Aac => Box::new(AdtsReader::try_new(stream(ReadOnlySource::new(untagged)), Default::default())?),
        Kind::Mp4 => {
            mp4::check_index(file)?;
            Box::new(IsoMp4Reader::try_new(stream(Seekable::new(file.clone())), Default::default())?)
        }
        Kind::Caf => {
            let closed = caf::closed(&untagged, &mut metadata.details, warnings)?;
            Box::new(CafReader::try_new(stream(closed), Default::default())?)
        }
        _ => Box::new(OggReader::try_new(stream(ReadOnlySource::new(untagged)), Default::default())?),
    };
    let mut track = Track::first_of(&*packets, kind)?;
    let gapless_note = tags::read(&mut *packets, kind, &mut metadata.details);
    if kind == Kind::Mp4 {
        track.keep(mp4::heard_span(file, &track, gapless_note.as_deref())?);
    }
    let (format, is_lossy) = (track.format, track.codec.is_lossy());
    metadata.dialect.speakers = metadata.details.take_speakers().or(track.codec.speakers());
    let decoded = Block::new(format.channels);
    let decoder = PacketDecoder { kind, packets, track, decoded, was_mended, has_ended: false };
    Ok((Audio { format, is_lossy, decoder: Box::new(decoder) }, metadata))
}

fn stream(source: impl MediaSource + 'static) -> MediaSourceStream<'static> {
    MediaSourceStream::new(Box::new(source), Default::default())
}

impl From<CodecError> for Error {
    fn from(error: CodecError) -> Self {
        match error {
            CodecError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Self::damaged("it ends before its audio starts")
            }
            CodecError::IoError(error) => error.into(),
            CodecError::Unsupported(feature) => Self::Unsupported(format!("this form of the type ({feature})")),
            other => Self::damaged(other),
        }
    }
}

struct PacketDecoder {
    kind: Kind,
    packets: Box<dyn FormatReader>,
    track: Track,
    decoded: Block,
    was_mended: Arc<AtomicBool>,
    has_ended: bool,
}

impl PacketDecoder {
    fn decode_packet(&mut self, warnings: &mut Warnings) -> Result<(), Error> {
        let changes_format = || Error::Unsupported("audio whose rate or channels change on the way".to_owned());
        let mut packet = match self.packets.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track.id => packet,
            Ok(Some(_)) => return Ok(()),
            Ok(None) => {
                self.end(self.track.frames_promised > 0, warnings);
                return Ok(());
            }
            Err(CodecError::IoError(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.end(true, warnings);
                return Ok(());
            }
            // Ogg streams can be chained.
            Err(CodecError::ResetRequired) => {
                let earlier = std::mem::replace(&mut self.track, Track::first_of(&*self.packets, self.kind)?);
                return if earlier.format == self.track.format { Ok(()) } else { Err(changes_format()) };
            }
            Err(error) => return Err(error.into()),
        };
        // The reader would drop all that follows the stated length, which in joined files is the next part.
        if let Some(padding_frames) = &mut self.track.padding_frames {
            packet.trim_end = packet.trim_end.get().min(*padding_frames).into();
            *padding_frames -= packet.trim_end.get();
        }
        let is_ogg = matches!(self.kind, Kind::Vorbis | Kind::OggFlac);
        let mut silent_frames = if is_ogg { self.track.frames_lost_before(&packet) } else { 0 };
        let block = self.track.codec.decode(&packet).unwrap_or_else(|| {
            warnings.add(Warning::BadPackets);
            silent_frames += packet.dur.get().min(MAX_PACKET_FRAMES) as usize;
            Block::new(self.track.format.channels)
        });
        if block.channels.len() != self.track.format.channels {
            return Err(changes_format());
        } else if silent_frames > 0 || self.was_mended.load(Ordering::Relaxed) {
            warnings.add(Warning::BadPackets);
        }
        self.decoded.resize(silent_frames);
        self.decoded.append(&block, 0..block.frames());
        self.track.trim(&mut self.decoded);
        Ok(())
    }

    fn end(&mut self, is_early: bool, warnings: &mut Warnings) {
        self.has_ended = true;
        // The length of a mended stretch is a guess, so that a short total proves nothing.
        if is_early && !self.was_mended.load(Ordering::Relaxed) {
            warnings.add(Warning::CutShort);
        }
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
