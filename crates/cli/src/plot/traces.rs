//! The curves of a picture, gathered in constant memory while a file plays.

use fundament_dsp::filter::Cascade;
use fundament_dsp::{Id, Settings, response};
use fundament_files::Format;

use super::outline::Outline;
use super::spectrum::Spectrum;

pub struct Traces {
    pub(super) input: Trace,
    pub(super) output: Trace,
}

impl Traces {
    pub fn new(format: &Format, settings: &Settings) -> Self {
        let trace = Trace {
            spectrum: Spectrum::new(format.sample_rate_hz as f32),
            speaker: Cascade::new(response::speaker(settings[Id::Speaker]), format.sample_rate_hz),
            full_range: Outline::default(),
            on_speaker: Outline::default(),
            mid: Vec::new(),
        };
        Self { input: trace.clone(), output: trace }
    }

    pub fn add(&mut self, input: &[&[f32]], output: &[&[f32]]) {
        self.input.add(input);
        self.output.add(output);
    }
}

/// The curves of the mean of a signal's channels.
#[derive(Clone)]
pub(super) struct Trace {
    pub spectrum: Spectrum,
    pub full_range: Outline,
    pub on_speaker: Outline,
    speaker: Cascade<2>,
    mid: Vec<f32>,
}

impl Trace {
    fn add(&mut self, channels: &[&[f32]]) {
        self.mid.clear();
        self.mid.extend(channels[0].iter().zip(channels[channels.len() - 1]).map(|(left, right)| (left + right) / 2.0));
        self.spectrum.add(&self.mid);
        self.full_range.add(&self.mid);
        self.speaker.process_block(&mut self.mid);
        self.on_speaker.add(&self.mid);
    }
}
