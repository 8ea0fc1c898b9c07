//! Learn, for files.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use fundament_dsp::learn::{Audience, Lesson, Recording};
use fundament_dsp::params::Mode;

use crate::input::Input;
use crate::play::{Ending, Playing};
use crate::processor::{DEFAULT_BLOCK_FRAMES, Processor, Treatment};

/// The lesson of a file, and what the user should know about reading it.
pub fn learn(
    input: &Input,
    sidechain: Option<&Input>,
    audience: Audience,
    mode: Option<Mode>,
) -> Result<(Lesson, Vec<String>)> {
    let (reader, _) = input.read()?;
    let recording = Recording::new(reader.format().sample_rate_hz as f32).context(input.name.clone())?;
    let recorder = Recorder(Arc::new(Mutex::new(recording)));
    let playing =
        Playing { treatment: &recorder, sidechain, block_frames: DEFAULT_BLOCK_FRAMES, ending: Ending::Exact };
    let remarks = playing.play(input, reader, &mut |_, _| Ok(()))?.remarks;
    let lesson = recorder.0.lock().unwrap_or_else(PoisonError::into_inner).learn(audience, mode);
    Ok((lesson, remarks))
}

/// Leaves the audio alone, and keeps it.
#[derive(Clone)]
struct Recorder(Arc<Mutex<Recording>>);

impl Treatment for Recorder {
    fn start(&self, _: f32, _: usize) -> Result<Box<dyn Processor>> {
        Ok(Box::new(self.clone()))
    }
}

impl Processor for Recorder {
    fn latency_frames(&self) -> usize {
        0
    }

    fn tail_frames(&self) -> usize {
        0
    }

    fn process(&mut self, channels: &mut [Vec<f32>], sidechain: &[&[f32]]) {
        let channels: Vec<_> = channels.iter().map(Vec::as_slice).collect();
        self.0.lock().unwrap_or_else(PoisonError::into_inner).add(&channels, sidechain);
    }
}
