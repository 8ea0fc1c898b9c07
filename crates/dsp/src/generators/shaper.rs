//! The rectifiers and clippers of Chang's thesis.

use std::f64::consts::LN_2;

/// Over a step this small against the input, the difference of two integrals is mostly rounding.
const MIN_STEP_FRACTION: f64 = 1e-6;

/// A curve from input to output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// `max(x, 0)`: half the fundamental, and even harmonics.
    HalfWave,
    /// `|x|`: even harmonics only.
    FullWave,
    /// `x`, held within `±limit`: odd harmonics only.
    Clipper {
        /// The highest output.
        limit: f32,
    },
    /// `tanh(gain·x)`: odd harmonics only.
    Tanh {
        /// The slope at zero, which has to be above zero.
        gain: f32,
    },
}

impl Shape {
    /// The curve itself.
    pub fn at(self, input: f64) -> f64 {
        match self {
            Self::HalfWave => input.max(0.0),
            Self::FullWave => input.abs(),
            Self::Clipper { limit } => input.abs().min(limit.into()).copysign(input),
            Self::Tanh { gain } => (f64::from(gain) * input).tanh(),
        }
    }

    /// The curve's integral from zero.
    fn integral(self, input: f64) -> f64 {
        match self {
            Self::HalfWave | Self::FullWave => self.at(input) * input / 2.0,
            Self::Clipper { .. } => self.at(input) * (input - self.at(input) / 2.0),
            Self::Tanh { gain } => {
                let driven = (f64::from(gain) * input).abs();
                let log_cosh = if driven < 20.0 { driven.sinh().powi(2).ln_1p() / 2.0 } else { driven - LN_2 };
                log_cosh / f64::from(gain)
            }
        }
    }
}

/// Applies a [`Shape`] with little aliasing, by taking its mean between one sample and the next. That delays by half
/// a sample.
#[derive(Clone, Copy, Debug)]
pub struct Shaper {
    shape: Shape,
    previous: f64,
    previous_integral: f64,
}

impl Shaper {
    /// A shaper whose last input was zero.
    pub fn new(shape: Shape) -> Self {
        Self { shape, previous: 0.0, previous_integral: 0.0 }
    }

    /// Changes the curve from the next sample on.
    pub fn set_shape(&mut self, shape: Shape) {
        (self.shape, self.previous_integral) = (shape, shape.integral(self.previous));
    }

    /// Shapes one sample.
    #[inline]
    pub fn process(&mut self, input: f32) -> f32 {
        let input = f64::from(input);
        let (step, integral) = (input - self.previous, self.shape.integral(input));
        let mean = if step.abs() > MIN_STEP_FRACTION * input.abs() {
            (integral - self.previous_integral) / step
        } else {
            self.shape.at(input)
        };
        (self.previous, self.previous_integral) = (input, integral);
        mean as f32
    }
}
