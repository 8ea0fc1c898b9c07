//! Drawing that many widgets share.

use egui::emath::GuiRounding;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};
pub use fundament_display::typeface::true_minus as signed;

use crate::theme::{self, LINE, PANEL, PANEL_RADIUS};

/// Draws one line of text inside a rectangle, cut short with an ellipsis if need be, and says where it went.
pub fn text(painter: &Painter, rect: Rect, align: Align2, text: &str, font: FontId, color: Color32) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, color);
    job.wrap = TextWrapping::truncate_at_width(rect.width().ceil());
    let galley = painter.layout_job(job);
    let place = align.align_size_within_rect(galley.size(), rect);
    painter.galley(place.min, galley, color);
    place
}

/// The width that a line of text takes.
pub fn text_width(painter: &Painter, text: &str, font: FontId) -> f32 {
    painter.layout_no_wrap(text.to_owned(), font, theme::TEXT).size().x
}

/// Draws a panel, and returns the room inside it.
pub fn panel(painter: &Painter, rect: Rect) -> Rect {
    painter.rect(rect, PANEL_RADIUS, PANEL, Stroke::new(1.0, LINE.gamma_multiply(0.55)), StrokeKind::Inside);
    rect.shrink(theme::PADDING)
}

/// Draws a dark panel, for a picture, and returns the room inside it.
pub fn screen(painter: &Painter, rect: Rect) -> Rect {
    painter.rect(rect, PANEL_RADIUS, theme::WELL, Stroke::new(1.0, LINE.gamma_multiply(0.75)), StrokeKind::Inside);
    rect.shrink(theme::PADDING)
}

/// A level or upright line that is a whole number of pixels wide, and so sharp at any scale.
pub fn hairline(painter: &Painter, from: Pos2, to: Pos2, color: Color32) {
    let scale = painter.pixels_per_point();
    let line = Rect::from_two_pos(from, to).round_to_pixels(scale);
    let size = line.size().max(Vec2::splat(scale.floor().max(1.0) / scale));
    let mut mesh = Mesh::default();
    mesh.add_colored_rect(Rect::from_min_size(line.min, size), color);
    painter.add(mesh);
}

/// Points along a circle. Angles are in radians, clockwise from straight up.
pub fn arc(center: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    let steps = ((to - from).abs() * radius.sqrt() * 2.0).ceil().max(1.0) as usize;
    (0..=steps).map(|step| center + radius * direction(from + (to - from) * step as f32 / steps as f32)).collect()
}

/// The unit vector at an angle in radians, clockwise from straight up.
pub fn direction(angle: f32) -> Vec2 {
    vec2(angle.sin(), -angle.cos())
}

/// A line with round ends, in an opaque colour.
pub fn round_line(painter: &Painter, points: Vec<Pos2>, width: f32, color: Color32) {
    for end in [points.first(), points.last()].into_iter().flatten() {
        // egui blurs a small disc outwards more than a line.
        painter.circle_filled(*end, width / 2.0 - 0.25 / painter.pixels_per_point(), color);
    }
    painter.add(Shape::line(points, Stroke::new(width, color)));
}

/// An arrowhead that points along a unit vector.
pub fn chevron(painter: &Painter, center: Pos2, pointing: Vec2, color: Color32) {
    let (along, across) = (2.2 * pointing, 4.2 * pointing.rot90());
    round_line(painter, vec![center - along + across, center + along, center - along - across], 1.5, color);
}
