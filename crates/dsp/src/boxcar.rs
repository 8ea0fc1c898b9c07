//! The mean of a signal's last few values.

use crate::history::History;

#[derive(Clone, Debug)]
pub(crate) struct Boxcar {
    length: usize,
    values: History,
    sum: f64,
}

impl Boxcar {
    /// A window of `length` values that starts full of zeros.
    pub fn new(length: usize) -> Self {
        Self { length, values: History::new(length + 1), sum: 0.0 }
    }

    pub fn reset(&mut self) {
        self.values.reset();
        self.sum = 0.0;
    }

    #[inline]
    pub fn next(&mut self, value: f32) -> f32 {
        self.values.push(value);
        self.sum += f64::from(value) - f64::from(self.values.at(self.length));
        (self.sum / self.length as f64) as f32
    }
}
