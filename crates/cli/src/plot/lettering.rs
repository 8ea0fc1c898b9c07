//! Sets text in Inter, and the scripts that it lacks in the system's own fonts.

use std::sync::Arc;

use cosmic_text::fontdb::{Database, Source};
use cosmic_text::{
    Attrs, AttrsList, BufferLine, Ellipsize, Family, FontSystem, Hinting, LayoutLine, LineEnding, Shaping, Weight, Wrap,
};
use deunicode::deunicode_with_tofu;
use fundament_display::typeface;
use tiny_skia::PathBuilder;
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::geometry::Point;
use crate::console::printable;

pub struct Lettering {
    fonts: FontSystem,
    /// Finding them takes longer than drawing a plot, so that waits until they are needed.
    has_system_fonts: bool,
}

fn fonts(with_the_systems: bool) -> FontSystem {
    let mut fonts = Database::new();
    [typeface::REGULAR, typeface::SEMIBOLD]
        .into_iter()
        .for_each(|font| _ = fonts.load_font_source(Source::Binary(Arc::new(font))));
    if with_the_systems {
        fonts.load_system_fonts();
    }
    FontSystem::new_with_locale_and_db("en".to_owned(), fonts)
}

impl Lettering {
    pub fn new() -> Self {
        Self { fonts: fonts(false), has_system_fonts: false }
    }

    /// Where no font can draw it, the text is spelled in Latin letters.
    pub fn set(&mut self, text: &str, size: f32, is_bold: bool) -> LayoutLine {
        let text = printable(text);
        let line = self.shape(&text, size, is_bold);
        if line
            .glyphs
            .iter()
            .all(|glyph| self.trace(glyph, &mut Pen::default()) || text[glyph.start..glyph.end].trim().is_empty())
        {
            line
        } else if self.has_system_fonts {
            self.shape(&deunicode_with_tofu(&text, "?"), size, is_bold)
        } else {
            *self = Self { fonts: fonts(true), has_system_fonts: true };
            self.set(&text, size, is_bold)
        }
    }

    pub fn outline(&self, line: &LayoutLine, (x, y): Point) -> PathBuilder {
        let mut pen = Pen::default();
        for glyph in &line.glyphs {
            pen.origin =
                (x + glyph.x + glyph.font_size * glyph.x_offset, y + glyph.y - glyph.font_size * glyph.y_offset);
            self.trace(glyph, &mut pen);
        }
        pen.path
    }

    fn shape(&mut self, text: &str, size: f32, is_bold: bool) -> LayoutLine {
        let style =
            Attrs::new().family(Family::Name("Inter")).weight(if is_bold { Weight::SEMIBOLD } else { Weight::NORMAL });
        let mut line = BufferLine::new(text, LineEnding::None, AttrsList::new(&style), Shaping::Advanced);
        line.layout(&mut self.fonts, size, None, Wrap::None, Ellipsize::None, None, 1, Hinting::Disabled)[0].clone()
    }

    /// Says whether the glyph has an outline. A missing letter's box does not count.
    fn trace(&self, glyph: &cosmic_text::LayoutGlyph, pen: &mut Pen) -> bool {
        let traced = self.fonts.db().with_face_data(glyph.font_id, |font, index| {
            let face = Face::parse(font, index).ok()?;
            pen.scale = glyph.font_size / f32::from(face.units_per_em());
            face.outline_glyph(GlyphId(glyph.glyph_id), pen)
        });
        glyph.glyph_id != 0 && traced.flatten().is_some()
    }
}

/// Traces glyphs, whose y runs upwards, onto the picture.
#[derive(Default)]
struct Pen {
    path: PathBuilder,
    origin: Point,
    scale: f32,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> Point {
        (self.origin.0 + self.scale * x, self.origin.1 - self.scale * y)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.place(x1, y1), self.place(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.place(x1, y1), self.place(x2, y2), self.place(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
