//! Learn, for files.

use std::sync::Arc;

use anyhow::{Context, Result};
use fundament_dsp::params::Mode;
use fundament_dsp::{Id, Settings};
use fundament_files::Block;
use fundament_learn::{Audience, Learner, Lesson, Pass};

use crate::feed::hear_front;
use crate::input::Input;
use crate::processor::DEFAULT_BLOCK_FRAMES;

/// How far Learn has come in one of its passes through a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// What the pass is for.
    pub pass: Pass,
    /// How many frames it has read.
    pub frames: u64,
    /// How many there are.
    pub total_frames: u64,
}

/// Is told of [`Progress`], and of `None` once Learn has finished.
pub type Watcher = Arc<dyn Fn(Option<Progress>) + Send + Sync>;

/// What is asked of Learn.
#[derive(Clone)]
pub struct Learning {
    /// What the result will be played on.
    pub audience: Audience,
    /// The changes to make to its settings. It keeps to a mode that is among them.
    pub changes: Vec<(Id, f32)>,
    /// Who is told how far it has come.
    pub watcher: Option<Watcher>,
}

impl Learning {
    /// The lesson of a file, without the changes, and what the user should know about reading it.
    pub fn learn(&self, input: &Input, sidechain: Option<&Input>) -> Result<(Lesson, Vec<String>)> {
        let changed = self.changed(Settings::default());
        let mode = self.changes.iter().any(|(id, _)| *id == Id::Mode).then(|| changed.choice::<Mode>(Id::Mode));
        let sample_rate_hz = input.read()?.0.format().sample_rate_hz as f32;
        let learner = Learner::new(sample_rate_hz, self.audience, mode).context(input.name.clone())?;
        let mut remarks = Vec::new();
        let total_frames = if self.watcher.is_some() { count_frames(input)? } else { 0 };
        let lesson = learner.learn(|pass, hear| {
            let mut frames = 0;
            remarks = hear_front(input, sidechain, &mut |channels, sidechain| {
                hear(channels, sidechain);
                frames += channels[0].len() as u64;
                self.tell(Some(Progress { pass, frames, total_frames }));
            })?;
            anyhow::Ok(())
        });
        self.tell(None);
        Ok((lesson?, remarks))
    }

    /// These settings with the changes made.
    pub(crate) fn changed(&self, settings: Settings) -> Settings {
        self.changes.iter().fold(settings, |settings, (id, value)| settings.with(*id, *value))
    }

    fn tell(&self, progress: Option<Progress>) {
        self.watcher.iter().for_each(|watcher| watcher(progress));
    }
}

/// A compressed file has to be decoded for this.
fn count_frames(input: &Input) -> Result<u64> {
    let (mut reader, _) = input.read()?;
    if let Some(frames) = reader.frames_left() {
        return Ok(frames);
    }
    let (mut block, mut frames) = (Block::default(), 0);
    loop {
        reader.read(&mut block, DEFAULT_BLOCK_FRAMES).context(input.name.clone())?;
        if block.frames() == 0 {
            return Ok(frames);
        }
        frames += block.frames() as u64;
    }
}
