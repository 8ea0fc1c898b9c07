//! One audio track, and which of its decoded frames are the sound.

use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::packet::Packet;

use super::codec::Codec;
use crate::block::Block;
use crate::error::Error;
use crate::format::{Format, Kind};

/// A Vorbis packet's own length can be misjudged by this much, and a longer jump is no lost page but a cut.
const LOST_PAGE_FRAMES: std::ops::RangeInclusive<i64> = 2048..=1 << 20;

/// The part of the decoded frames that is the sound, where the packets do not say so themselves.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u64,
    pub frames: Option<u64>,
}

pub(super) struct Track {
    pub id: u32,
    pub format: Format,
    pub codec: Codec,
    /// What is still to come of the length that the header states; zero if it states none.
    pub frames_promised: u64,
    /// What is still to come of the span.
    span: Span,
    /// How much of the end of an MP3 stream is padding that has yet to come.
    pub padding_frames: Option<u64>,
    /// Where an Ogg stream's next packet should start.
    next_frame: Option<i64>,
}

impl Track {
    pub fn first_of(packets: &dyn FormatReader, kind: Kind) -> Result<Self, Error> {
        let unknown = || Error::Unsupported(format!("the coding of this {kind} file"));
        let track = match packets.default_track(TrackType::Audio) {
            None if packets.tracks().iter().any(|track| track.codec_params.is_none()) => return Err(unknown()),
            track => track.ok_or(Error::NoAudioTrack)?,
        };
        let codec = Codec::new(track.codec_params.as_ref().and_then(|params| params.audio()).ok_or_else(unknown)?)?;
        let mut first = Self {
            id: track.id,
            format: codec.format()?,
            codec,
            frames_promised: track.num_frames.unwrap_or(0),
            span: Span::default(),
            padding_frames: (kind == Kind::Mp3).then(|| track.padding.unwrap_or(0).into()),
            next_frame: None,
        };
        if kind == Kind::Caf && (track.delay.is_some() || track.padding.is_some()) {
            first.keep(Span { start: track.delay.unwrap_or(0).into(), frames: track.num_frames });
        } else if kind == Kind::Caf {
            // Some writers count the last packet as a full one.
            first.frames_promised = 0;
        }
        Ok(first)
    }

    pub fn keep(&mut self, span: Span) {
        (self.span, self.frames_promised) = (span, span.frames.unwrap_or(0));
    }

    /// How many frames are missing ahead of this packet of an Ogg stream, whose reader skips a damaged page.
    pub fn frames_lost_before(&mut self, packet: &Packet) -> usize {
        let start = packet.pts.get();
        let expected = self.next_frame.replace(start.saturating_add(packet.block_dur().get() as i64));
        let jump = expected.map(|expected| start.saturating_sub(expected));
        jump.filter(|jump| LOST_PAGE_FRAMES.contains(jump)).unwrap_or(0) as usize
    }

    pub fn trim(&mut self, block: &mut Block) {
        let early = self.span.start.min(block.frames() as u64);
        block.drop_front(early as usize);
        self.span.start -= early;
        if let Some(left) = &mut self.span.frames {
            block.resize((*left).min(block.frames() as u64) as usize);
            *left -= block.frames() as u64;
        }
        self.frames_promised = self.frames_promised.saturating_sub(block.frames() as u64);
    }
}
