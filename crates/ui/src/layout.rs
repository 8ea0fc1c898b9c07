//! Dividing rectangles. Every widget is given its place, so nothing moves when a value's text changes.

use egui::{Rect, vec2};

/// Takes strips off a rectangle's edges.
pub trait Cut {
    /// Removes and returns a strip at the left.
    fn cut_left(&mut self, width: f32) -> Rect;
    /// Removes and returns a strip at the right.
    fn cut_right(&mut self, width: f32) -> Rect;
    /// Removes and returns a strip at the top.
    fn cut_top(&mut self, height: f32) -> Rect;
    /// Removes and returns a strip at the bottom.
    fn cut_bottom(&mut self, height: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_left_right_at_x(self.left() + width);
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_left_right_at_x(self.right() - width);
        strip
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_top_bottom_at_y(self.top() + height);
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_top_bottom_at_y(self.bottom() - height);
        strip
    }
}

/// Equal columns, from the left.
pub fn columns(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let pitch = (rect.width() + gap) / count as f32;
    let size = vec2(pitch - gap, rect.height());
    (0..count).map(move |index| Rect::from_min_size(rect.min + vec2(index as f32 * pitch, 0.0), size))
}

/// Equal rows, from the top.
pub fn rows(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let pitch = (rect.height() + gap) / count as f32;
    let size = vec2(rect.width(), pitch - gap);
    (0..count).map(move |index| Rect::from_min_size(rect.min + vec2(0.0, index as f32 * pitch), size))
}

/// A rectangle of at most this size in the middle of another.
pub fn centered(rect: Rect, width: f32, height: f32) -> Rect {
    Rect::from_center_size(rect.center(), rect.size().min(vec2(width, height)))
}
