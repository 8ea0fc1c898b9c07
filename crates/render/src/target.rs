//! The type, format and metadata of an output, and what it cannot keep of its input's.

use std::io;

use anyhow::Result;
use fundament_files::{Block, FileType, Format, Header, Metadata, Reader};

use crate::output::Output;

pub struct Target {
    file_type: FileType,
    pub format: Format,
    metadata: Metadata,
    /// What was lost, in words.
    pub remarks: Vec<String>,
}

impl Target {
    /// As near to the input as a file of this type can be. Without a type, it takes the input's.
    pub fn new(reader: &Reader, mut metadata: Metadata, file_type: Option<FileType>) -> Self {
        let (kind, original) = (reader.kind(), reader.format());
        let file_type = file_type.unwrap_or(kind.output_type());
        let mut format = original;
        format.sample_type = file_type.nearest(original.sample_type);
        let lost = metadata.convert(file_type, &format);
        let mut target = Self { file_type, format, metadata, remarks: Vec::new() };
        if format != original && !reader.is_lossy() {
            let (from, to) = (original.sample_type, format.sample_type);
            target.remarks.push(format!("{file_type} cannot hold {from}, so it is {to}"));
        }
        target.note_loss(&format!("the change from {kind} to {file_type}"), &lost);
        target
    }

    /// Removes the figures of loudness, and says whether there were any.
    pub fn forget_loudness(&mut self) -> bool {
        let before = self.metadata.clone();
        let lost = self.metadata.forget_loudness();
        self.note_loss("the change of loudness", &lost);
        self.metadata != before
    }

    /// Moves loop points and markers, for audio that is `ratio` times as long.
    pub fn stretch(&mut self, ratio: f64) {
        let lost = self.metadata.stretch(ratio);
        self.note_loss("the change of length", &lost);
    }

    /// Writes the file, with the pages that `fill` gives.
    pub fn write(
        &self,
        output: &Output,
        frames: u64,
        fill: &mut dyn FnMut(&mut Block) -> io::Result<()>,
    ) -> Result<()> {
        let header = Header { file_type: self.file_type, format: self.format, frames, metadata: &self.metadata };
        output.write(|file| Ok(fundament_files::write(file, &header, fill)?))
    }

    fn note_loss(&mut self, cause: &str, lost: &[String]) {
        self.remarks.extend((!lost.is_empty()).then(|| format!("{cause} dropped {}", lost.join(", "))));
    }
}
