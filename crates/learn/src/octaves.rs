//! How far a sound's tone has changed: the largest rise of any octave.

use std::f32::consts::PI;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::measure::power_db;
use fundament_signal::units::frames;

/// An octave starts at every third of one, from 44 Hz up to where the highest harmonics end.
const LOWEST_HZ: f32 = 44.2;
const THIRDS: usize = 21;
/// Long enough to tell the lowest thirds apart.
const WINDOW_S: f32 = 0.15;
/// An octave with less than this fraction of the power, −30 dB, is too faint to be heard as the sound's tone.
const FAINT_FRACTION: f64 = 1e-3;

/// The energy in each third of an octave.
#[derive(Clone, Copy, Default)]
pub(super) struct Tone([f64; THIRDS]);

impl Tone {
    /// The most that any octave has gained on an earlier tone.
    pub fn rise_db(&self, before: &Self) -> f32 {
        let faint = FAINT_FRACTION * before.0.iter().sum::<f64>();
        let rise_db = |(after, before): (&[f64], &[f64])| {
            power_db(after.iter().sum()) - power_db(before.iter().sum::<f64>().max(faint))
        };
        self.0.windows(3).zip(before.0.windows(3)).map(rise_db).fold(f32::MIN, f32::max)
    }
}

/// Sums the spectra of windows that overlap by half.
pub(super) struct ToneMeter {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// The third that each bin lies in.
    thirds: Vec<Option<usize>>,
    waiting: [Vec<f32>; 2],
    tone: Tone,
}

impl ToneMeter {
    pub fn new(sample_rate_hz: f32) -> Self {
        let size = frames(WINDOW_S, sample_rate_hz).next_power_of_two();
        let third = |bin: usize| 3.0 * (bin as f32 * sample_rate_hz / size as f32 / LOWEST_HZ).log2();
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(size),
            window: (0..size).map(|index| (PI * index as f32 / size as f32).sin()).collect(),
            thirds: (0..size / 2)
                .map(third)
                .map(|third| (0.0..THIRDS as f32).contains(&third).then_some(third as usize))
                .collect(),
            waiting: [(); 2].map(|()| vec![0.0; size / 2]),
            tone: Tone::default(),
        }
    }

    pub fn add(&mut self, channels: [&[f32]; 2]) {
        for (waiting, channel) in self.waiting.iter_mut().zip(channels) {
            waiting.extend_from_slice(channel);
            while waiting.len() >= self.window.len() {
                let mut windowed: Vec<f32> =
                    waiting.iter().zip(&self.window).map(|(sample, weight)| sample * weight).collect();
                let mut spectrum = self.fft.make_output_vec();
                self.fft.process(&mut windowed, &mut spectrum).expect("the buffers fit the plan");
                for (bin, third) in spectrum.iter().zip(&self.thirds) {
                    third.inspect(|third| self.tone.0[*third] += f64::from(bin.norm_sqr()));
                }
                waiting.drain(..self.window.len() / 2);
            }
        }
    }

    pub fn finish(mut self) -> Tone {
        let silence = vec![0.0; self.window.len()];
        self.add([&silence; 2]);
        self.tone
    }
}
