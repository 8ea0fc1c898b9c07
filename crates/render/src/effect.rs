//! Fundament FX's engine, as a treatment for files.

use anyhow::Result;
use fundament_dsp::Timeline;
use fundament_effects::{Engine, Settings};

use crate::enhancer::layout;
use crate::processor::{Processor, Treatment};

/// Settings, with the tempo that a host would tell.
pub struct ChosenEffect {
    /// They name the effect.
    pub settings: Settings,
    /// Its grid starts at the first frame.
    pub tempo_bpm: f64,
}

impl Treatment for ChosenEffect {
    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>> {
        let mut engine = Engine::new(sample_rate_hz, layout(channels), &self.settings)?;
        engine.set_timeline(Timeline::new(self.tempo_bpm, None));
        Ok(Box::new(engine))
    }
}

impl Processor for Engine {
    fn latency_frames(&self) -> usize {
        self.latency_frames()
    }

    fn tail_frames(&self) -> usize {
        self.tail_frames()
    }

    fn process(&mut self, channels: &mut [Vec<f32>], _: &[&[f32]]) {
        self.process(&mut channels.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    }
}
