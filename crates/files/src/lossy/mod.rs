//! MP3 and Ogg Vorbis, without the silence that their encoders add at each end.

mod codec;

use std::io;

use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::default::formats::{MpaReader, OggReader};

use self::codec::Codec;
use crate::error::{Warnings, guard_codec};
use crate::metadata::Chunk;
use crate::reader::{Audio, Decoder};
use crate::sniff::trailing_tag_bytes;
use crate::{Block, Error, Format, Kind, Metadata, SampleType, Source, Warning, flac};

/// No packet of either codec is longer, whatever a damaged one claims.
const MAX_PACKET_FRAMES: u64 = 8192;

pub(crate) fn open(file: &Source, kind: Kind) -> Result<(Audio, Metadata), Error> {
    guard_codec(|| open_stream(file, kind))
}

fn open_stream(file: &Source, kind: Kind) -> Result<(Audio, Metadata), Error> {
    let untagged = file.first(file.len() - trailing_tag_bytes(file)?);
    let mut metadata = Metadata { trailing_tag: file.after(untagged.len()).peek(u64::MAX)?, ..Metadata::default() };
    // Given a source that can seek, the MP3 reader would guess a missing length, and cut the audio off there.
    let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(untagged)), Default::default());
    let mut packets: Box<dyn FormatReader> = match kind {
        Kind::Mp3 => Box::new(MpaReader::try_new(stream, Default::default())?),
        _ => Box::new(OggReader::try_new(stream, Default::default())?),
    };
    let has_tags = packets.metadata().current().is_some_and(|revision| {
        let mut all = revision.per_track.iter().map(|track| &track.metadata).chain([&revision.media]);
        all.any(|part| !part.tags.is_empty() || !part.visuals.is_empty())
    });
    // No output can hold them, so the chunk is only there to be named as lost.
    metadata.chunks.extend(has_tags.then(|| Chunk { id: flac::COMMENT, body: Vec::new(), follows_audio: false }));

    let track = Track::first_of(&*packets)?;
    let format = track.format;
    metadata.dialect.speakers = flac::usual_speakers(format.channels);
    let decoder = LossyDecoder { packets, track, decoded: Block::new(format.channels), has_ended: false };
    Ok((Audio { format, decoder: Box::new(decoder) }, metadata))
}

impl From<CodecError> for Error {
    fn from(error: CodecError) -> Self {
        match error {
            CodecError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Self::damaged("it ends before its audio starts")
            }
            CodecError::IoError(error) => error.into(),
            other => Self::damaged(other),
        }
    }
}

struct Track {
    id: u32,
    format: Format,
    codec: Codec,
    /// What is still to come of the length that the header states; zero if it states none.
    frames_promised: u64,
    /// How much of the end of an MP3 stream is padding that has yet to come.
    padding_frames: Option<u64>,
}

impl Track {
    fn first_of(packets: &dyn FormatReader) -> Result<Self, Error> {
        let track = packets.default_track(TrackType::Audio).ok_or(Error::NotAudio)?;
        let params = track.codec_params.as_ref().and_then(|params| params.audio()).ok_or(Error::NotAudio)?;
        let channels = params.channels.as_ref().map_or(0, |channels| channels.count());
        let format = Format::new(params.sample_rate.unwrap_or(0).into(), channels, SampleType::Int(24))?;
        let codec = Codec::new(params)?;
        let padding_frames = matches!(codec, Codec::Mp3(_)).then(|| track.padding.unwrap_or(0).into());
        Ok(Self { id: track.id, format, codec, frames_promised: track.num_frames.unwrap_or(0), padding_frames })
    }
}

struct LossyDecoder {
    packets: Box<dyn FormatReader>,
    track: Track,
    decoded: Block,
    has_ended: bool,
}

impl LossyDecoder {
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
                let earlier = std::mem::replace(&mut self.track, Track::first_of(&*self.packets)?);
                return if earlier.format == self.track.format { Ok(()) } else { Err(changes_format()) };
            }
            Err(error) => return Err(error.into()),
        };
        // The reader would drop all that follows the stated length, which in joined files is the next part.
        if let Some(padding_frames) = &mut self.track.padding_frames {
            packet.trim_end = packet.trim_end.get().min(*padding_frames).into();
            *padding_frames -= packet.trim_end.get();
        }
        match self.track.codec.decode(&packet) {
            Some(block) if block.channels.len() != self.track.format.channels => return Err(changes_format()),
            Some(block) => self.decoded = block,
            None => {
                warnings.add(Warning::BadPackets);
                self.decoded.resize(packet.dur.get().min(MAX_PACKET_FRAMES) as usize);
            }
        }
        self.track.frames_promised = self.track.frames_promised.saturating_sub(self.decoded.frames() as u64);
        Ok(())
    }

    fn end(&mut self, is_early: bool, warnings: &mut Warnings) {
        self.has_ended = true;
        if is_early {
            warnings.add(Warning::CutShort);
        }
    }
}

impl Decoder for LossyDecoder {
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error> {
        while self.decoded.frames() == 0 && !self.has_ended {
            guard_codec(|| self.decode_packet(warnings))?;
        }
        let frames = self.decoded.frames().min(max_frames);
        block.append(&self.decoded, 0..frames);
        self.decoded.drop_front(frames);
        Ok(())
    }
}
