//! The plugin's engine, as a treatment for files.

use anyhow::Result;
use fundament_dsp::{Engine, Layout, Settings};

use crate::processor::{Processor, Treatment};

/// The layout that takes the front channels of a file.
pub fn layout(channels: usize) -> Layout {
    if channels == 1 { Layout::Mono } else { Layout::Stereo }
}

impl Treatment for Settings {
    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>> {
        Ok(Box::new(Engine::new(sample_rate_hz, layout(channels), self)?))
    }
}

impl Processor for Engine {
    fn latency_frames(&self) -> usize {
        self.latency_frames()
    }

    fn tail_frames(&self) -> usize {
        self.tail_frames()
    }

    fn process(&mut self, channels: &mut [Vec<f32>], sidechain: &[&[f32]]) {
        self.process(&mut channels.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), sidechain);
    }
}
