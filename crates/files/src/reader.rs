//! Reading a file of any type.

use crate::block::Block;
use crate::decoder::Audio;
use crate::error::{Error, Warning, Warnings};
use crate::format::{FileType, Format, Kind, SampleType};
use crate::metadata::{Metadata, read_limited};
use crate::outer_tags::leading_tag_bytes;
use crate::sniff::sniff;
use crate::source::Source;
use crate::{aiff, coded, flac, wav, wave64};

/// Reads a file's audio from start to end.
pub struct Reader {
    kind: Kind,
    audio: Audio,
    warnings: Warnings,
}

impl Reader {
    /// Reads everything in a file but its samples.
    pub fn open(source: &Source) -> Result<(Self, Metadata), Error> {
        let kind = sniff(source)?.ok_or(Error::NotAudio)?;
        let tag = source.first(leading_tag_bytes(source)?);
        let (file, mut warnings) = (source.after(tag.len()), Warnings::default());
        let (audio, mut metadata) = match kind {
            Kind::Writable(FileType::Wav) => wav::open(&file, &mut warnings)?,
            Kind::Writable(FileType::Aiff) => aiff::open(&file, &mut warnings)?,
            Kind::Writable(FileType::Flac) => flac::open(&file)?,
            Kind::Wave64 => wave64::open(&file, &mut warnings)?,
            _ => coded::open(&file, kind, &mut warnings)?,
        };
        metadata.leading_tag = read_limited(&tag, "ID3 tag")?;
        Ok((Self { kind, audio, warnings }, metadata))
    }

    /// The file's type.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The shape of its audio.
    pub fn format(&self) -> Format {
        self.audio.format
    }

    /// Whether its coding keeps only a likeness of the samples, so that it has no depth of its own.
    pub fn is_lossy(&self) -> bool {
        self.audio.is_lossy
    }

    /// How many frames are still to come. Only uncompressed audio can say so before it has been decoded.
    pub fn frames_left(&self) -> Option<u64> {
        self.audio.decoder.frames_left(self.audio.format.channels)
    }

    /// Fills a block with the next `frames` frames. It gets fewer only at the end of the audio.
    pub fn read(&mut self, block: &mut Block, frames: usize) -> Result<(), Error> {
        block.resize(0);
        block.channels.resize(self.audio.format.channels, Vec::new());
        while block.frames() < frames {
            let before = block.frames();
            self.audio.decoder.append(block, frames - before, &mut self.warnings)?;
            if block.frames() == before {
                break;
            }
        }
        if !matches!(self.audio.format.sample_type, SampleType::Int(_)) || self.audio.is_lossy {
            let is_bad = |sample: f64| !(sample as f32).is_finite();
            // A fold vectorises, where a search that stops early does not.
            let has_bad = |channel: &&mut Vec<f64>| channel.iter().fold(false, |found, sample| found | is_bad(*sample));
            for channel in block.channels.iter_mut().filter(has_bad) {
                channel.iter_mut().filter(|sample| is_bad(**sample)).for_each(|sample| *sample = 0.0);
                self.warnings.add(Warning::NotFinite);
            }
        }
        Ok(())
    }

    /// The faults that it has read past so far.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }
}
