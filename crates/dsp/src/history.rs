//! The recent past of a signal.

/// A delay line whose newest samples can always be read as one slice, because each is stored twice.
#[derive(Clone, Debug)]
pub(crate) struct History<T = f32> {
    twice: Box<[T]>,
    next: usize,
}

impl<T: Copy + Default> History<T> {
    /// Silence that can hold `capacity` samples.
    pub fn new(capacity: usize) -> Self {
        Self { twice: vec![T::default(); 2 * capacity.max(1)].into(), next: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.twice.len() / 2
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.twice.fill(T::default());
        self.next = 0;
    }

    /// Appends one sample.
    #[inline]
    pub fn push(&mut self, sample: T) {
        let capacity = self.twice.len() / 2;
        self.twice[self.next] = sample;
        self.twice[self.next + capacity] = sample;
        self.next = if self.next + 1 == capacity { 0 } else { self.next + 1 };
    }

    /// Appends samples, oldest first.
    #[inline(always)]
    pub fn extend(&mut self, samples: &[T]) {
        let capacity = self.twice.len() / 2;
        if self.next + samples.len() >= capacity {
            return self.extend_over_the_end(samples);
        }
        self.twice[self.next..][..samples.len()].copy_from_slice(samples);
        self.twice[self.next + capacity..][..samples.len()].copy_from_slice(samples);
        self.next += samples.len();
    }

    fn extend_over_the_end(&mut self, mut samples: &[T]) {
        let capacity = self.twice.len() / 2;
        while !samples.is_empty() {
            let (now, later) = samples.split_at(samples.len().min(capacity - self.next));
            self.twice[self.next..][..now.len()].copy_from_slice(now);
            self.twice[self.next + capacity..][..now.len()].copy_from_slice(now);
            self.next = if self.next + now.len() == capacity { 0 } else { self.next + now.len() };
            samples = later;
        }
    }

    /// `length` samples, oldest first, that end `age` samples before the newest. Their sum must fit the capacity.
    #[inline]
    pub fn span(&self, length: usize, age: usize) -> &[T] {
        let end = self.next + self.twice.len() / 2 - age;
        &self.twice[end - length..end]
    }

    /// Changes the sample `age` steps before the newest, which must be under the capacity.
    #[inline]
    pub fn revise(&mut self, age: usize, change: impl FnOnce(T) -> T) {
        let (capacity, sample) = (self.capacity(), change(self.at(age)));
        let place = if age < self.next { self.next - 1 - age } else { self.next + capacity - 1 - age };
        (self.twice[place], self.twice[place + capacity]) = (sample, sample);
    }

    /// The sample `age` steps before the newest, which must be under the capacity.
    #[inline]
    pub fn at(&self, age: usize) -> T {
        self.twice[self.next + self.twice.len() / 2 - 1 - age]
    }
}

/// As [`History`], for a reader that counts from the newest sample back.
#[derive(Clone, Debug)]
pub(crate) struct NewestFirst {
    twice: Box<[f32]>,
    newest: usize,
}

impl NewestFirst {
    pub fn new(capacity: usize) -> Self {
        Self { twice: vec![0.0; 2 * capacity].into(), newest: 0 }
    }

    pub fn reset(&mut self) {
        self.twice.fill(0.0);
    }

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
