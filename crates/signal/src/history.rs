//! The recent past of a signal.

use crate::lanes::copy;

/// A ring whose samples can always be read as one slice, because its start is repeated after its end.
#[derive(Clone, Debug)]
pub struct History<T = f32> {
    slots: Box<[T]>,
    capacity: usize,
    next: usize,
}

impl<T: Copy + Default> History<T> {
    /// Silence that can hold `capacity` samples.
    pub fn new(capacity: usize) -> Self {
        Self::for_spans(capacity, capacity)
    }

    /// As [`Self::new`], for a reader of short spans. Fewer samples are then stored twice.
    pub fn for_spans(capacity: usize, longest_span: usize) -> Self {
        let capacity = capacity.max(1);
        Self { slots: vec![T::default(); capacity + longest_span.min(capacity)].into(), capacity, next: 0 }
    }

    /// How many samples it holds.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.slots.fill(T::default());
        self.next = 0;
    }

    /// Appends one sample.
    #[inline(always)]
    pub fn push(&mut self, sample: T) {
        self.store(self.next, sample);
        self.next = if self.next + 1 == self.capacity { 0 } else { self.next + 1 };
    }

    /// Appends samples, oldest first.
    #[inline(always)]
    pub fn extend(&mut self, samples: &[T]) {
        let (start, end) = (self.next, self.next + samples.len());
        let repeated = self.slots.len() - self.capacity;
        if end > self.capacity || (start < repeated && repeated < end) {
            return self.extend_in_pieces(samples);
        }
        copy(&mut self.slots[start..end], samples);
        if start < repeated {
            copy(&mut self.slots[self.capacity + start..][..samples.len()], samples);
        }
        self.next = if end == self.capacity { 0 } else { end };
    }

    /// Cuts the samples where the repeated slots end, and where the ring does.
    #[inline(never)]
    fn extend_in_pieces(&mut self, mut samples: &[T]) {
        let repeated = self.slots.len() - self.capacity;
        while !samples.is_empty() {
            let room = if self.next < repeated { repeated } else { self.capacity } - self.next;
            let now;
            (now, samples) = samples.split_at(samples.len().min(room));
            self.extend(now);
        }
    }

    /// `length` samples, oldest first, that end `age` samples before the newest. Their sum must fit the capacity.
    #[inline(always)]
    pub fn span(&self, length: usize, age: usize) -> &[T] {
        &self.slots[self.place(age + length)..][..length]
    }

    /// Changes the sample `age` steps before the newest, which must be under the capacity.
    #[inline]
    pub fn revise(&mut self, age: usize, change: impl FnOnce(T) -> T) {
        self.store(self.place(age + 1), change(self.at(age)));
    }

    /// The sample `age` steps before the newest, which must be under the capacity.
    #[inline(always)]
    pub fn at(&self, age: usize) -> T {
        self.slots[self.place(age + 1)]
    }

    /// The slot that lies so many steps before the next.
    #[inline(always)]
    fn place(&self, steps: usize) -> usize {
        if steps <= self.next { self.next - steps } else { self.next + self.capacity - steps }
    }

    #[inline(always)]
    fn store(&mut self, place: usize, sample: T) {
        self.slots[place] = sample;
        if let Some(repeat) = self.slots.get_mut(place + self.capacity) {
            *repeat = sample;
        }
    }
}

/// As [`History`], for a reader that counts from the newest sample back.
#[derive(Clone, Debug)]
pub struct NewestFirst {
    twice: Box<[f32]>,
    newest: usize,
}

impl NewestFirst {
    /// Silence that can hold `capacity` samples.
    pub fn new(capacity: usize) -> Self {
        Self { twice: vec![0.0; 2 * capacity].into(), newest: 0 }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.twice.fill(0.0);
    }

    /// Appends one sample.
    #[inline(always)]
    pub fn push(&mut self, sample: f32) {
        let capacity = self.twice.len() / 2;
        self.newest = self.newest.checked_sub(1).unwrap_or(capacity - 1);
        (self.twice[self.newest], self.twice[self.newest + capacity]) = (sample, sample);
    }

    /// All that it holds, indexed by age.
    #[inline(always)]
    pub fn samples(&self) -> &[f32] {
        &self.twice[self.newest..][..self.twice.len() / 2]
    }
}

#[cfg(test)]
mod tests {
    use super::History;

    #[test]
    fn every_span_holds_what_was_appended() {
        let mut random = fastrand::Rng::with_seed(1);
        for longest_span in [1, 9, 50] {
            let (mut history, mut all) = (History::for_spans(50, longest_span), vec![0; 50]);
            for _ in 0..300 {
                let samples: Vec<u32> = (0..random.usize(..70)).map(|_| random.u32(..)).collect();
                history.extend(&samples);
                history.push(7);
                all.extend(samples.into_iter().chain([7]));
                let age = random.usize(..=50 - longest_span);
                assert_eq!(history.span(longest_span, age), &all[all.len() - age - longest_span..][..longest_span]);
            }
        }
    }
}
