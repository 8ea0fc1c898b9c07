//! The Fourier series of each published generator, by which its level, DC and fundamental are set right.

use std::f32::consts::{FRAC_1_PI, PI};

use crate::generators::Shape;
use crate::params::Generator;

/// The multiplier's highest harmonic.
pub(super) const TOP_ORDER: usize = 12;

/// What a generator makes of a sine of amplitude 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Series {
    pub dc: f32,
    /// In phase with the sine.
    pub fundamental: f32,
    /// The amplitude of one sine with the power of all the rest.
    pub harmonics: f32,
}

impl Series {
    /// `Σ 1/(πk)²` over the odd harmonics and `Σ (k/(π(k²−1)))²` over the even ones come to `3/16 − 1/π²`.
    pub fn of_ramp() -> Self {
        Self { dc: 0.5, fundamental: -FRAC_1_PI, harmonics: (3.0 / 16.0 - FRAC_1_PI * FRAC_1_PI).sqrt() }
    }

    fn of_shape(shape: Shape) -> Self {
        const POINTS: usize = 256;
        let cosines = (0..POINTS).map(|point| f64::from((PI * (point as f32 + 0.5) / POINTS as f32).cos()));
        let sums = cosines.fold([0.0; 3], |[dc, fundamental, power], input| {
            let output = shape.at(input);
            [dc + output, fundamental + 2.0 * output * input, power + 2.0 * output * output]
        });
        let [dc, fundamental, power] = sums.map(|sum| sum / POINTS as f64);
        let harmonics = (power - 2.0 * dc * dc - fundamental * fundamental).sqrt();
        Self { dc: dc as f32, fundamental: fundamental as f32, harmonics: harmonics as f32 }
    }

    /// The multiplier's harmonics fall as `1/k` before their trims.
    pub fn of_multiplier() -> Self {
        let power: f32 = (2..=TOP_ORDER).map(|order| (order as f32).powi(-2)).sum();
        Self { dc: 0.0, fundamental: 0.0, harmonics: power.sqrt() }
    }
}

/// A generator's curve, at a drive from 0 to 1. Half drive is the thesis's worked example of each clipper.
pub(super) fn shape(generator: Generator, drive: f32) -> Shape {
    match generator {
        Generator::HalfWave => Shape::HalfWave,
        Generator::Clipper => Shape::Clipper { limit: 0.9 - 0.8 * drive },
        Generator::Tanh => Shape::Tanh { gain: (drive + 2.0 * drive * drive).exp2() },
        _ => Shape::FullWave,
    }
}

/// A curve's series at drives close enough together to read between, so that a moving drive costs little.
pub(super) struct DriveSeries(Box<[Series]>);

impl DriveSeries {
    const STEPS: usize = 100;

    pub fn new(generator: Generator) -> Self {
        let is_driven = matches!(generator, Generator::Clipper | Generator::Tanh);
        let steps = if is_driven { Self::STEPS } else { 1 };
        Self((0..=steps).map(|step| Series::of_shape(shape(generator, step as f32 / steps as f32))).collect())
    }

    pub fn at(&self, drive: f32) -> Series {
        let position = drive * (self.0.len() - 1) as f32;
        let index = (position as usize).min(self.0.len() - 2);
        let between = |part: fn(&Series) -> f32| {
            part(&self.0[index]) + (part(&self.0[index + 1]) - part(&self.0[index])) * (position - index as f32)
        };
        Series { dc: between(|s| s.dc), fundamental: between(|s| s.fundamental), harmonics: between(|s| s.harmonics) }
    }
}
