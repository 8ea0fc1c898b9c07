//! The curves of a picture, gathered in constant memory while a file plays.

use std::f32::consts::PI;
use std::sync::Arc;

use fundament_dsp::filter::Cascade;
use fundament_dsp::{Id, Settings, response};
use fundament_files::Format;
use realfft::{RealFftPlanner, RealToComplex};

/// Long enough to part the harmonics of the lowest notes.
const WINDOW_S: f64 = 0.3;
/// The squares of Hann windows at this overlap sum flat, so a hit counts the same wherever it falls.
const HOPS_PER_WINDOW: usize = 4;
/// Each point of a spectrum is the mean over this many octaves to either side.
const SMOOTHING_OCTAVES: f32 = 1.0 / 48.0;
const MAX_COLUMNS: usize = 2048;

pub struct Traces {
    pub(super) input: Trace,
    pub(super) output: Trace,
}

impl Traces {
    pub fn new(format: &Format, settings: &Settings) -> Self {
        let trace = Trace {
            spectrum: Spectrum::new(format.sample_rate_hz),
            speaker: Cascade::new(response::speaker(settings[Id::Speaker]), format.sample_rate_hz),
            full_range: Outline::default(),
            on_speaker: Outline::default(),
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
}

impl Trace {
    fn add(&mut self, channels: &[&[f32]]) {
        for (left, right) in channels[0].iter().zip(channels[channels.len() - 1]) {
            let mid = (left + right) / 2.0;
            self.spectrum.push(mid);
            self.full_range.push(mid);
            self.on_speaker.push(self.speaker.process(mid.into()) as f32);
        }
    }
}

/// Energy by frequency, summed over overlapping windows.
#[derive(Clone)]
pub(super) struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    recent: Vec<f32>,
    energy: Vec<f64>,
    bin_hz: f32,
}

impl Spectrum {
    fn new(sample_rate_hz: f64) -> Self {
        let length = ((WINDOW_S * sample_rate_hz) as usize).next_multiple_of(HOPS_PER_WINDOW);
        // Padding rounds off the lowest peaks, which span few bins.
        let size = (3 * length).next_power_of_two();
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(size),
            window: (0..length).map(|index| (PI * index as f32 / length as f32).sin().powi(2)).collect(),
            recent: vec![0.0; length - length / HOPS_PER_WINDOW],
            energy: vec![0.0; size / 2 + 1],
            bin_hz: sample_rate_hz as f32 / size as f32,
        }
    }

    fn push(&mut self, sample: f32) {
        self.recent.push(sample);
        if self.recent.len() == self.window.len() {
            let mut padded: Vec<f32> = self.recent.iter().zip(&self.window).map(|(sample, w)| sample * w).collect();
            padded.resize(self.fft.len(), 0.0);
            let mut bins = self.fft.make_output_vec();
            self.fft.process(&mut padded, &mut bins).expect("the buffers have the planned size");
            self.energy.iter_mut().zip(bins).for_each(|(energy, bin)| *energy += f64::from(bin.norm_sqr()));
            self.recent.drain(..self.window.len() / HOPS_PER_WINDOW);
        }
    }

    /// The level at each frequency, in decibels against no particular reference.
    pub fn levels_db(mut self, frequencies_hz: &[f32]) -> Vec<f32> {
        (0..self.window.len()).for_each(|_| self.push(0.0));
        let level_db = |hz: &f32| {
            let (centre, reach) = (hz / self.bin_hz, (hz / self.bin_hz * (SMOOTHING_OCTAVES.exp2() - 1.0)).max(1.0));
            let weight = |bin: usize| f64::from((1.0 - (bin as f32 - centre).abs() / reach).max(0.0) / reach);
            let bins = (centre - reach) as usize..((centre + reach) as usize + 1).min(self.energy.len());
            10.0 * bins.map(|bin| weight(bin) * self.energy[bin]).sum::<f64>().log10() as f32
        };
        frequencies_hz.iter().map(level_db).collect()
    }
}

/// The lowest and highest sample in each column of a waveform. Columns merge in pairs as the file grows.
#[derive(Clone, Default)]
pub(super) struct Outline {
    pub columns: Vec<(f32, f32)>,
    merges: u32,
    frames: u64,
}

impl Outline {
    fn push(&mut self, sample: f32) {
        let merge = |a: (f32, f32), b: (f32, f32)| (a.0.min(b.0), a.1.max(b.1));
        if (self.frames >> self.merges) as usize == MAX_COLUMNS {
            self.columns = self.columns.as_chunks().0.iter().map(|[a, b]| merge(*a, *b)).collect();
            self.merges += 1;
        }
        match self.columns.get_mut((self.frames >> self.merges) as usize) {
            Some(column) => *column = merge(*column, (sample, sample)),
            None => self.columns.push((sample, sample)),
        }
        self.frames += 1;
    }

    /// How much room it takes up.
    pub fn bulk(&self) -> f32 {
        self.columns.iter().map(|(low, high)| high.max(-low)).sum()
    }

    pub fn peak(&self) -> f32 {
        self.columns.iter().fold(0.0, |peak, (low, high)| peak.max(-low).max(*high))
    }
}
