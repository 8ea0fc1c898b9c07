//! From one input file to one output file.

use anyhow::{Context, Result};
use fundament_files::{FileType, Header, SampleType};

use crate::spool::Spool;
use crate::{Input, Output, Playing};

/// What is done to each file.
pub struct Job<'a> {
    /// How it is played.
    pub playing: Playing<'a>,
    /// The level that its highest sample is brought to.
    pub normalize_dbfs: Option<f64>,
}

impl Job<'_> {
    /// Writes the output, of the input's type unless one is given, and returns what the user should know.
    pub fn run(&self, input: &Input, output: &Output, file_type: Option<FileType>) -> Result<Vec<String>> {
        let Some((fitted, sentence)) = self.playing.treatment.fitted_to(input, self.playing.sidechain)? else {
            return self.treat(input, output, file_type);
        };
        let job = Job { playing: Playing { treatment: &*fitted, ..self.playing }, ..*self };
        Ok([vec![format!("{}: {sentence}", input.name)], job.treat(input, output, file_type)?].concat())
    }

    fn treat(&self, input: &Input, output: &Output, file_type: Option<FileType>) -> Result<Vec<String>> {
        let (reader, mut metadata) = input.read()?;
        let (kind, original, is_lossy) = (reader.kind(), reader.format(), reader.is_lossy());
        let file_type = file_type.unwrap_or(kind.output_type());
        let mut format = original;
        format.sample_type = file_type.nearest(original.sample_type);

        let mut spool = Spool::new(&original, &output.prepare_folder()?);
        let name = || output.name.clone();
        let mut has_changed = false;
        let played = self.playing.play(input, reader, &mut |before, after| {
            has_changed = has_changed || before != after;
            spool.push(after).with_context(name)
        })?;
        spool.close().with_context(name)?;

        let mut remarks = Vec::new();
        let gain = self.gain(spool.extremes, format.sample_type, &mut remarks);
        if format != original && !is_lossy {
            remarks.push(format!("{file_type} cannot hold {}, so it is {}", original.sample_type, format.sample_type));
        }
        let mut note_loss = |cause: String, lost: Vec<String>| {
            remarks.extend((!lost.is_empty()).then(|| format!("{cause} dropped {}", lost.join(", "))));
        };
        note_loss(format!("the change from {kind} to {file_type}"), metadata.convert(file_type, &format));
        if has_changed || gain != 1.0 {
            note_loss("the change of loudness".to_owned(), metadata.forget_loudness());
        }
        note_loss("the change of length".to_owned(), metadata.stretch(self.playing.treatment.length_ratio()));

        let header = Header { file_type, format, frames: played.frames, metadata: &metadata };
        output.write(|file| Ok(fundament_files::write(file, &header, &mut |block| spool.pop(block, gain))?))?;
        Ok(played
            .remarks
            .into_iter()
            .chain(remarks.iter().map(|remark| format!("{}: {remark}", output.name)))
            .collect())
    }

    /// The gain that normalises the result, or keeps it from clipping.
    fn gain(&self, (lowest, highest): (f64, f64), sample_type: SampleType, remarks: &mut Vec<String>) -> f64 {
        let peak = highest.max(-lowest);
        match (self.normalize_dbfs, sample_type.gain_to_fit(lowest, highest)) {
            (Some(_), _) if peak == 0.0 => {
                remarks.push("it is silent, so it was not normalised".to_owned());
                1.0
            }
            (Some(level_dbfs), _) => {
                // An integer's highest step is just under full scale.
                let gain = 10f64.powf(level_dbfs / 20.0) / peak;
                gain * sample_type.gain_to_fit(gain * lowest, gain * highest).unwrap_or(1.0)
            }
            (None, Some(gain)) => {
                remarks.push(format!(
                    "turned down by {:.2} dB so that it does not clip",
                    (-20.0 * gain.log10()).max(0.01)
                ));
                gain
            }
            (None, None) => 1.0,
        }
    }
}
