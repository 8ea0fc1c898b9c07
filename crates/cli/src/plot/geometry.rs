//! Places on a picture, in the units of its layout.

pub type Point = (f32, f32);

#[derive(Clone, Copy)]
pub struct Area {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Area {
    /// One of `count` equal columns, with a gap between them.
    pub fn column(self, index: usize, count: usize, gap: f32) -> Self {
        let step = (self.right - self.left + gap) / count as f32;
        let left = self.left + step * index as f32;
        Self { left, right: left + step - gap, ..self }
    }

    pub fn corners(self) -> [Point; 4] {
        [(self.left, self.top), (self.right, self.top), (self.right, self.bottom), (self.left, self.bottom)]
    }
}
