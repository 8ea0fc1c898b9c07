//! Seeded random choices.

use std::f32::consts::TAU;

use fundament_signal::units::db_to_gain;

pub struct Chance(fastrand::Rng);

impl Chance {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// True with this probability.
    pub fn of(&mut self, probability: f32) -> bool {
        self.0.f32() < probability
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// As [`Self::between`], with every octave equally likely.
    pub fn ratio(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// As [`Self::ratio`] with this probability, and otherwise zero.
    pub fn sometimes(&mut self, probability: f32, low: f32, high: f32) -> f32 {
        if self.of(probability) { self.ratio(low, high) } else { 0.0 }
    }

    /// A gain between two levels.
    pub fn gain(&mut self, low_db: f32, high_db: f32) -> f32 {
        db_to_gain(self.between(low_db, high_db))
    }

    /// From the normal distribution around zero.
    pub fn around(&mut self, deviation: f32) -> f32 {
        deviation * (-2.0 * (1.0 - self.0.f32()).ln()).sqrt() * (TAU * self.0.f32()).cos()
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.usize(..limit)
    }

    pub fn among<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        *self.among(items)
    }

    /// One of these items, each as often as its weight says.
    pub fn weighted<T: Copy>(&mut self, items: &[(f32, T)]) -> T {
        let mut left = self.between(0.0, items.iter().map(|(weight, _)| weight).sum());
        let passes = |(weight, _): &&(f32, T)| {
            left -= weight;
            left <= 0.0
        };
        items.iter().find(passes).unwrap_or(&items[0]).1
    }

    /// White noise with a power of one.
    pub fn noise(&mut self, length: usize) -> Vec<f32> {
        (0..length).map(|_| (self.0.f32() + self.0.f32() - 1.0) * 6f32.sqrt()).collect()
    }
}
