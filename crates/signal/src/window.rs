//! Kaiser's window, and the low-pass filters that are made with it.

use std::f64::consts::PI;

/// The window at a position from −1 to 1. A larger `beta` gives lower side lobes and a wider main lobe.
pub fn kaiser(position: f64, beta: f64) -> f64 {
    if position.abs() > 1.0 { 0.0 } else { bessel_i0(beta * (1.0 - position * position).sqrt()) / bessel_i0(beta) }
}

/// `sin(πx) / πx`.
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The `2·reach + 1` taps of a linear-phase low-pass with unity gain, to go with a rate `ratio` times lower.
pub fn low_pass_taps(ratio: usize, reach: usize, beta: f64) -> Vec<f32> {
    let offsets = (0..=2 * reach).map(|tap| tap as f64 - reach as f64);
    let taps: Vec<f64> = offsets.map(|at| sinc(at / ratio as f64) * kaiser(at / reach as f64, beta)).collect();
    let sum: f64 = taps.iter().sum();
    // The sinc's zeros come out as rounding dust, which would breed subnormals.
    taps.iter().map(|tap| if tap.abs() < 1e-12 { 0.0 } else { (tap / sum) as f32 }).collect()
}

fn bessel_i0(x: f64) -> f64 {
    let ratios = (1..40).map(|k| (x / f64::from(2 * k)).powi(2));
    ratios.fold((1.0, 1.0), |(sum, term), ratio| (sum + term * ratio, term * ratio)).0
}
