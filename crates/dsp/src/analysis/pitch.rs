//! The pitch of the bass: at this moment, and the one that carries a whole file.

use std::collections::BTreeMap;
use std::f32::consts::PI;
use std::ops::RangeInclusive;
use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::{finite, frame_count};
use crate::engine::{UnsupportedRate, check_rate};
use crate::filter::{BUTTERWORTH_6_Q, BUTTERWORTH_Q, Cascade, Section};
use crate::history::History;
use crate::units::{db_to_gain, frames};

/// Where a bass note can lie.
const NOTES_HZ: RangeInclusive<f32> = 18.0..=400.0;
const RUMBLE_HZ: f64 = 8.0;
const ANTI_ALIAS_HZ: f64 = 500.0;
const MIN_INNER_RATE_HZ: f32 = 2000.0;
/// Five cycles of the lowest note, yet short enough to follow a bass line.
const WINDOW_S: f32 = 0.256;
const HOPS_PER_WINDOW: usize = 8;
/// Several times the window, so that a parabola through three bins finds a peak within a cent.
const FFT_SIZE: usize = 4096;

const QUIETEST_NOTE_DBFS: f32 = -80.0;
/// A partial further than this under the whole signal's peak is spill from a sound that is no bass.
const MAX_UNDER_PEAK_DB: f32 = 40.0;
/// The highest bin of noise stands about 9 dB over the median.
const MIN_OVER_MEDIAN_DB: f32 = 15.0;
/// A fundamental can be this much weaker than the strongest of its harmonics.
const MAX_UNDER_HARMONIC_DB: f32 = 18.0;
const HIGHEST_STRONG_HARMONIC: f32 = 6.0;
/// The weak fundamental of a detuned bass wanders by most of a bin, while its strong harmonics hold the pitch.
const FUNDAMENTAL_STRAY_HZ: f32 = 3.0;

/// Readings this far to either side count as the same note.
const SAME_NOTE_CENTS: i32 = 25;

/// Finds the bass note, in the mean of the channels.
#[derive(Clone)]
pub struct NoteFinder {
    band: Cascade<4>,
    decimation: usize,
    inner_rate_hz: f32,
    frames_into_hop: usize,
    recent: History,
    /// The full-range peak of each hop in the window.
    hop_peaks: [f32; HOPS_PER_WINDOW],
    /// A Hann window, scaled so that a sine's bin reads its amplitude.
    window: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
    current_hz: Option<f32>,
    /// The readings so far, by whole cents above 1 Hz.
    votes: BTreeMap<i32, Votes>,
}

#[derive(Clone, Copy)]
struct Partial {
    hz: f32,
    amplitude: f32,
}

#[derive(Clone, Copy, Default)]
struct Votes {
    weight: f64,
    weighted_hz: f64,
}

impl NoteFinder {
    /// A finder that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        let decimation = (sample_rate_hz / MIN_INNER_RATE_HZ) as usize;
        let inner_rate_hz = sample_rate_hz / decimation as f32;
        let length = frames(WINDOW_S, inner_rate_hz).next_multiple_of(HOPS_PER_WINDOW);
        let hann = |index: usize| (PI * (index as f32 + 0.5) / length as f32).sin().powi(2);
        let [first, second, third] = BUTTERWORTH_6_Q.map(|q| Section::low_pass(ANTI_ALIAS_HZ, q));
        let sections = [first, second, third, Section::high_pass(RUMBLE_HZ, BUTTERWORTH_Q)];
        Ok(Self {
            band: Cascade::new(sections, sample_rate_hz.into()),
            decimation,
            inner_rate_hz,
            frames_into_hop: 0,
            recent: History::new(length),
            hop_peaks: [0.0; HOPS_PER_WINDOW],
            window: (0..length).map(|index| 4.0 * hann(index) / length as f32).collect(),
            fft: RealFftPlanner::new().plan_fft_forward(FFT_SIZE),
            current_hz: None,
            votes: BTreeMap::new(),
        })
    }

    /// Hears a block.
    pub fn add(&mut self, channels: &[&[f32]]) {
        for frame in 0..frame_count(channels) {
            self.push(finite(channels.iter().map(|channel| channel[frame]).sum::<f32>() / channels.len() as f32));
        }
    }

    /// The pitch of the last quarter of a second, unless that was silence, noise or no bass.
    pub fn current_hz(&self) -> Option<f32> {
        self.current_hz
    }

    /// The pitch that has sounded most so far, by level and length. For a kick, that is where its sweep settles.
    pub fn main_hz(&self) -> Option<f32> {
        // The last moments have not yet passed the middle of the window, and a short hit has no others.
        let mut finished = self.clone();
        (0..self.window.len() * self.decimation).for_each(|_| finished.push(0.0));
        let near = |cents: i32| finished.votes.range(cents - SAME_NOTE_CENTS..=cents + SAME_NOTE_CENTS);
        let weights = finished.votes.keys().map(|cents| (*cents, near(*cents).map(|(_, votes)| votes.weight).sum()));
        let (winner, total) = weights.max_by(|a: &(i32, f64), b| a.1.total_cmp(&b.1))?;
        // The median, because a window that holds a note's start or end reads a little off.
        let mut passed = 0.0;
        let (_, median) = near(winner).find(|(_, votes)| {
            passed += votes.weight;
            passed >= total / 2.0
        })?;
        Some((median.weighted_hz / median.weight) as f32)
    }

    fn push(&mut self, sample: f32) {
        let low = self.band.process(sample.into());
        self.hop_peaks[0] = self.hop_peaks[0].max(sample.abs());
        self.frames_into_hop += 1;
        if self.frames_into_hop.is_multiple_of(self.decimation) {
            self.recent.push(low as f32);
        }
        if self.frames_into_hop == self.window.len() / HOPS_PER_WINDOW * self.decimation {
            self.end_hop();
        }
    }

    fn end_hop(&mut self) {
        let note = self.fundamental(&self.spectrum());
        self.current_hz = note.map(|note| note.hz);
        if let Some(Partial { hz, amplitude }) = note {
            let votes = self.votes.entry((1200.0 * hz.log2()).round() as i32).or_default();
            votes.weight += f64::from(amplitude);
            votes.weighted_hz += f64::from(amplitude) * f64::from(hz);
        }
        self.frames_into_hop = 0;
        self.hop_peaks.rotate_right(1);
        self.hop_peaks[0] = 0.0;
    }

    /// The amplitude of each bin, up to just past the highest note.
    fn spectrum(&self) -> Vec<f32> {
        let recent = self.recent.span(self.window.len(), 0);
        let mut padded: Vec<f32> = recent.iter().zip(&self.window).map(|(sample, weight)| sample * weight).collect();
        padded.resize(FFT_SIZE, 0.0);
        let mut bins = vec![Complex32::ZERO; FFT_SIZE / 2 + 1];
        self.fft.process(&mut padded, &mut bins).expect("the buffers have the planned size");
        bins[..self.bin(*NOTES_HZ.end()) + 2].iter().map(|bin| bin.norm_sqr().sqrt()).collect()
    }

    /// The strongest partial, at the pitch of the lowest strong one whose harmonic it is.
    fn fundamental(&self, spectrum: &[f32]) -> Option<Partial> {
        let lowest_bin = self.bin(*NOTES_HZ.start());
        let partials = || (lowest_bin..spectrum.len() - 1).filter_map(|bin| self.partial_at(spectrum, bin));
        let strongest = partials().max_by(|a, b| a.amplitude.total_cmp(&b.amplitude))?;

        let mut band = spectrum[lowest_bin..].to_vec();
        let middle = band.len() / 2;
        let noise = *band.select_nth_unstable_by(middle, f32::total_cmp).1 * db_to_gain(MIN_OVER_MEDIAN_DB);
        let spill = self.hop_peaks.into_iter().fold(0.0, f32::max) * db_to_gain(-MAX_UNDER_PEAK_DB);
        if strongest.amplitude < noise.max(spill).max(db_to_gain(QUIETEST_NOTE_DBFS)) {
            return None;
        }
        let weakest = noise.max(strongest.amplitude * db_to_gain(-MAX_UNDER_HARMONIC_DB));
        let hz = partials().filter(|partial| partial.amplitude >= weakest).find_map(|partial| {
            let harmonic = (strongest.hz / partial.hz).round();
            let hz = strongest.hz / harmonic;
            (harmonic <= HIGHEST_STRONG_HARMONIC && (partial.hz - hz).abs() < FUNDAMENTAL_STRAY_HZ).then_some(hz)
        })?;
        Some(Partial { hz, ..strongest })
    }

    fn partial_at(&self, spectrum: &[f32], bin: usize) -> Option<Partial> {
        let [below, amplitude, above] = [spectrum[bin - 1], spectrum[bin], spectrum[bin + 1]];
        let offset = 0.5 * (above - below) / (2.0 * amplitude - below - above);
        let hz = (bin as f32 + offset) * self.inner_rate_hz / FFT_SIZE as f32;
        (amplitude > below && amplitude >= above && hz.is_finite()).then_some(Partial { hz, amplitude })
    }

    fn bin(&self, hz: f32) -> usize {
        (hz / self.inner_rate_hz * FFT_SIZE as f32) as usize
    }
}
