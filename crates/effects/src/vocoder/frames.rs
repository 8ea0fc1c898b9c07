//! The vocoder proper: it lays frames of the input down at even steps, wherever they were taken from.
//!
//! Each frame's spectrum is cut at its valleys, and all the bins of a peak, in both channels, are rotated by one angle:
//! the one that best continues the frame before. That locks their phases, so a partial keeps its level and its place
//! in the stereo image. Around an onset, frames are taken at the step at which they are laid down, and peaks that the
//! onset brings are not rotated at all, so the attack is a plain copy while held notes carry on beneath it.

use fearless_simd::{Level, dispatch};
use num_complex::Complex32;
use realfft::RealFftPlanner;

use super::onsets::OnsetDetector;
use super::transform::{Transform, hann};
use crate::frame::Frame;
use fundament_signal::history::History;
use fundament_signal::stream::Layout;

/// The length that a frame is analysed over: enough to part the harmonics of a five-string bass's lowest note.
const ANALYSIS_S: f32 = 5120.0 / 48_000.0;
/// The step between frames.
const HOP_S: f32 = 0.016;
/// Only the middle of a frame is laid down, this many steps long, which keeps the blur in time short.
const OVERLAP: usize = 3;
/// A peak belongs to an onset once it has this many times the power that its bins had before.
const NEW_PEAK_POWER: f32 = 3.0;
/// How many of the latest onsets are remembered: as many as can lie within the input that is kept.
const ONSETS: usize = 16;
/// How many bins of a peak are filled in at a time.
const FILL_BINS: usize = 8;
/// The position of an onset that never was.
const LONG_AGO: i64 = i64::MIN / 4;

/// The vocoder's lengths at one sample rate, in frames. All are even.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub analysis: usize,
    pub synthesis: usize,
    pub hop: usize,
}

impl Lengths {
    pub fn new(sample_rate_hz: f32) -> Self {
        let wanted = (ANALYSIS_S * sample_rate_hz).round() as usize;
        // Sizes with small factors transform fastest.
        let step = wanted.next_power_of_two() / 32;
        let sizes = [16, 18, 20, 24, 27, 30, 32].map(|steps| steps * step);
        let analysis = sizes.into_iter().min_by_key(|size| size.abs_diff(wanted)).unwrap_or(wanted);
        let hop = 2 * (HOP_S * sample_rate_hz / 2.0).round() as usize;
        Self { analysis, synthesis: OVERLAP * hop, hop }
    }

    /// How far beyond a frame's nominal centre the input must have arrived, at any ratio from ½ to 2.
    pub fn look_ahead(self) -> usize {
        (self.analysis + self.synthesis) / 2
    }
}

struct Channel {
    input: History,
    /// The frame being made.
    present: Box<[Complex32]>,
    /// The input one step before it.
    earlier: Box<[Complex32]>,
    /// The last frame, as it was laid down.
    laid: Box<[Complex32]>,
    /// The last two frames as they were taken, newest first.
    taken: [Box<[Complex32]>; 2],
    output: Box<[f32]>,
}

pub(super) struct Vocoder {
    simd: Level,
    lengths: Lengths,
    transform: Transform,
    analysis_window: Box<[f32]>,
    synthesis_window: Box<[f32]>,
    channels: Box<[Channel]>,
    /// How many frames of input have arrived, and how many of them are kept.
    heard: i64,
    kept: usize,
    detector: OnsetDetector,
    idle_detector: OnsetDetector,
    /// The positions of the latest onsets, oldest first.
    onsets: [i64; ONSETS],
    /// The power in each bin of the frame being made.
    power: Box<[f32]>,
    /// The same, just before the onset at `measured_onset`.
    power_before: Box<[f32]>,
    measured_onset: i64,
    /// Where the last two frames were taken from.
    taken_centres: [i64; 2],
    /// As [`find_corners`] leaves them.
    corners: Box<[usize]>,
    /// What each bin of the frame is multiplied by.
    rotations: Box<[Complex32]>,
}

impl Vocoder {
    /// `margin` frames of finished output are kept ahead of each new frame.
    pub fn new(sample_rate_hz: f32, layout: Layout, margin: usize) -> Self {
        let lengths @ Lengths { analysis, synthesis, .. } = Lengths::new(sample_rate_hz);
        let transform = Transform::new(analysis, &mut RealFftPlanner::new());
        let window = |length: usize, at: usize| hann(at as f64 / length as f64);
        let analysis_window: Box<[f32]> = (0..analysis).map(|at| window(analysis, at) as f32).collect();
        // The two windows multiply to a short Hann window, whose overlaps sum to a constant.
        let scale = 2.0 / (OVERLAP * analysis) as f64;
        let middle = |at: usize| window(analysis, at + (analysis - synthesis) / 2);
        let synthesis_window = (0..synthesis).map(|at| (scale * window(synthesis, at) / middle(at)) as f32).collect();
        let (bins, kept) = (transform.bins(), 2 * analysis + 3 * synthesis);
        let spectrum = || vec![Complex32::ZERO; bins].into_boxed_slice();
        let channel = |_| Channel {
            input: History::new(kept),
            present: spectrum(),
            earlier: spectrum(),
            laid: spectrum(),
            taken: [spectrum(), spectrum()],
            output: vec![0.0; margin + synthesis].into(),
        };
        let detector = OnsetDetector::new(sample_rate_hz);
        Self {
            simd: Level::new(),
            lengths,
            transform,
            analysis_window,
            synthesis_window,
            channels: (0..layout.channels()).map(channel).collect(),
            heard: 0,
            kept,
            detector,
            idle_detector: detector,
            onsets: [LONG_AGO; ONSETS],
            power: vec![0.0; bins].into(),
            power_before: vec![0.0; bins].into(),
            measured_onset: LONG_AGO,
            taken_centres: [LONG_AGO; 2],
            corners: vec![0; bins + 1].into(),
            rotations: vec![Complex32::ZERO; bins + FILL_BINS].into(),
        }
    }

    pub fn lengths(&self) -> Lengths {
        self.lengths
    }

    /// How many frames of input have arrived.
    pub fn heard(&self) -> i64 {
        self.heard
    }

    pub fn reset(&mut self) {
        for channel in &mut self.channels {
            channel.input.reset();
            channel.laid.fill(Complex32::ZERO);
            channel.output.fill(0.0);
        }
        (self.heard, self.detector) = (0, self.idle_detector);
        (self.onsets, self.measured_onset, self.taken_centres) = ([LONG_AGO; ONSETS], LONG_AGO, [LONG_AGO; 2]);
    }

    /// Takes the next frame of input.
    #[inline]
    pub fn listen(&mut self, frame: Frame) {
        for (channel, sample) in self.channels.iter_mut().zip(frame) {
            channel.input.push(sample);
        }
        if let Some(age) = self.detector.process(frame) {
            self.onsets.rotate_left(1);
            self.onsets[ONSETS - 1] = self.heard - age as i64;
        }
        self.heard += 1;
    }

    /// A channel's output: the margin, then the step that the last frame finished, then what later frames will add to.
    /// In mono both sides are the one channel.
    #[inline]
    pub fn output(&self, side: usize) -> &[f32] {
        &self.channels[side.min(self.channels.len() - 1)].output
    }

    /// Moves the output on by one step and adds a frame.
    ///
    /// `nominal` is the position in the input that belongs at the frame's centre when time is stretched evenly by
    /// `ratio`. Only the lowest `bandwidth` (0 to 1) of the spectrum is kept.
    pub fn advance(&mut self, nominal: f64, ratio: f64, bandwidth: f64) {
        dispatch!(self.simd, _ => self.add_frame(nominal, ratio, bandwidth));
    }

    /// All that is hot below here is inlined, so that it is compiled once for each instruction set.
    #[inline(always)]
    fn add_frame(&mut self, nominal: f64, ratio: f64, bandwidth: f64) {
        let Lengths { analysis, synthesis, hop } = self.lengths;
        // The bias keeps positions that fall on a half from rounding now up and now down.
        let centre = (self.warp(nominal, ratio) + 0.501).floor() as i64;
        let reach = centre - (synthesis / 2) as i64..centre + (analysis / 2) as i64;
        let onset = self.onsets.into_iter().filter(|onset| reach.contains(onset)).min_by_key(|at| at.abs_diff(centre));
        if let Some(onset) = onset.filter(|onset| *onset != self.measured_onset) {
            self.analyze(onset - (analysis / 2) as i64);
            std::mem::swap(&mut self.power, &mut self.power_before);
            self.measured_onset = onset;
        }
        // Around an onset, at unity and at an octave, the input one step ago has been transformed already.
        match self.taken_centres.iter().position(|&taken| taken == centre - hop as i64) {
            Some(age) => {
                self.channels.iter_mut().for_each(|channel| channel.earlier.copy_from_slice(&channel.taken[age]))
            }
            None => self.transform_input(centre - hop as i64, |channel| &mut channel.earlier),
        }
        self.analyze(centre);
        self.taken_centres = [centre, self.taken_centres[0]];

        let kept_bins = (bandwidth.min(1.0) * self.power.len() as f64) as usize;
        self.choose_rotations(kept_bins, onset.is_some());
        for channel in &mut self.channels {
            channel.taken.swap(0, 1);
            channel.taken[0].copy_from_slice(&channel.present);
            for ((laid, present), rotation) in channel.laid.iter_mut().zip(&mut channel.present).zip(&self.rotations) {
                *present *= rotation;
                *laid = *present;
            }
            let frame = &self.transform.synthesize(&mut channel.present)[(analysis - synthesis) / 2..];
            let length = channel.output.len();
            channel.output.copy_within(hop.., 0);
            channel.output[length - hop..].fill(0.0);
            let weighted = frame.iter().zip(&self.synthesis_window).map(|(sample, weight)| sample * weight);
            channel.output[length - synthesis..].iter_mut().zip(weighted).for_each(|(sum, sample)| *sum += sample);
        }
    }

    /// Where to take a frame from, so that each onset lands on time, once, and at its own speed.
    fn warp(&self, nominal: f64, ratio: f64) -> f64 {
        let half = (self.lengths.synthesis / 2) as f64;
        let distances = self.onsets.map(|onset| nominal - onset as f64);
        let since = distances.into_iter().filter(|distance| *distance >= 0.0).fold(f64::INFINITY, f64::min);
        let until = distances.into_iter().filter(|distance| *distance < 0.0).fold(f64::INFINITY, |a, b| a.min(-b));
        // Within this of an onset, a frame overlaps it in the output.
        let near = half / ratio;
        if since.min(until) <= near {
            return nominal + (ratio - 1.0) * if since <= until { since } else { -until };
        }
        // What the copy gained or lost is made up gradually, and no frame may show the next onset early.
        let catching_up = (1.0 - (since - near) / (2.0 * half)).max(0.0);
        (nominal + (ratio - 1.0) * near * catching_up).min(nominal + until - half)
    }

    /// Fills `present` and `power` with the frame around `centre`.
    #[inline(always)]
    fn analyze(&mut self, centre: i64) {
        self.transform_input(centre, |channel| &mut channel.present);
        self.power.fill(0.0);
        for channel in &self.channels {
            self.power.iter_mut().zip(&channel.present).for_each(|(power, bin)| *power += bin.norm_sqr());
        }
    }

    #[inline(always)]
    fn transform_input(&mut self, centre: i64, spectrum: fn(&mut Channel) -> &mut Box<[Complex32]>) {
        let length = self.lengths.analysis;
        let age = (self.heard - centre - (length / 2) as i64).clamp(0, (self.kept - length) as i64) as usize;
        for channel in &mut self.channels {
            let mut bins = std::mem::take(spectrum(channel));
            self.transform.analyze(channel.input.span(length, age), &self.analysis_window, &mut bins);
            *spectrum(channel) = bins;
        }
    }

    /// Fills `rotations`, with zero beyond `kept_bins`.
    #[inline(always)]
    fn choose_rotations(&mut self, kept_bins: usize, near_onset: bool) {
        let count = find_corners(&self.power[..kept_bins], &mut self.corners);
        let mut start = 0;
        for &[top, valley] in self.corners[..count].as_chunks().0 {
            // The valley's own bin is mostly the skirt of its louder neighbour.
            let is_ours = valley + 1 == kept_bins || self.power[valley - 1] > self.power[valley + 1];
            let end = valley + usize::from(is_ours);
            let total = |power: &[f32]| power[start..end].iter().sum::<f32>();
            let is_new = near_onset && total(&self.power) > NEW_PEAK_POWER * total(&self.power_before);
            let rotation = if is_new { Complex32::ONE } else { self.continuing_rotation(top) };
            // Most peaks are narrow, and a fill of fixed length takes no branch. The next peak mends the overshoot.
            for bin in (start..end).step_by(FILL_BINS) {
                self.rotations[bin..bin + FILL_BINS].fill(rotation);
            }
            start = end;
        }
        self.rotations[kept_bins..].fill(Complex32::ZERO);
    }

    /// The angle from the input one step ago to what was laid down then. It is read at the peak's top, where a louder
    /// neighbour leaks least.
    #[inline]
    fn continuing_rotation(&self, top: usize) -> Complex32 {
        let agreement: Complex32 =
            self.channels.iter().map(|channel| channel.laid[top] * channel.earlier[top].conj()).sum();
        let size = agreement.norm_sqr();
        if size.is_normal() { agreement * size.sqrt().recip() } else { Complex32::ONE }
    }
}

/// Lists each peak's top and then its last bin, and returns how many bins that is. It takes no branches, because in
/// noise they could not be predicted.
fn find_corners(power: &[f32], corners: &mut [usize]) -> usize {
    let (mut count, mut was_rising) = (0, true);
    for (bin, pair) in power.windows(2).enumerate() {
        let is_rising = pair[1] >= pair[0];
        corners[count] = bin;
        count += usize::from(is_rising != was_rising);
        was_rising = is_rising;
    }
    corners[count..count + 2].fill(power.len() - 1);
    count + 1 + usize::from(was_rising)
}
