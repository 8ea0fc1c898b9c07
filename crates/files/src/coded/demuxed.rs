//! The packets of Ogg and M4A, which Symphonia unpacks.

use std::io;

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::{self, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::formats::OggReader;

use super::track::Track;
use super::{Packets, Piece, Stream, tags};
use crate::details::Details;
use crate::error::{Error, Warning, Warnings};
use crate::format::Kind;
use crate::source::Source;

/// A Vorbis packet's own length can be misjudged by this much, and a longer jump is no lost page but a cut.
const LOST_PAGE_FRAMES: std::ops::RangeInclusive<i64> = 2048..=1 << 20;

pub(super) fn stream(source: impl MediaSource + 'static) -> MediaSourceStream<'static> {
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

pub(super) fn audio_params(track: &formats::Track) -> Option<&AudioCodecParameters> {
    track.codec_params.as_ref()?.audio()
}

pub(super) struct Demuxed {
    reader: Box<dyn FormatReader>,
    kind: Kind,
    track_id: u32,
    /// A packet that has been read, and is still to be handed on.
    waiting: Option<Packet>,
    /// Where an Ogg stream's next packet should start.
    next_frame: Option<i64>,
}

impl Demuxed {
    pub fn new(reader: Box<dyn FormatReader>, kind: Kind, track_id: u32) -> Self {
        Self { reader, kind, track_id, waiting: None, next_frame: None }
    }

    pub fn open_ogg(file: Source, kind: Kind, details: &mut Details) -> Result<Stream, Error> {
        let mut reader = Box::new(OggReader::try_new(stream(ReadOnlySource::new(file)), Default::default())?);
        tags::read(&mut *reader, kind, details);
        let mut packets = Self::new(reader, kind, 0);
        Ok((packets.start_ogg_stream()?, Box::new(packets)))
    }

    /// The bytes of the track's first packet.
    pub fn peek(&mut self) -> Result<&[u8], Error> {
        let first = self.read_packet()?.ok_or(Error::NoSamples)?;
        Ok(&self.waiting.insert(first).data)
    }

    fn read_packet(&mut self) -> Result<Option<Packet>, CodecError> {
        loop {
            match self.reader.next_packet()? {
                Some(packet) if packet.track_id != self.track_id => {}
                packet => return Ok(packet),
            }
        }
    }

    fn start_ogg_stream(&mut self) -> Result<Track, Error> {
        let unknown = || Error::Unsupported(format!("the coding of this {} file", self.kind));
        let found = self.reader.default_track(TrackType::Audio).ok_or_else(unknown)?;
        let mut track = Track::new(audio_params(found).ok_or_else(unknown)?)?;
        (self.track_id, self.next_frame, track.frames_promised) = (found.id, None, found.num_frames.unwrap_or(0));
        Ok(track)
    }

    /// How many frames are missing ahead of this packet of an Ogg stream, whose reader skips a damaged page.
    fn frames_lost_before(&mut self, packet: &Packet) -> Option<u64> {
        let start = packet.pts.get();
        let expected = self.next_frame.replace(start.saturating_add(packet.block_dur().get() as i64))?;
        let jump = start.saturating_sub(expected);
        (self.kind != Kind::Mp4 && LOST_PAGE_FRAMES.contains(&jump)).then_some(jump as u64)
    }
}

impl Packets for Demuxed {
    fn next(&mut self, track: &mut Track, warnings: &mut Warnings) -> Result<Option<Piece>, Error> {
        while self.waiting.is_none() {
            match self.read_packet() {
                Ok(Some(packet)) => {
                    let lost_frames = self.frames_lost_before(&packet);
                    self.waiting = Some(packet);
                    if let Some(frames) = lost_frames {
                        return Ok(Some(Piece::Lost(frames)));
                    }
                }
                Ok(None) => break,
                Err(CodecError::IoError(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    warnings.add(Warning::CutShort);
                    break;
                }
                // Ogg streams can be chained.
                Err(CodecError::ResetRequired) => {
                    let earlier = std::mem::replace(track, self.start_ogg_stream()?);
                    earlier.end(warnings);
                    if earlier.format != track.format {
                        return Err(Error::changing_format());
                    }
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(self.waiting.take().map(Piece::Packet))
    }
}
