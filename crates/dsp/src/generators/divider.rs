//! Chowdhury's subharmonic generator: a square wave at half the input's pitch, and the envelope that shapes it.

use crate::units::{INAUDIBLE, one_pole_step};

/// Changes sign at every second change of the input's direction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Divider {
    previous: f32,
    /// Changes of direction, counted from rising. Four make a cycle.
    crossings: u8,
}

impl Divider {
    /// Starts a new cycle at this sample, as if it were the first.
    pub fn restart(&mut self) {
        self.crossings = 0;
    }

    /// Takes one sample and returns the square wave, 1 or −1.
    #[inline]
    pub fn process(&mut self, input: f32) -> f32 {
        let is_rising = self.crossings.is_multiple_of(2);
        if (is_rising && input < self.previous) || (!is_rising && input > self.previous) {
            self.crossings = self.crossings.wrapping_add(1);
        }
        self.previous = input;
        self.squares(1)[0]
    }

    /// The square wave so many octaves down, and the same a quarter of a cycle ahead.
    #[inline]
    pub(crate) fn squares(&self, octaves: u8) -> [f32; 2] {
        let square = |crossings: u8| if (crossings >> octaves).is_multiple_of(2) { 1.0 } else { -1.0 };
        [square(self.crossings), square(self.crossings.wrapping_add(1 << (octaves - 1)))]
    }
}

/// Follows a level with one pole, at one speed up and another down.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    attack_step: f32,
    release_step: f32,
    level: f64,
}

impl Envelope {
    /// A follower at zero, with these time constants.
    pub fn new(attack_s: f32, release_s: f32, sample_rate_hz: f32) -> Self {
        let [attack_step, release_step] = [attack_s, release_s].map(|time_s| one_pole_step(time_s, sample_rate_hz));
        Self { attack_step, release_step, level: 0.0 }
    }

    /// Takes another's time constants and keeps the level.
    pub(crate) fn time_like(&mut self, other: &Self) {
        *self = Self { level: self.level, ..*other };
    }

    /// Returns to zero.
    pub fn reset(&mut self) {
        self.level = 0.0;
    }

    /// The latest level.
    pub fn level(&self) -> f32 {
        self.level as f32
    }

    /// Takes one sample and returns the level of its magnitude.
    #[inline]
    pub fn process(&mut self, input: f32) -> f32 {
        let distance = f64::from(input.abs()) - self.level;
        self.level += distance * f64::from(if distance > 0.0 { self.attack_step } else { self.release_step });
        if !(INAUDIBLE..=f32::MAX).contains(&self.level()) {
            std::hint::cold_path();
            self.reset();
        }
        self.level()
    }
}
