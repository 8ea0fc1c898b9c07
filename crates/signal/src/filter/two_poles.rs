//! A running mean.

use std::ops::{Add, Mul, Sub};

use crate::units::one_pole_step;

/// Two one-pole low-passes in series, on anything that can be added and scaled by an `S`.
#[derive(Clone, Copy, Debug)]
pub struct TwoPoles<T, S = f32> {
    step: S,
    poles: [T; 2],
}

impl<T, S> TwoPoles<T, S>
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<S, Output = T>,
    S: Copy + From<f32>,
{
    /// At `value`, with this time constant for each pole.
    pub fn new(value: T, time_s: f32, step_rate_hz: f32) -> Self {
        Self { step: one_pole_step(time_s, step_rate_hz).into(), poles: [value; 2] }
    }

    /// Forgets the past, as if it had all been `value`.
    #[inline(always)]
    pub fn reset(&mut self, value: T) {
        self.poles = [value; 2];
    }

    /// The present mean.
    #[inline(always)]
    pub fn value(&self) -> T {
        self.poles[1]
    }

    /// Takes one value and returns the new mean.
    #[inline(always)]
    pub fn advance(&mut self, value: T) -> T {
        self.poles[0] = self.poles[0] + (value - self.poles[0]) * self.step;
        self.poles[1] = self.poles[1] + (self.poles[0] - self.poles[1]) * self.step;
        self.poles[1]
    }
}
