//! The ways of drawing a trace.

use egui::{Color32, Painter, Rect, Shape, Stroke};

use crate::layout::centered;

/// How a spectrum or a curve is drawn. Traces that must be told apart should differ in this as well as in colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trace {
    /// A faint area without an outline.
    Shade,
    /// A bright area with an outline.
    Area,
    /// A thin line.
    Line,
    /// A thick line.
    Bold,
    /// A thick line that fades out on its way down, for a filter whose stop band is of no interest.
    Fading,
    /// A broken line.
    Dashed,
}

impl Trace {
    pub(super) fn swatch(self, painter: &Painter, rect: Rect, color: Color32) {
        let ends = [rect.left_center(), rect.right_center()];
        match self {
            Self::Shade => _ = painter.rect_filled(centered(rect, 9.0, 9.0), 2.0, color.gamma_multiply(0.5)),
            Self::Area => _ = painter.rect_filled(centered(rect, 9.0, 9.0), 2.0, color),
            Self::Line | Self::Bold | Self::Fading => _ = painter.line_segment(ends, Stroke::new(1.5, color)),
            Self::Dashed => painter.extend(Shape::dashed_line(&ends, Stroke::new(1.5, color), 3.5, 1.75)),
        }
    }
}
