//! The smoother behind every control.

use crate::units::one_pole_step;

/// With fewer poles, a step over a low note can be heard from 300 Hz up.
const POLES: usize = 4;
/// The time constant of each. A step is 99 % done in 35 ms.
const POLE_TIME_S: f32 = 0.0035;
/// The same for a control that sweeps a filter across a note, or shifts its phase: 99 % in 0.14 s.
const SLOW_POLE_TIME_S: f32 = 0.014;
/// Nearer than this fraction of the target (or of 1, if that is more), the value lands on it.
const LANDING_FRACTION: f64 = 1e-6;

/// Follows a target through a row of poles, which leave no corner in its path, and lands on it exactly.
#[derive(Clone, Copy, Debug)]
pub struct Glide {
    step: f64,
    target: f64,
    poles: [f64; POLES],
    /// Kept, because it is asked for at every frame.
    is_moving: bool,
}

impl Glide {
    /// At rest on `value`, for a caller that advances it `step_rate_hz` times a second.
    pub fn new(value: f32, step_rate_hz: f32) -> Self {
        Self::with_time(value, POLE_TIME_S, step_rate_hz)
    }

    /// As [`Self::new`], for a corner or a phase.
    pub fn slow(value: f32, step_rate_hz: f32) -> Self {
        Self::with_time(value, SLOW_POLE_TIME_S, step_rate_hz)
    }

    /// As [`Self::new`], with another time constant for each pole.
    pub fn with_time(value: f32, pole_time_s: f32, step_rate_hz: f32) -> Self {
        Self {
            step: one_pole_step(pole_time_s, step_rate_hz).into(),
            target: value.into(),
            poles: [value.into(); POLES],
            is_moving: false,
        }
    }

    /// Changes the time constant of each pole.
    pub fn set_time(&mut self, pole_time_s: f32, step_rate_hz: f32) {
        self.step = one_pole_step(pole_time_s, step_rate_hz).into();
    }

    /// Starts towards a new target.
    #[inline]
    pub fn aim(&mut self, target: f32) {
        self.target = target.into();
        self.is_moving = self.poles != [self.target; POLES];
    }

    /// Lands on the target at once.
    #[inline]
    pub fn settle(&mut self) {
        (self.poles, self.is_moving) = ([self.target; POLES], false);
    }

    /// Jumps to `value`, and starts from there towards `target`.
    #[inline]
    pub fn restart(&mut self, value: f32, target: f32) {
        self.poles = [value.into(); POLES];
        self.aim(target);
    }

    /// The present value.
    #[inline]
    pub fn value(&self) -> f32 {
        self.poles[POLES - 1] as f32
    }

    /// Whether it has yet to land.
    #[inline]
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    /// Whether it has landed on this value.
    #[inline]
    pub fn rests_at(&self, value: f32) -> bool {
        !self.is_moving() && self.value() == value
    }

    /// Advances one step and returns the new value.
    #[inline]
    pub fn advance(&mut self) -> f32 {
        if !self.is_moving() {
            return self.value();
        }
        let (mut input, mut distance) = (self.target, 0.0);
        for pole in &mut self.poles {
            *pole += self.step * (input - *pole);
            (input, distance) = (*pole, distance + (*pole - self.target).abs());
        }
        if distance < LANDING_FRACTION * self.target.abs().max(1.0) {
            self.settle();
        }
        self.value()
    }
}

/// Using a glide as a gain.
impl Glide {
    /// Its values for the next frames.
    #[inline(always)]
    pub fn fill(&mut self, values: &mut [f32]) {
        if self.is_moving() { values.fill_with(|| self.advance()) } else { values.fill(self.value()) }
    }

    /// Scales these channels, all of one length, advancing once for each frame.
    #[inline(always)]
    pub fn scale(&mut self, channels: &mut [&mut [f32]]) {
        if self.is_moving() {
            for frame in 0..channels.first().map_or(0, |channel| channel.len()) {
                let gain = self.advance();
                channels.iter_mut().for_each(|channel| channel[frame] *= gain);
            }
        } else if self.value() != 1.0 {
            let gain = self.value();
            channels.iter_mut().for_each(|channel| channel.iter_mut().for_each(|sample| *sample *= gain));
        }
    }

    /// Blends these channels, at 0, into others of the same length, at 1. Both ends are exact.
    #[inline(always)]
    pub fn cross_fade(&mut self, channels: &mut [&mut [f32]], others: [&[f32]; 2]) {
        if self.rests_at(1.0) {
            channels.iter_mut().zip(others).for_each(|(channel, other)| channel.copy_from_slice(other));
        } else if !self.rests_at(0.0) {
            for frame in 0..others[0].len() {
                let fraction = self.advance();
                for (channel, other) in channels.iter_mut().zip(others) {
                    channel[frame] = channel[frame] * (1.0 - fraction) + other[frame] * fraction;
                }
            }
        }
    }
}

/// Controls that glide side by side, because one thing is worked out from them all.
#[derive(Clone, Copy, Debug)]
pub struct Glides<const N: usize> {
    glides: [Glide; N],
    values: [f32; N],
    is_moving: bool,
}

impl<const N: usize> Glides<N> {
    /// At rest on ones, until they are aimed.
    pub fn new(step_rate_hz: f32) -> Self {
        Self::like(Glide::new(1.0, step_rate_hz))
    }

    /// As [`Self::new`], for corners and phases.
    pub fn slow(step_rate_hz: f32) -> Self {
        Self::like(Glide::slow(1.0, step_rate_hz))
    }

    /// Each a copy of this glide, which is at rest.
    pub fn like(glide: Glide) -> Self {
        Self { glides: [glide; N], values: [glide.value(); N], is_moving: false }
    }

    /// Starts towards new targets.
    pub fn aim(&mut self, targets: impl Into<[f32; N]>) {
        self.glides.iter_mut().zip(targets.into()).for_each(|(glide, target)| glide.aim(target));
        self.is_moving = self.glides.iter().any(Glide::is_moving);
    }

    /// Lands on the targets at once, and returns them.
    pub fn settle(&mut self) -> [f32; N] {
        self.glides.iter_mut().for_each(Glide::settle);
        (self.values, self.is_moving) = (self.glides.map(|glide| glide.value()), false);
        self.values
    }

    /// Whether any has yet to land.
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    /// The present values.
    #[inline]
    pub fn values(&self) -> [f32; N] {
        self.values
    }

    /// Advances one step, and returns the new values unless all were at rest.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<[f32; N]> {
        self.is_moving.then(|| self.step())
    }

    fn step(&mut self) -> [f32; N] {
        self.values = self.glides.each_mut().map(Glide::advance);
        self.is_moving = self.glides.iter().any(Glide::is_moving);
        self.values
    }
}

/// Defines a struct of controls that converts to and from the array which [`Glides`] holds.
#[macro_export]
macro_rules! named_controls {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident { $($field:ident),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        $visibility struct $name {
            $(pub $field: f32),+
        }

        impl $name {
            pub const COUNT: usize = [$(stringify!($field)),+].len();
        }

        impl From<[f32; $name::COUNT]> for $name {
            fn from([$($field),+]: [f32; $name::COUNT]) -> Self {
                Self { $($field),+ }
            }
        }

        impl From<$name> for [f32; $name::COUNT] {
            fn from($name { $($field),+ }: $name) -> Self {
                [$($field),+]
            }
        }
    };
}
pub use named_controls;
