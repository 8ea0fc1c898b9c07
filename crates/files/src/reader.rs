//! Reading a file of any type.

use crate::error::Warnings;
use crate::metadata::read_limited;
use crate::sniff::{leading_tag_bytes, sniff};
use crate::{
    Block, Error, FileType, Format, Kind, Metadata, SampleType, Source, Warning, aiff, coded, flac, wav, wave64,
};

pub(crate) trait Decoder {
    /// Appends up to `max_frames` frames to a block, and none only at the end of the audio.
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error>;
}

/// The audio of a file whose headers have been read.
pub(crate) struct Audio {
    pub format: Format,
    pub is_lossy: bool,
    pub decoder: Box<dyn Decoder>,
}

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
            for sample in block.channels.iter_mut().flatten().filter(|sample| !(**sample as f32).is_finite()) {
                *sample = 0.0;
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
