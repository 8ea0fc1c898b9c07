//! The spectra and levels of the input and the output, measured on the editor's thread.

use fundament_ui::signal::{Analyser, Recorder, Spectrum};
use fundament_ui::widgets::PeakMeter;

use super::axes::AXES;
use super::watch::CHANNELS;

/// The measurements at one sample rate. Each pair is the input's and then the output's.
pub struct Live {
    pub(super) sample_rate_hz: f32,
    recorders: [Recorder; 2],
    analyser: Analyser,
    /// Of the mean of both channels.
    pub spectra: [Spectrum; 2],
    /// Of the louder channel.
    pub meters: [PeakMeter; 2],
}

impl Live {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let recorder = Recorder::new(sample_rate_hz, AXES.high_hz, Analyser::WINDOW_S);
        Self {
            sample_rate_hz,
            analyser: Analyser::new(AXES, &recorder),
            recorders: [recorder.clone(), recorder],
            spectra: [Spectrum::new(AXES), Spectrum::new(AXES)],
            meters: Default::default(),
        }
    }

    pub(super) fn hear(&mut self, frames: &[[f32; CHANNELS]]) {
        let elapsed_s = frames.len() as f32 / self.sample_rate_hz;
        for (index, recorder) in self.recorders.iter_mut().enumerate() {
            let pairs = frames.iter().map(|frame| (frame[2 * index], frame[2 * index + 1]));
            recorder.record(pairs.clone().map(|(left, right)| left.midpoint(right)));
            self.analyser.update(&mut self.spectra[index], recorder, elapsed_s);
            let peak = pairs.map(|(left, right)| left.abs().max(right.abs())).fold(0.0, f32::max);
            self.meters[index].update(peak, elapsed_s);
        }
    }

    /// Whether anything would still change if silence followed.
    pub(super) fn is_moving(&self) -> bool {
        self.spectra.iter().any(Spectrum::is_visible) || self.meters.iter().any(|meter| meter.held_db().is_some())
    }
}
