//! The smoother behind every control.

use crate::units::one_pole_step;

/// The time constant of each of the two poles. A step is 99 % done in 33 ms.
const POLE_TIME_S: f32 = 0.005;
/// Nearer than this share of the target (or of 1, if that is more), the value lands on it.
const LANDING_SHARE: f64 = 1e-6;

/// Follows a target through two poles, so that neither the value nor its slope ever jumps, and lands on it exactly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Glide {
    step: f64,
    target: f64,
    poles: [f64; 2],
}

impl Glide {
    /// At rest on `value`, for a caller that advances it `step_rate_hz` times a second.
    pub fn new(value: f32, step_rate_hz: f32) -> Self {
        Self::with_time(value, POLE_TIME_S, step_rate_hz)
    }

    /// As [`Self::new`], with another time constant for each pole.
    pub fn with_time(value: f32, pole_time_s: f32, step_rate_hz: f32) -> Self {
        Self { step: one_pole_step(pole_time_s, step_rate_hz).into(), target: value.into(), poles: [value.into(); 2] }
    }

    /// Starts towards a new target.
    pub fn aim(&mut self, target: f32) {
        self.target = target.into();
    }

    /// Lands on the target at once.
    pub fn settle(&mut self) {
        self.poles = [self.target; 2];
    }

    /// The present value.
    pub fn value(&self) -> f32 {
        self.poles[1] as f32
    }

    /// Whether it has yet to land.
    pub fn is_moving(&self) -> bool {
        self.poles != [self.target; 2]
    }

    /// Whether it has landed on this value.
    pub fn rests_at(&self, value: f32) -> bool {
        !self.is_moving() && self.value() == value
    }

    /// Advances one step and returns the new value.
    #[inline]
    pub fn advance(&mut self) -> f32 {
        self.poles[0] += self.step * (self.target - self.poles[0]);
        self.poles[1] += self.step * (self.poles[0] - self.poles[1]);
        let distance = (self.poles[0] - self.target).abs() + (self.poles[1] - self.target).abs();
        if distance < LANDING_SHARE * self.target.abs().max(1.0) {
            self.settle();
        }
        self.value()
    }
}
