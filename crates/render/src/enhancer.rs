//! The plugin's engine, as a treatment for files.

use anyhow::Result;
use fundament_dsp::note::NoteName;
use fundament_dsp::{Engine, Id, Layout, Settings, Timeline};

use crate::input::Input;
use crate::learner::Learning;
use crate::processor::{Processor, Treatment};
use crate::tuning::tune;

/// The song stops this long before the beat after the end of a file would start to duck.
const STOP_EARLY_S: f64 = 0.002;

/// The layout that takes the front channels of a file.
pub fn layout(channels: usize) -> Layout {
    if channels == 1 { Layout::Mono } else { Layout::Stereo }
}

/// A note that is sent to the engine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MidiNote {
    /// When it starts.
    pub start_s: f64,
    /// Its number.
    pub key: u8,
    /// From 0 to 1.
    pub velocity: f32,
}

/// Settings, with what a host would play beside the audio.
#[derive(Clone)]
pub struct Enhancement {
    /// What every file gets, unless they are learnt.
    pub settings: Settings,
    /// The song's tempo, if it is playing. Its grid starts at the first frame.
    pub tempo_bpm: Option<f64>,
    /// In order.
    pub notes: Vec<MidiNote>,
    /// If each file's settings are learnt instead.
    pub learning: Option<Learning>,
    /// The note that each file's kick is tuned to.
    pub tuning: Option<NoteName>,
}

impl Enhancement {
    /// With no song and no notes.
    pub fn new(settings: Settings) -> Self {
        Self { settings, tempo_bpm: None, notes: Vec::new(), learning: None, tuning: None }
    }
}

impl Treatment for Enhancement {
    fn fitted_to(&self, input: &Input, sidechain: Option<&Input>) -> Result<Option<(Box<dyn Treatment>, String)>> {
        let (mut settings, mut sentences) = (self.settings, Vec::new());
        if let Some(learning) = &self.learning {
            // Rendering reads the file again, and tells of the same faults.
            let (lesson, _) = learning.learn(input, sidechain)?;
            settings = learning.changed(lesson.preset.values);
            let caveat = if settings == lesson.preset.values { "" } else { " That is before --set." };
            sentences.push(lesson.preset.description + caveat);
        }
        if let Some(name) = self.tuning {
            let sentence = tune(input, name, &mut settings)?;
            sentences.push(if sentences.is_empty() { sentence } else { format!("Then {sentence}.") });
        }
        let fitted = || Box::new(Self { settings, learning: None, tuning: None, ..self.clone() }) as Box<dyn Treatment>;
        Ok((!sentences.is_empty()).then(|| (fitted(), sentences.join(" "))))
    }

    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>> {
        let frame_at = |time_s: f64| (time_s * f64::from(sample_rate_hz)).round() as u64;
        let early_ms = (self.settings[Id::DuckAttack] - self.settings[Id::DuckOffset]).max(0.0);
        Ok(Box::new(Enhancer {
            engine: Engine::new(sample_rate_hz, layout(channels), &self.settings)?,
            sample_rate_hz: sample_rate_hz.into(),
            tempo_bpm: self.tempo_bpm,
            notes: self.notes.iter().map(|note| (frame_at(note.start_s), *note)).collect(),
            frame: 0,
            loop_frames: u64::MAX,
            stop_early_frames: frame_at(f64::from(early_ms) / 1e3 + STOP_EARLY_S),
            stop_frame: None,
        }))
    }
}

struct Enhancer {
    engine: Engine,
    sample_rate_hz: f64,
    tempo_bpm: Option<f64>,
    /// Each with its frame.
    notes: Vec<(u64, MidiNote)>,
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
        let (begun, later) = self.notes.split_at(self.notes.partition_point(|(frame, _)| *frame <= self.frame));
        for (_, note) in begun.iter().rev().take_while(|(frame, _)| *frame == self.frame) {
            self.engine.note_on(note.key, note.velocity);
        }
        let stop = self.stop_frame.iter().filter(|stop| **stop > self.frame);
        stop.chain(later.first().map(|(frame, _)| frame)).fold(self.loop_frames, |next, frame| next.min(*frame))
            - self.frame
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
