//! Signals to play, and ways to measure what comes back.

use std::f64::consts::TAU;

use fundament_dsp::Layout;
use fundament_dsp::fx::{Engine, Settings};
use num_complex::Complex64;

pub const RATE: f64 = 48_000.0;

/// Settings from words such as `effect=delay delay_time=10`.
pub fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    for (id, value) in text.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        settings.set_text(id, value).unwrap();
    }
    settings
}

pub fn engine(text: &str) -> Engine {
    Engine::new(RATE as f32, Layout::Stereo, &settings(text)).unwrap()
}

/// Both channels' output for the same input in each, with the latency left in.
pub fn play(engine: &mut Engine, input: &[f32]) -> [Vec<f32>; 2] {
    let (mut left, mut right) = (input.to_vec(), input.to_vec());
    engine.process(&mut [&mut left, &mut right]);
    [left, right]
}

/// The output of a mono engine, lined up with the input.
pub fn render_at(rate: f64, text: &str, input: &[f32]) -> Vec<f32> {
    let mut engine = Engine::new(rate as f32, Layout::Mono, &settings(text)).unwrap();
    let mut samples = [input, &vec![0.0; engine.latency_frames()]].concat();
    engine.process(&mut [&mut samples]);
    samples.split_off(engine.latency_frames())
}

pub fn render(text: &str, input: &[f32]) -> Vec<f32> {
    render_at(RATE, text, input)
}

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
