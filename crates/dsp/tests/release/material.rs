//! Clean notes and kicks. The record was made with these, so one may be added but none changed.

use std::f64::consts::TAU;

pub const RATE_HZ: f64 = 48_000.0;
/// Long enough for every sound and what rings on after it.
pub const FRAMES: usize = 1 << 16;

const START_S: f64 = 0.05;
const LENGTH_S: f64 = 0.9;
const RELEASE_S: f64 = 0.03;
/// The sides differ, so that `source` and `mono_below` have something to do.
const SIDE_GAINS: [f64; 2] = [0.5, 0.25];

/// The left and the right channel of the sound with this name.
pub fn stereo(name: &str) -> [Vec<f32>; 2] {
    let sound: fn(f64) -> f64 = match name {
        "sine-41" => |age_s| sine(41.2, age_s),
        "sine-62" => |age_s| sine(61.7, age_s),
        "sine-98" => |age_s| sine(98.0, age_s),
        "pluck" => pluck,
        "saw" => saw,
        "808" => |age_s| drum(age_s, [75.0, 49.0], 0.03, 0.6),
        "short-kick" => short_kick,
        "long-kick" => |age_s| drum(age_s, [130.0, 52.0], 0.04, 0.2),
        _ => panic!("there is no sound called {name}"),
    };
    let gated = |age_s: f64| if age_s < 0.0 { 0.0 } else { sound(age_s) * ramp(LENGTH_S - age_s, RELEASE_S) };
    let mono: Vec<f64> = ages_s().map(gated).collect();
    SIDE_GAINS.map(|gain| mono.iter().map(|sample| (sample * gain) as f32).collect())
}

/// Four short kicks a second.
pub fn sidechain() -> Vec<f32> {
    ages_s().map(|age_s| (0.5 * short_kick(age_s.max(0.0) % 0.25)) as f32).collect()
}

fn ages_s() -> impl Iterator<Item = f64> {
    (0..FRAMES).map(|frame| frame as f64 / RATE_HZ - START_S)
}

fn ramp(age_s: f64, length_s: f64) -> f64 {
    ((age_s / length_s).clamp(0.0, 1.0) * TAU / 4.0).sin().powi(2)
}

fn sine(hz: f64, age_s: f64) -> f64 {
    ramp(age_s, 0.01) * (TAU * hz * age_s).sin()
}

/// D2, whose fundamental leads and outlasts its overtones.
fn pluck(age_s: f64) -> f64 {
    let partial =
        |(order, level): (f64, f64)| level * (-1.5 * order * age_s).exp() * (TAU * 73.4 * order * age_s).sin();
    ramp(age_s, 0.004) * [(1.0, 0.7), (2.0, 0.3), (3.0, 0.15), (4.0, 0.07)].map(partial).iter().sum::<f64>()
}

/// A1, with 24 partials.
fn saw(age_s: f64) -> f64 {
    (1..=24).map(f64::from).map(|order| 0.55 / order * sine(55.0 * order, age_s)).sum()
}

fn short_kick(age_s: f64) -> f64 {
    drum(age_s, [160.0, 55.0], 0.02, 0.06)
}

/// A sine whose pitch and level both fall exponentially.
fn drum(age_s: f64, [from_hz, to_hz]: [f64; 2], fall_s: f64, decay_s: f64) -> f64 {
    let cycles = to_hz * age_s + (from_hz - to_hz) * fall_s * (1.0 - (-age_s / fall_s).exp());
    ramp(age_s, 0.001) * (-age_s / decay_s).exp() * (TAU * cycles).sin()
}
