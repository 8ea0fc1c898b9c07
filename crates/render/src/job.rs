//! From one input file to one output file.

use std::io;

use anyhow::{Context, Result};
use fundament_files::{FileType, SampleType};

use crate::input::Input;
use crate::output::Output;
use crate::page::{Extremes, Pages};
use crate::play::{Ending, Playing};
use crate::spool::Spool;
use crate::stream::Stream;
use crate::target::Target;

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
        match self.write_directly(input, output, file_type)? {
            Some(remarks) => Ok(remarks),
            None => self.write_through_spool(input, output, file_type),
        }
    }

    /// Writes the same bytes as [`Self::write_through_spool`] while the file plays, or else writes nothing.
    ///
    /// The header goes first, so it assumes that the samples change and that none clips.
    fn write_directly(
        &self,
        input: &Input,
        output: &Output,
        file_type: Option<FileType>,
    ) -> Result<Option<Vec<String>>> {
        let Playing { treatment, ending, block_frames, .. } = self.playing;
        let keeps_length = ending == Ending::Exact && treatment.length_ratio() == 1.0;
        if !keeps_length || self.normalize_dbfs.is_some() || !output.can_start_over() {
            return Ok(None);
        }
        let (reader, metadata) = input.read()?;
        let original = reader.format();
        // A short file costs little in the spool, and is often a one-shot at full scale, which would start over.
        let Some(frames) = reader.frames_left().filter(|frames| Spool::needs_disk(&original, *frames)) else {
            return Ok(None);
        };
        let mut target = Target::new(&reader, metadata, file_type);
        let needs_change = target.forget_loudness();

        let (is_written, remarks) = self.playing.with_processor(input, reader, |once, processor| {
            let stream = Stream::new(once, processor, original.channels, 1.0, block_frames);
            let mut pages = Pages::new(stream, frames);
            let mut is_abandoned = false;
            let written = target.write(output, frames, &mut |page| {
                // The spool meets a fault of the input too, and tells it under the input's name.
                is_abandoned = pages.next(page).is_err()
                    || target.format.sample_type.gain_to_fit(pages.extremes.lowest, pages.extremes.highest).is_some()
                    || (pages.frames_left == 0 && needs_change && !pages.has_changed);
                if is_abandoned { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
            });
            if is_abandoned { Ok(false) } else { written.map(|()| true) }
        })?;
        Ok(is_written.then(|| [remarks, under_name(output, &target.remarks)].concat()))
    }

    fn write_through_spool(&self, input: &Input, output: &Output, file_type: Option<FileType>) -> Result<Vec<String>> {
        let (reader, metadata) = input.read()?;
        let mut target = Target::new(&reader, metadata, file_type);
        let mut spool = Spool::new(&reader.format(), &output.prepare_folder()?);
        let name = || output.name.clone();
        let mut has_changed = false;
        let played = self.playing.play(input, reader, &mut |before, after| {
            has_changed = has_changed || before != after;
            spool.push(after).with_context(name)
        })?;
        spool.close().with_context(name)?;

        let mut remarks = Vec::new();
        let gain = self.gain(spool.extremes, target.format.sample_type, &mut remarks);
        if has_changed || gain != 1.0 {
            target.forget_loudness();
        }
        target.stretch(self.playing.treatment.length_ratio());
        target.write(output, played.frames, &mut |page| spool.pop(page, gain))?;
        Ok([played.remarks, under_name(output, &remarks), under_name(output, &target.remarks)].concat())
    }

    /// The gain that normalises the result, or keeps it from clipping.
    fn gain(&self, Extremes { lowest, highest }: Extremes, sample_type: SampleType, remarks: &mut Vec<String>) -> f64 {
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

fn under_name(output: &Output, remarks: &[String]) -> Vec<String> {
    remarks.iter().map(|remark| format!("{}: {remark}", output.name)).collect()
}
