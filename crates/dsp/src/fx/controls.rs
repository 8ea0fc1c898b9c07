//! A few smoothed values that move together.

use crate::glide::Glide;

/// One [`Glide`] for each of `N` values. At rest it costs nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Controls<const N: usize> {
    glides: [Glide; N],
    values: [f32; N],
    moving: bool,
}

impl<const N: usize> Controls<N> {
    /// At rest on zero, each to move as `glide` does.
    pub fn new(glide: Glide) -> Self {
        Self { glides: [glide; N], values: [0.0; N], moving: false }
    }

    pub fn aim(&mut self, targets: [f32; N]) {
        for (glide, target) in self.glides.iter_mut().zip(targets) {
            glide.aim(target);
        }
        self.moving = self.glides.iter().any(Glide::is_moving);
    }

    /// Lands on the targets at once.
    pub fn settle(&mut self) {
        self.glides.iter_mut().for_each(Glide::settle);
        (self.values, self.moving) = (self.glides.map(|glide| glide.value()), false);
    }

    /// Advances one frame, and says whether anything moved.
    #[inline]
    pub fn advance(&mut self) -> bool {
        let moved = self.moving;
        if moved {
            self.values = self.glides.each_mut().map(Glide::advance);
            self.moving = self.glides.iter().any(Glide::is_moving);
        }
        moved
    }

    #[inline]
    pub fn values(&self) -> [f32; N] {
        self.values
    }
}
