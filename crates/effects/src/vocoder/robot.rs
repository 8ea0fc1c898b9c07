//! `robot`: grains with every phase set to zero, repeated at one pitch.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};
use realfft::RealFftPlanner;

use super::transform::Transform;
use crate::frame::Frame;
use crate::processor::Processor;
use fundament_params::ParamId;
use fundament_params::fx::{Id, Settings};
use fundament_signal::clock::Clock;
use fundament_signal::glide::{Glide, Glides};
use fundament_signal::history::History;
use fundament_signal::stream::Layout;

/// A grain's length in periods: the fewest at which the squared windows sum to a constant.
const PERIODS: f64 = 3.0;
/// That sum.
const SQUARED_WINDOW_SUM: f64 = 0.375 * PERIODS;

/// A grain's length at one end of the pitch range (0 or 1), with room for its fractional position.
fn grain_frames(end: f32, sample_rate_hz: f32) -> usize {
    2 * (PERIODS as f32 / 2.0 * sample_rate_hz / Id::RobotFreq.param().denormalize(end)).ceil() as usize + 4
}

/// The longest grain, so that the latency is the same at every pitch.
pub(crate) fn latency_frames(sample_rate_hz: f32) -> usize {
    grain_frames(0.0, sample_rate_hz)
}

struct Channel {
    input: History,
    /// A ring of the output to come.
    output: Box<[f32]>,
}

pub(crate) struct Robot {
    latency_frames: usize,
    /// One for each power of two that a grain can need, smallest first.
    transforms: Box<[Transform]>,
    window: Box<[f32]>,
    spectrum: Box<[Complex32]>,
    /// The phases that move a grain from time zero to its window's centre.
    centring: Box<[Complex32]>,
    channels: Box<[Channel]>,
    /// Where the present frame is in the output rings.
    now: usize,
    pitch_hz: Glides<1>,
    /// How much of a period has passed since the last grain.
    cycles: f64,
}

impl Robot {
    pub fn new(sample_rate_hz: f32, layout: Layout) -> Self {
        let [longest, shortest] = [0.0, 1.0].map(|end| grain_frames(end, sample_rate_hz));
        let [largest, smallest] = [longest, shortest].map(usize::next_power_of_two);
        let mut planner = RealFftPlanner::new();
        let channel = |_| Channel { input: History::new(longest + 1), output: vec![0.0; longest].into() };
        Self {
            latency_frames: longest,
            transforms: (smallest.ilog2()..=largest.ilog2())
                .map(|bits| Transform::new(1 << bits, &mut planner))
                .collect(),
            window: vec![0.0; longest].into(),
            spectrum: vec![Complex32::ZERO; largest / 2 + 1].into(),
            centring: vec![Complex32::ZERO; largest / 2 + 1].into(),
            channels: (0..layout.channels()).map(channel).collect(),
            now: 0,
            pitch_hz: Glides::like(Glide::new(0.0, sample_rate_hz)),
            cycles: 0.0,
        }
    }

    /// Adds the grain that fell due `late_frames` (under 1) ago. Its centre is half the latency on from then, and it is
    /// made of the input half the latency back.
    fn add_grain(&mut self, period_frames: f64, late_frames: f64) {
        let width = PERIODS * period_frames;
        let half = ((width / 2.0) as usize + 2).min(self.latency_frames / 2);
        let (length, centre, lead) = (2 * half, half as f64 - late_frames, self.latency_frames / 2 - half);
        let Some(transform) = self.transforms.iter_mut().find(|transform| transform.size() >= length) else { return };
        let (size, bins) = (transform.size() as f64, transform.bins());

        let window = &mut self.window[..length];
        for (at, (weight, phasor)) in window.iter_mut().zip(phasors(-TAU * centre / width, TAU / width)).enumerate() {
            *weight = if (at as f64 - centre).abs() < width / 2.0 { 0.5 + 0.5 * phasor.re } else { 0.0 };
        }
        let scale = (1.0 / (size * SQUARED_WINDOW_SUM)) as f32;
        for (rotation, phasor) in self.centring[..bins].iter_mut().zip(phasors(0.0, -TAU * centre / size)) {
            *rotation = phasor * scale;
        }

        for channel in &mut self.channels {
            let spectrum = &mut self.spectrum[..bins];
            transform.analyze(channel.input.span(length, lead + 1), window, spectrum);
            spectrum.iter_mut().zip(&self.centring).for_each(|(bin, rotation)| *bin = rotation * bin.norm_sqr().sqrt());
            let grain = transform.synthesize(spectrum);
            // Whatever lies under the pitch would pile up as DC, so each grain is made to sum to zero.
            let offset = grain.iter().zip(&*window).map(|(sample, weight)| sample * weight).sum::<f32>()
                / (0.375 * width) as f32;
            let (wrapped, first) = channel.output.split_at_mut((self.now + lead) % self.latency_frames);
            let mut samples = grain.iter().zip(&*window).map(|(sample, weight)| (sample - offset * weight) * weight);
            for part in [first, wrapped] {
                part.iter_mut().zip(&mut samples).for_each(|(sum, sample)| *sum += sample);
            }
        }
    }
}

/// Points on the unit circle at even steps.
fn phasors(start_radians: f64, step_radians: f64) -> impl Iterator<Item = Complex32> {
    let step = Complex64::cis(step_radians);
    std::iter::successors(Some(Complex64::cis(start_radians)), move |phasor| Some(phasor * step))
        .map(|phasor| Complex32::new(phasor.re as f32, phasor.im as f32))
}

impl Processor for Robot {
    fn aim(&mut self, settings: &Settings, _: &Clock) {
        self.pitch_hz.aim([settings[Id::RobotFreq]]);
    }

    fn restart(&mut self, _: &Clock) {
        for channel in &mut self.channels {
            channel.input.reset();
            channel.output.fill(0.0);
        }
        self.pitch_hz.settle();
        (self.now, self.cycles) = (0, 0.0);
    }

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame {
        self.channels.iter_mut().zip(input).for_each(|(channel, sample)| channel.input.push(sample));
        self.pitch_hz.advance();
        let cycles_per_frame = f64::from(self.pitch_hz.values()[0]) / clock.sample_rate_hz;
        self.cycles += cycles_per_frame;
        if self.cycles >= 1.0 {
            self.cycles -= 1.0;
            self.add_grain(cycles_per_frame.recip(), self.cycles / cycles_per_frame);
        }
        let output = [0, self.channels.len() - 1].map(|side| self.channels[side].output[self.now]);
        self.channels.iter_mut().for_each(|channel| channel.output[self.now] = 0.0);
        self.now = if self.now + 1 == self.latency_frames { 0 } else { self.now + 1 };
        output
    }

    fn tail_s(&self, _: &Settings, clock: &Clock) -> f32 {
        (self.latency_frames as f64 / clock.sample_rate_hz) as f32
    }
}
