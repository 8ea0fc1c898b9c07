//! The mean of a signal's last few values.

/// A running mean with equal weights.
#[derive(Clone, Debug)]
pub struct Boxcar {
    values: Box<[f64]>,
    oldest: usize,
    sum: f64,
    weight: f64,
}

impl Boxcar {
    /// A window of `length` values, at least one, that starts full of zeros.
    pub fn new(length: usize) -> Self {
        Self { values: vec![0.0; length].into(), oldest: 0, sum: 0.0, weight: (length as f64).recip() }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.values.fill(0.0);
        self.sum = 0.0;
    }

    /// Takes a value, and returns the mean that now ends with it.
    #[inline(always)]
    pub fn next(&mut self, value: f64) -> f64 {
        self.sum += value - std::mem::replace(&mut self.values[self.oldest], value);
        self.oldest = if self.oldest + 1 == self.values.len() { 0 } else { self.oldest + 1 };
        self.sum * self.weight
    }
}
