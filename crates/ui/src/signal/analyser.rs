//! Spectra on a logarithmic axis, scaled so that a sine reads its own peak level.

use fundament_display::{Periodogram, Window};

use super::recorder::Recorder;
use crate::axes::Axes;

const WINDOW_S: f32 = Periodogram::WINDOW_S;
/// Brings the bins close enough together for a spline to join them.
const PADDING: usize = 2;
/// With the window padded to twice its length, the top of a peak is at most this far above the nearest bin.
const SCALLOP_DB: f32 = 0.25;
/// About one for each point across the plot of a window at its usual size.
const POINTS: usize = 900;
/// Slow enough that a short hit can be read, and a full-scale peak is gone in under two seconds.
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
        let point = |hz: f32| (self.axes.fraction(hz).clamp(0.0, 1.0) * (POINTS - 1) as f32).round() as usize;
        self.levels_db[point(hz / QUARTER_TONE)..=point(hz * QUARTER_TONE)].iter().copied().fold(f32::MIN, f32::max)
    }

    /// Whether any of it is on the plot.
    pub fn is_visible(&self) -> bool {
        self.levels_db.iter().any(|level_db| *level_db > self.axes.bottom_db)
    }
}

/// Works out the spectra of recorders that share one rate.
pub struct Analyser {
    periodogram: Periodogram,
    /// Where each point's stretch of the axis starts, in bins, and where the last one ends.
    edges: Vec<f32>,
}

impl Analyser {
    /// How much of the past a recorder must keep.
    pub const WINDOW_S: f32 = WINDOW_S;

    /// An analyser for recorders like this one.
    pub fn new(axes: Axes, recorder: &Recorder) -> Self {
        let periodogram = Periodogram::new(Window::Nuttall, recorder.latest(WINDOW_S).len(), PADDING);
        let bin_hz = periodogram.bin_hz(recorder.rate_hz());
        let edge = |point: usize| axes.hz((point as f32 - 0.5) / (POINTS - 1) as f32) / bin_hz;
        Self { periodogram, edges: (0..=POINTS).map(edge).collect() }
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
        self.periodogram.transform(recorder.latest(WINDOW_S));
        for (level_db, &[from, to]) in spectrum.levels_db.iter_mut().zip(self.edges.array_windows()) {
            *level_db = level_db.max(self.level_db(from, to));
        }
    }

    /// The level over a stretch of bins: the highest if there are several, or else a curve through those nearby.
    fn level_db(&self, from: f32, to: f32) -> f32 {
        let power = |bin: usize| self.periodogram.power(bin);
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
