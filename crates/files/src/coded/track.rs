//! One audio track, and which of its decoded frames are the sound.

use symphonia::core::codecs::audio::AudioCodecParameters;

use super::codec::Codec;
use crate::block::Block;
use crate::error::{Error, Warning, Warnings};
use crate::format::Format;

/// No encoder pads the end by more: one packet of Apple Lossless, or four of AAC.
const MAX_PADDING_FRAMES: usize = 4096;

/// The part of the decoded frames that is the sound, where the packets do not say so themselves.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u64,
    pub frames: Option<u64>,
    /// Somebody chose this end. Any other end only leaves out padding.
    pub is_edit: bool,
}

pub(super) struct Track {
    pub format: Format,
    pub codec: Codec,
    /// What is still to come of the length that the header states; zero if it states none.
    pub frames_promised: u64,
    /// What is still to come of the span.
    span: Span,
    /// What has been decoded past the span's end.
    padding: Block,
}

impl Track {
    pub fn new(params: &AudioCodecParameters) -> Result<Self, Error> {
        let codec = Codec::new(params)?;
        let format = codec.format()?;
        Ok(Self { format, codec, frames_promised: 0, span: Span::default(), padding: Block::new(format.channels) })
    }

    pub fn keep(&mut self, span: Span) {
        (self.span, self.frames_promised) = (span, span.frames.unwrap_or(0));
    }

    pub fn trim(&mut self, block: &mut Block, warnings: &mut Warnings) {
        let early = self.span.start.min(block.frames() as u64);
        block.drop_front(early as usize);
        self.span.start -= early;
        if let Some(left) = &mut self.span.frames {
            let kept = (*left).min(block.frames() as u64) as usize;
            if !self.span.is_edit {
                self.padding.append(block, kept..block.frames());
            }
            block.resize(kept);
            *left -= kept as u64;
        }
        if self.padding.frames() > MAX_PADDING_FRAMES {
            warnings.add(Warning::WrongLength);
            block.take_from(&mut self.padding, usize::MAX);
            self.span.frames = None;
        }
        self.frames_promised = self.frames_promised.saturating_sub(block.frames() as u64);
    }

    pub fn end(&self, warnings: &mut Warnings) {
        if self.frames_promised > 0 {
            warnings.add(Warning::CutShort);
        }
    }
}
