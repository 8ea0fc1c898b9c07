//! Signals to play, and ways to measure what comes back.

use std::f64::consts::TAU;

use fundament_dsp::filter::{Cascade, Section};
use num_complex::Complex64;

pub const RATE: f64 = 48_000.0;

pub fn at(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

pub fn signal_at(rate: f64, seconds: f64, mut value: impl FnMut(f64) -> f64) -> Vec<f32> {
    (0..(seconds * rate).round() as usize).map(|frame| value(frame as f64 / rate) as f32).collect()
}

pub fn signal(seconds: f64, value: impl FnMut(f64) -> f64) -> Vec<f32> {
    signal_at(RATE, seconds, value)
}

pub fn sin(hz: f64, time_s: f64) -> f64 {
    (TAU * hz * time_s).sin()
}

pub fn sine(hz: f64, amplitude: f64, seconds: f64) -> Vec<f32> {
    signal(seconds, |time| amplitude * sin(hz, time))
}

pub fn impulse(height: f64, seconds: f64) -> Vec<f32> {
    signal(seconds, |time| if time == 0.0 { height } else { 0.0 })
}

/// White noise that peaks at 0.25.
pub fn noise(seconds: f64) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(7);
    signal(seconds, |_| (rng.f64() - 0.5) / 2.0)
}

pub fn db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

pub fn peak(samples: &[f32]) -> f64 {
    assert!(samples.iter().all(|sample| sample.is_finite()));
    samples.iter().fold(0.0, |peak, sample| f64::from(sample.abs()).max(peak))
}

pub fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|sample| f64::from(*sample).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

pub fn sum(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

pub fn worst_difference(a: &[f32], b: &[f32]) -> f64 {
    assert_eq!(a.len(), b.len());
    peak(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}

/// The Fourier transform at one frequency, with each sample weighted by its position from 0 to 1.
fn transform(samples: &[f32], cycles_per_frame: f64, weight: impl Fn(f64) -> f64) -> Complex64 {
    let term = |(frame, sample): (usize, &f32)| {
        let size = f64::from(*sample) * weight(frame as f64 / samples.len() as f64);
        Complex64::from_polar(size, -TAU * cycles_per_frame * frame as f64)
    };
    samples.iter().enumerate().map(term).sum()
}

/// The gain and phase of an impulse response.
pub fn response(samples: &[f32], hz: f64) -> Complex64 {
    transform(samples, hz / RATE, |_| 1.0)
}

/// The amplitude and phase of one steady tone among others.
pub fn tone_at(rate: f64, samples: &[f32], hz: f64) -> Complex64 {
    transform(samples, hz / rate, |position| 1.0 - (TAU * position).cos()) * 2.0 / samples.len() as f64
}

pub fn amplitude(samples: &[f32], hz: f64) -> f64 {
    tone_at(RATE, samples, hz).norm()
}

/// How far the tone near `hz` lies from it, from how its phase drifts in a twentieth of a second.
pub fn cents_from(rate: f64, samples: &[f32], hz: f64) -> f64 {
    let lag = (rate / 20.0) as usize;
    let [early, late] = [&samples[..samples.len() - lag], &samples[lag..]].map(|part| tone_at(rate, part, hz));
    let drift = late / early * Complex64::cis(-TAU * hz * lag as f64 / rate);
    1200.0 * (1.0 + drift.arg() * rate / (TAU * lag as f64 * hz)).log2()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((actual - expected).abs() <= tolerance, "{what:?}: {actual} is not within {tolerance} of {expected}");
}

/// A synthesised kick at this time after its start: a falling sine with a sharp attack.
pub fn kick(time_s: f64) -> f64 {
    if time_s < 0.0 {
        return 0.0;
    }
    let cycles = 48.0 * time_s + 2.5 * (1.0 - (-time_s / 0.025).exp());
    (time_s / 0.001).min(1.0) * (-time_s / 0.07).exp() * (TAU * cycles).sin()
}

/// A sum of sines, each in hertz and amplitude.
pub fn tones(parts: &[(f64, f64)], seconds: f64) -> Vec<f32> {
    signal(seconds, |time| parts.iter().map(|(hz, amplitude)| amplitude * sin(*hz, time)).sum())
}

/// The amplitude of one sine with the power of these harmonics of a note.
pub fn harmonics(samples: &[f32], hz: f64, orders: std::ops::RangeInclusive<u32>) -> f64 {
    orders.map(|order| amplitude(samples, f64::from(order) * hz).powi(2)).sum::<f64>().sqrt()
}

/// The power on none of the lines that `is_line` picks, in decibels against the power on them.
///
/// Every line has to lie on a whole number of cycles in the samples.
pub fn off_lines_db(samples: &[f32], is_line: impl Fn(f64) -> bool) -> f64 {
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut spectrum = fft.make_output_vec();
    fft.process(&mut samples.iter().copied().map(f64::from).collect::<Vec<_>>(), &mut spectrum).unwrap();
    let mut powers = [0.0; 2];
    for (bin, value) in spectrum.iter().enumerate().skip(1) {
        powers[usize::from(is_line(bin as f64 * RATE / samples.len() as f64))] += value.norm_sqr();
    }
    10.0 * (powers[0] / powers[1]).log10()
}

pub fn is_multiple(hz: f64, of_hz: f64) -> bool {
    ((hz / of_hz).round() * of_hz - hz).abs() < 0.01
}

pub fn filtered<const N: usize>(sections: [Section; N], rate: f64, samples: &[f32]) -> Vec<f32> {
    let mut samples = samples.to_vec();
    Cascade::new(sections, rate).process_block(&mut samples);
    samples
}

pub fn correlation(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>() / (rms(a) * rms(b) * a.len() as f64)
}
