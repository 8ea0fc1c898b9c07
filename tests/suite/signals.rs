//! Test signals, and comparing audio.

use std::f32::consts::TAU;
use std::fmt::Display;

use fundament_tests::Audio;

fn synthesise(seconds: f32, rate_hz: u32, channels: usize, sample: impl Fn(f32, f32) -> f32) -> Audio {
    let times_s = || (0..(seconds * rate_hz as f32) as usize).map(|frame| frame as f32 / rate_hz as f32);
    (0..channels).map(|channel| times_s().map(|time_s| sample(time_s, channel as f32)).collect()).collect()
}

/// A held A1, under a higher tone that differs between the channels.
pub fn bass(seconds: f32, rate_hz: u32, channels: usize) -> Audio {
    synthesise(seconds, rate_hz, channels, |time_s, channel| {
        0.4 * (TAU * 55.0 * time_s).sin() + 0.05 * (TAU * (660.0 + 220.0 * channel) * time_s).sin()
    })
}

/// A kick every 0.2 s, the first after 0.1 s.
pub fn kicks(seconds: f32, rate_hz: u32, channels: usize) -> Audio {
    synthesise(seconds, rate_hz, channels, |time_s, _| {
        let age_s = time_s % 0.2 - 0.1;
        if age_s < 0.0 { 0.0 } else { 0.8 * (TAU * 70.0 * age_s).sin() * (-age_s / 0.02).exp() }
    })
}

pub fn pulse(frame: usize, frames: usize) -> Audio {
    vec![(0..frames).map(|at| if at == frame { 0.5 } else { 0.0 }).collect(); 2]
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub fn loudest_frame(samples: &[f32]) -> usize {
    let peak = peak(samples);
    samples.iter().position(|sample| sample.abs() == peak).unwrap()
}

pub fn first_difference(a: &Audio, b: &Audio) -> Option<usize> {
    assert_eq!((a.len(), a[0].len()), (b.len(), b[0].len()));
    (0..a[0].len()).find(|frame| a.iter().zip(b).any(|(a, b)| a[*frame] != b[*frame]))
}

/// Equal sample for sample, and not because both are silent.
#[track_caller]
pub fn assert_same(actual: &Audio, expected: &Audio, case: impl Display) {
    if let Some(frame) = first_difference(actual, expected) {
        let at = |audio: &Audio| audio.iter().map(|channel| channel[frame]).collect::<Vec<_>>();
        panic!("{case}: frame {frame} is {:?}, not {:?}", at(actual), at(expected));
    }
    assert!(peak(&expected[0]) > 0.0, "{case}: silent");
}
