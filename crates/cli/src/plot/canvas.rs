//! Shapes and text on a picture.

use std::cell::RefCell;

use anyhow::{Context, Result};
use fundament_display::palette::{self, Rgb};
use tiny_skia::{Color, FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::geometry::{Area, Point};
use super::lettering::Lettering;

/// Pixels to a unit of the layout, so that it stays sharp on a dense screen.
const SCALE: f32 = 1.6;

/// A colour and its opacity.
#[derive(Clone, Copy)]
pub struct Ink(Rgb, u8);

impl Ink {
    pub const BACKGROUND: Self = Self::opaque(palette::BACKGROUND);
    pub const PANEL: Self = Self::opaque(palette::PANEL);
    pub const GRID: Self = Self::opaque(palette::LINE);
    pub const TEXT: Self = Self::opaque(palette::TEXT);
    pub const SOFT: Self = Self::opaque(palette::TEXT_SOFT);
    pub const INPUT: Self = Self::opaque(palette::DARK_GREY);
    pub const OUTPUT: Self = Self::opaque(palette::AMBER);

    const fn opaque(color: Rgb) -> Self {
        Self(color, u8::MAX)
    }

    pub const fn faded(self, opacity: f32) -> Self {
        Self(self.0, (255.0 * opacity) as u8)
    }

    fn paint(self) -> Paint<'static> {
        let mut paint = Paint::default();
        paint.set_color(self.color());
        paint
    }

    fn color(self) -> Color {
        let Self([red, green, blue], alpha) = self;
        Color::from_rgba8(red, green, blue, alpha)
    }
}

#[derive(Clone, Copy)]
pub struct Type {
    pub size: f32,
    pub is_bold: bool,
    pub ink: Ink,
    /// The fraction of the text that lies left of its anchor.
    pub align: f32,
}

impl Type {
    pub const SMALL: Self = Self { size: 12.0, is_bold: false, ink: Ink::SOFT, align: 0.0 };
    pub const BODY: Self = Self { size: 14.0, ..Self::SMALL };
    pub const HEADING: Self = Self { is_bold: true, ink: Ink::TEXT, ..Self::BODY };

    pub const fn centered(self) -> Self {
        Self { align: 0.5, ..self }
    }

    pub const fn flush_right(self) -> Self {
        Self { align: 1.0, ..self }
    }
}

pub struct Canvas {
    pixmap: Pixmap,
    lettering: RefCell<Lettering>,
}

impl Canvas {
    pub fn new(width: f32, height: f32) -> Result<Self> {
        let mut pixmap = Pixmap::new((width * SCALE) as u32, (height * SCALE) as u32).context("a plot needs a size")?;
        pixmap.fill(Ink::BACKGROUND.color());
        Ok(Self { pixmap, lettering: Lettering::new().into() })
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        Ok(self.pixmap.encode_png()?)
    }

    pub fn fill(&mut self, outline: impl IntoIterator<Item = Point>, ink: Ink) {
        self.fill_path(polyline(outline), ink);
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, width: f32, ink: Ink) {
        if let Some(path) = polyline(points).finish() {
            let stroke = Stroke { width, line_join: LineJoin::Round, ..Stroke::default() };
            self.pixmap.stroke_path(&path, &ink.paint(), &stroke, Transform::from_scale(SCALE, SCALE), None);
        }
    }

    pub fn dot(&mut self, (x, y): Point, radius: f32, ink: Ink) {
        let mut path = PathBuilder::new();
        path.push_circle(x, y, radius);
        self.fill_path(path, ink);
    }

    /// A box with rounded corners.
    pub fn panel(&mut self, Area { left, top, right, bottom }: Area) {
        const RADIUS: f32 = 8.0;
        let mut path = PathBuilder::new();
        path.move_to(left, top + RADIUS);
        path.quad_to(left, top, left + RADIUS, top);
        path.line_to(right - RADIUS, top);
        path.quad_to(right, top, right, top + RADIUS);
        path.line_to(right, bottom - RADIUS);
        path.quad_to(right, bottom, right - RADIUS, bottom);
        path.line_to(left + RADIUS, bottom);
        path.quad_to(left, bottom, left, bottom - RADIUS);
        self.fill_path(path, Ink::PANEL);
    }

    /// Sets a line of text on its baseline, and returns its width.
    pub fn text(&mut self, (x, y): Point, text: &str, style: Type) -> f32 {
        let mut lettering = self.lettering.borrow_mut();
        let line = lettering.set(text, style.size, style.is_bold);
        let outline = lettering.outline(&line, (x - style.align * line.w, y));
        drop(lettering);
        self.fill_path(outline, style.ink);
        line.w
    }

    pub fn width(&self, text: &str, style: Type) -> f32 {
        self.lettering.borrow_mut().set(text, style.size, style.is_bold).w
    }

    /// The text, less its middle if it is wider than this: the names in a pack tend to differ at their ends.
    pub fn fitted(&self, text: &str, style: Type, max_width: f32) -> String {
        let letters: Vec<char> = text.chars().collect();
        let keeping = |count: usize| match letters.len() - count {
            0 => text.to_owned(),
            cut => letters[..count / 2].iter().chain(&['…']).chain(&letters[count / 2 + cut..]).collect(),
        };
        let counts: Vec<usize> = (1..=letters.len()).collect();
        let fits = |count: &usize| self.width(&keeping(*count), style) <= max_width;
        keeping(if fits(&letters.len()) { letters.len() } else { counts.partition_point(fits) })
    }

    fn fill_path(&mut self, path: PathBuilder, ink: Ink) {
        if let Some(path) = path.finish() {
            self.pixmap.fill_path(&path, &ink.paint(), FillRule::Winding, Transform::from_scale(SCALE, SCALE), None);
        }
    }
}

fn polyline(points: impl IntoIterator<Item = Point>) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (x, y) in points {
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path
}
