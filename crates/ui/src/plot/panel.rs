//! The plot's panel: its grid, scales and legend.

use egui::{Align2, Color32, Id, Painter, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, lerp, pos2, remap, vec2};
use fundament_params::note::Note;

use super::style::Trace;
use crate::axes::Axes;
use crate::layout::Cut;
use crate::paint;
use crate::theme::{self, LINE, SMALL, TEXT, TEXT_SOFT};

const GRID_STEP_DB: f32 = 12.0;
const SCALE_WIDTH: f32 = 36.0;
const SCALE_HEIGHT: f32 = 22.0;
const HEADER_HEIGHT: f32 = 28.0;

/// A plot, for one frame.
pub struct Plot {
    /// What it covers.
    pub axes: Axes,
    /// The area inside the scales.
    pub rect: Rect,
    /// Draws inside [`Self::rect`] only.
    pub painter: Painter,
    /// What is left of the strip above the plot.
    header: Rect,
    /// Where this frame's handles are, so that none hides another.
    pub(super) handles: Vec<Rect>,
}

impl Plot {
    /// Draws the panel, the grid and its scales, and a reading of where the pointer is.
    pub fn new(ui: &Ui, panel: Rect, axes: Axes) -> Self {
        paint::screen(ui.painter(), panel);
        let mut rect = panel;
        let header = rect.cut_top(HEADER_HEIGHT).shrink2(vec2(theme::PADDING, 0.0));
        rect.cut_bottom(SCALE_HEIGHT);
        rect.cut_right(SCALE_WIDTH);
        rect.cut_left(theme::PADDING);
        let plot = Self { axes, rect, painter: ui.painter_at(rect), header, handles: Vec::new() };
        plot.grid(ui.painter());

        let response = ui.interact(rect, Id::unique("plot"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Spectrum"));
        if let Some(pointer) = response.hover_pos() {
            let (hz, level_db) = (plot.hz(pointer.x), plot.level_db(pointer.y));
            let note = Note::nearest(hz).map(note_text).unwrap_or_default();
            let reading = paint::signed(&format!("{hz:.*} Hz    {note}    {level_db:.0} dB", usize::from(hz < 100.0)));
            paint::text(ui.painter(), header, Align2::LEFT_CENTER, &reading, theme::font(SMALL), TEXT_SOFT);
        }
        plot
    }

    /// Where a frequency and a level lie.
    pub fn pos(&self, hz: f32, level_db: f32) -> Pos2 {
        pos2(lerp(self.rect.x_range(), self.axes.fraction(hz)), self.y(level_db))
    }

    /// Adds an entry to the legend, from the right.
    pub fn legend(&mut self, ui: &Ui, name: &str, trace: Trace, color: Color32) -> Response {
        let mut entry = self.header.cut_right(paint::text_width(ui.painter(), name, theme::font(SMALL)) + 34.0);
        entry.cut_left(14.0);
        let response = ui.interact(entry, Id::unique(("legend", name)), Sense::hover());
        trace.swatch(ui.painter(), entry.cut_left(14.0), color);
        let ink = if response.hovered() { TEXT } else { TEXT_SOFT };
        paint::text(ui.painter(), entry, Align2::RIGHT_CENTER, name, theme::font(SMALL), ink);
        response
    }

    pub(super) fn y(&self, level_db: f32) -> f32 {
        remap(level_db, self.axes.bottom_db..=self.axes.top_db, self.rect.bottom()..=self.rect.top())
    }

    pub(super) fn hz(&self, x: f32) -> f32 {
        self.axes.hz(remap(x, self.rect.x_range(), 0.0..=1.0))
    }

    fn level_db(&self, y: f32) -> f32 {
        remap(y, self.rect.bottom()..=self.rect.top(), self.axes.bottom_db..=self.axes.top_db)
    }

    fn grid(&self, painter: &Painter) {
        let (rect, axes, font) = (self.rect, self.axes, theme::font(SMALL));
        let steps =
            [10, 100, 1_000, 10_000].into_iter().flat_map(|decade| (1..10).map(move |digit| (digit, digit * decade)));
        for (digit, hz) in steps.filter(|(_, hz)| (axes.low_hz..=axes.high_hz).contains(&(*hz as f32))) {
            let (x, named) = (self.pos(hz as f32, 0.0).x, matches!(digit, 1 | 2 | 5));
            let color = LINE.gamma_multiply(if named { 0.8 } else { 0.3 });
            paint::hairline(painter, pos2(x, rect.top()), pos2(x, rect.bottom()), color);
            if named {
                let name = if hz < 1000 { hz.to_string() } else { format!("{}k", hz / 1000) };
                painter.text(
                    pos2(x, rect.bottom() + SCALE_HEIGHT / 2.0),
                    Align2::CENTER_CENTER,
                    name,
                    font.clone(),
                    TEXT_SOFT,
                );
            }
        }
        for step in (axes.bottom_db / GRID_STEP_DB).floor() as i32 + 1..=(axes.top_db / GRID_STEP_DB) as i32 {
            let level_db = step as f32 * GRID_STEP_DB;
            let (y, color) = (self.y(level_db), LINE.gamma_multiply(if step == 0 { 1.0 } else { 0.5 }));
            paint::hairline(painter, pos2(rect.left(), y), pos2(rect.right(), y), color);
            let name = paint::signed(&if step > 0 { format!("+{level_db}") } else { level_db.to_string() });
            painter.text(
                pos2(rect.right() + SCALE_WIDTH - 8.0, y),
                Align2::RIGHT_CENTER,
                name,
                font.clone(),
                TEXT_SOFT,
            );
        }
        paint::hairline(painter, rect.left_bottom(), rect.right_bottom(), LINE);
    }
}

/// A note with its cents: `A1 +3¢`.
pub fn note_text(note: Note) -> String {
    paint::signed(&format!("{note} {:+}¢", note.cents.round() as i32))
}
