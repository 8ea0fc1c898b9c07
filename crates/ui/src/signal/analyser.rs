//! Spectra on a logarithmic axis, scaled so that a sine reads its own peak level.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::Recorder;
use crate::plot::Axes;

/// Long enough to part notes 14 Hz apart, such as E1 and A1.
const WINDOW_S: f32 = 0.3;
/// The cosine terms of Nuttall's window, whose side lobes (−93 dB) stay below the plot.
const WINDOW_TERMS: [f32; 4] = [0.355_768, -0.487_396, 0.144_232, -0.012_604];
/// With the window padded to twice its length, the top of a peak is at most this far above the nearest bin.
const SCALLOP_DB: f32 = 0.25;
const POINTS: usize = 900;
const FALL_DB_PER_S: f32 = 60.0;
/// Levels rest this far under the plot, so that a trace leaves it at its true slope.
const FLOOR_MARGIN_DB: f32 = 6.0;

/// Levels at equal steps along a plot's axis. They rise at once and fall slowly.
#[derive(Clone)]
pub struct Spectrum {
    axes: Axes,
    levels_db: Vec<f32>,
}

impl Spectrum {
    /// The spectrum of silence.
    pub fn new(axes: Axes) -> Self {
        Self { axes, levels_db: vec![axes.bottom_db - FLOOR_MARGIN_DB; POINTS] }
    }

    /// The levels in dBFS, from the left edge of the plot to its right edge.
    pub fn levels_db(&self) -> &[f32] {
        &self.levels_db
    }

    /// The highest level within a quarter tone of a frequency.
    pub fn peak_db(&self, hz: f32) -> f32 {
        const QUARTER_TONE: f32 = 1.029;
        let point = |hz: f32| (self.axes.share(hz).clamp(0.0, 1.0) * (POINTS - 1) as f32).round() as usize;
        self.levels_db[point(hz / QUARTER_TONE)..=point(hz * QUARTER_TONE)].iter().copied().fold(f32::MIN, f32::max)
    }

    /// Whether any of it is on the plot.
    pub fn is_visible(&self) -> bool {
        self.levels_db.iter().any(|level_db| *level_db > self.axes.bottom_db)
    }
}

/// Works out the spectra of recorders that share one rate.
pub struct Analyser {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    padded: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// Where each point's stretch of the axis starts, in bins, and where the last one ends.
    edges: Vec<f32>,
}

impl Analyser {
    /// How much of the past a recorder must keep.
    pub const WINDOW_S: f32 = WINDOW_S;

    /// An analyser for recorders like this one.
    pub fn new(axes: Axes, recorder: &Recorder) -> Self {
        let length = recorder.latest(WINDOW_S).len();
        let size = (2 * length).next_power_of_two();
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let scale = 2.0 / (WINDOW_TERMS[0] * length as f32);
        let weight = |index: usize| {
            let phase = TAU * (index as f32 + 0.5) / length as f32;
            scale
                * WINDOW_TERMS
                    .iter()
                    .zip(0u8..)
                    .map(|(term, order)| term * (f32::from(order) * phase).cos())
                    .sum::<f32>()
        };
        let edge =
            |point: usize| axes.hz((point as f32 - 0.5) / (POINTS - 1) as f32) * size as f32 / recorder.rate_hz();
        Self {
            window: (0..length).map(weight).collect(),
            padded: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            edges: (0..=POINTS).map(edge).collect(),
            fft,
        }
    }

    /// Brings a spectrum up to date, `elapsed_s` of audio after the last time.
    pub fn update(&mut self, spectrum: &mut Spectrum, recorder: &Recorder, elapsed_s: f32) {
        let floor_db = spectrum.axes.bottom_db - FLOOR_MARGIN_DB;
        for level_db in &mut spectrum.levels_db {
            *level_db = (*level_db - FALL_DB_PER_S * elapsed_s).max(floor_db);
        }
        if recorder.is_silent(WINDOW_S) {
            return;
        }
        self.padded.fill(0.0);
        for ((padded, sample), weight) in self.padded.iter_mut().zip(recorder.latest(WINDOW_S)).zip(&self.window) {
            *padded = sample * weight;
        }
        if self.fft.process_with_scratch(&mut self.padded, &mut self.bins, &mut self.scratch).is_ok() {
            for (level_db, &[from, to]) in spectrum.levels_db.iter_mut().zip(self.edges.array_windows()) {
                *level_db = level_db.max(self.level_db(from, to));
            }
        }
    }

    /// The level over a stretch of bins: the highest if there are several, or else a curve through those nearby.
    fn level_db(&self, from: f32, to: f32) -> f32 {
        let power = |bin: usize| self.bins.get(bin).map_or(0.0, Complex32::norm_sqr);
        let decibels = |power: f32| 10.0 * power.max(f32::MIN_POSITIVE).log10();
        if to - from >= 1.0 {
            return decibels((from.ceil() as usize..=to as usize).map(power).fold(0.0, f32::max));
        }
        let place = from.midpoint(to);
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| decibels(power((place as usize + step).saturating_sub(1))));
        let t = place.fract();
        // A Catmull-Rom spline, which beside a deep notch would overshoot.
        let level_db = b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)));
        level_db.min(b.max(c) + SCALLOP_DB)
    }
}
