//! The plugin's engine, as a treatment for files.

use anyhow::Result;
use fundament_dsp::{Engine, Layout, Settings, Timeline};

use crate::input::Input;
use crate::learner::Learning;
use crate::processor::{Processor, Treatment};

/// The song stops this long before the end of a file, which is ahead of where the next beat would start to duck.
const STOP_EARLY_S: f64 = 0.01;

/// The layout that takes the front channels of a file.
pub fn layout(channels: usize) -> Layout {
    if channels == 1 { Layout::Mono } else { Layout::Stereo }
}

/// Settings, with what a host would play beside the audio.
#[derive(Clone)]
pub struct Enhancement {
    /// What every file gets, unless they are learnt.
    pub settings: Settings,
    /// The song's tempo, if it is playing. Its grid starts at the first frame.
    pub tempo_bpm: Option<f64>,
    /// In order.
    pub note_starts_s: Vec<f64>,
    /// If each file's settings are learnt instead.
    pub learning: Option<Learning>,
}

impl Enhancement {
    /// With no song and no notes.
    pub fn new(settings: Settings) -> Self {
        Self { settings, tempo_bpm: None, note_starts_s: Vec::new(), learning: None }
    }
}

impl Treatment for Enhancement {
    fn fitted_to(&self, input: &Input, sidechain: Option<&Input>) -> Result<Option<(Box<dyn Treatment>, String)>> {
        let Some(learning) = &self.learning else { return Ok(None) };
        // Rendering reads the file again, and tells of the same faults.
        let (lesson, _) = learning.learn(input, sidechain)?;
        let (settings, mut sentence) = (learning.changed(lesson.preset.values), lesson.preset.description);
        if settings != lesson.preset.values {
            sentence += " That is before --set.";
        }
        Ok(Some((Box::new(Self { settings, learning: None, ..self.clone() }), sentence)))
    }

    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>> {
        let frame_at = |time_s: &f64| (time_s * f64::from(sample_rate_hz)).round() as u64;
        Ok(Box::new(Enhancer {
            engine: Engine::new(sample_rate_hz, layout(channels), &self.settings)?,
            sample_rate_hz: sample_rate_hz.into(),
            tempo_bpm: self.tempo_bpm,
            note_frames: self.note_starts_s.iter().map(frame_at).collect(),
            frame: 0,
            loop_frames: u64::MAX,
            stop_early_frames: frame_at(&STOP_EARLY_S),
            stop_frame: None,
        }))
    }
}

struct Enhancer {
    engine: Engine,
    sample_rate_hz: f64,
    tempo_bpm: Option<f64>,
    note_frames: Vec<u64>,
    /// The position in the song, and the one at which it starts over.
    frame: u64,
    loop_frames: u64,
    stop_early_frames: u64,
    stop_frame: Option<u64>,
}

impl Enhancer {
    /// Tells the engine what happens at the next frame, and says how many frames pass before more does.
    fn cue(&mut self) -> u64 {
        if let Some(tempo_bpm) = self.tempo_bpm.filter(|_| self.frame == 0 || Some(self.frame) == self.stop_frame) {
            let end_beats = self.loop_frames as f64 / self.sample_rate_hz * tempo_bpm / 60.0;
            let loop_beats = (self.loop_frames != u64::MAX).then_some([0.0, end_beats]);
            let position_beats = (self.frame == 0).then_some(0.0);
            self.engine.set_timeline(Timeline { loop_beats, ..Timeline::new(tempo_bpm, position_beats) });
        }
        let (begun, later) = self.note_frames.split_at(self.note_frames.partition_point(|frame| *frame <= self.frame));
        if begun.last() == Some(&self.frame) {
            self.engine.note_on();
        }
        let stop = self.stop_frame.iter().filter(|stop| **stop > self.frame);
        stop.chain(later.first()).fold(self.loop_frames, |next, frame| next.min(*frame)) - self.frame
    }
}

impl Processor for Enhancer {
    fn latency_frames(&self) -> usize {
        self.engine.latency_frames()
    }

    fn tail_frames(&self) -> usize {
        self.engine.tail_frames()
    }

    fn loop_after(&mut self, frames: u64) {
        self.loop_frames = frames.max(1);
    }

    fn end_after(&mut self, frames: &dyn Fn() -> Result<u64>) -> Result<()> {
        if self.tempo_bpm.is_some() {
            self.stop_frame = Some(frames()?.saturating_sub(self.stop_early_frames));
        }
        Ok(())
    }

    fn process(&mut self, channels: &mut [Vec<f32>], sidechain: &[&[f32]]) {
        let (length, mut start) = (channels[0].len(), 0);
        while start < length {
            let frames = self.cue().min((length - start) as u64);
            let span = start..start + frames as usize;
            let mut parts: Vec<_> = channels.iter_mut().map(|channel| &mut channel[span.clone()]).collect();
            self.engine.process(&mut parts, &sidechain.iter().map(|key| &key[span.clone()]).collect::<Vec<_>>());
            (start, self.frame) = (span.end, (self.frame + frames) % self.loop_frames);
        }
    }
}
