//! The highest of a signal's last few values.

use crate::units::higher;

/// An exact sliding maximum of values that are not negative, at a constant cost for each (van Herk's method).
#[derive(Clone, Debug)]
pub struct SlidingMax {
    /// Before `next`, this lap's values; from there on, the maximum of the last lap from that place to its end.
    slots: Box<[f32]>,
    next: usize,
    lap_max: f32,
}

impl SlidingMax {
    /// A window of `length` values, at least one, that starts full of zeros.
    pub fn new(length: usize) -> Self {
        Self { slots: vec![0.0; length.max(1)].into(), next: 0, lap_max: 0.0 }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.slots.fill(0.0);
        (self.next, self.lap_max) = (0, 0.0);
    }

    /// Appends a value, and returns the highest in the window that now ends with it.
    #[inline(always)]
    pub fn push(&mut self, value: f32) -> f32 {
        self.slots[self.next] = value;
        self.lap_max = higher(self.lap_max, value);
        self.next += 1;
        if let Some(&older_max) = self.slots.get(self.next) {
            return higher(self.lap_max, older_max);
        }
        self.end_lap()
    }

    fn end_lap(&mut self) -> f32 {
        let mut highest = 0.0;
        for slot in self.slots.iter_mut().rev() {
            highest = higher(highest, *slot);
            *slot = highest;
        }
        (self.next, self.lap_max) = (0, 0.0);
        highest
    }
}

#[cfg(test)]
mod tests {
    use super::SlidingMax;

    #[test]
    fn equals_a_search_of_the_window() {
        let mut random = fastrand::Rng::with_seed(1);
        let values: Vec<f32> = (0..300).map(|_| random.f32()).collect();
        for length in [1, 2, 7, 64] {
            let mut sliding = SlidingMax::new(length);
            for (index, &value) in values.iter().enumerate() {
                let window = &values[(index + 1).saturating_sub(length)..=index];
                assert_eq!(sliding.push(value), window.iter().copied().fold(0.0, f32::max));
            }
        }
    }
}
