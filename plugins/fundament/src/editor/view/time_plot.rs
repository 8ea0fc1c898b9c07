//! A picture of decibels against time, in the spectrum's place.

use fundament_ui::egui::{
    self, Align2, Color32, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, remap, vec2,
};
use fundament_ui::layout::Cut;
use fundament_ui::paint;
use fundament_ui::theme::{self, LINE, PADDING, SMALL, TEXT_SOFT};

pub struct TimePlot {
    pub rect: Rect,
    pub painter: Painter,
    header: Rect,
    /// At the left and the right, and at the foot and the top.
    times_s: [f32; 2],
    levels_db: [f32; 2],
}

impl TimePlot {
    /// Draws the panel, with a line every `step_s` and every 6 dB.
    pub fn new(ui: &Ui, panel: Rect, name: &str, times_s: [f32; 2], step_s: f32, levels_db: [f32; 2]) -> Self {
        paint::screen(ui.painter(), panel);
        let mut rect = panel.shrink2(vec2(PADDING, 0.0));
        let (header, _, _) = (rect.cut_top(28.0), rect.cut_bottom(22.0), rect.cut_right(26.0));
        let plot = Self { rect, painter: ui.painter_at(rect.expand(1.0)), header, times_s, levels_db };
        ui.interact(rect, egui::Id::unique(name), Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Image, true, name));

        let label = |place: Pos2, align: Align2, text: String| {
            ui.painter().text(place, align, paint::signed(&text), theme::font(SMALL), TEXT_SOFT)
        };
        for step in (times_s[0] / step_s).ceil() as i32..=(times_s[1] / step_s).floor() as i32 {
            let (time_s, x) = (step as f32 * step_s, plot.pos(step as f32 * step_s, 0.0).x);
            paint::hairline(ui.painter(), pos2(x, rect.top()), pos2(x, rect.bottom()), LINE.gamma_multiply(0.6));
            let text = if step_s < 1.0 { format!("{:.0} ms", 1e3 * time_s) } else { format!("{time_s} s") };
            label(pos2(x, rect.bottom() + 11.0), Align2::CENTER_CENTER, text);
        }
        for level_db in ((levels_db[0] / 6.0).ceil() as i32..=(levels_db[1] / 6.0).floor() as i32).map(|step| 6 * step)
        {
            let y = plot.pos(0.0, level_db as f32).y;
            let color = LINE.gamma_multiply(if level_db == 0 { 1.0 } else { 0.5 });
            paint::hairline(ui.painter(), pos2(rect.left(), y), pos2(rect.right(), y), color);
            let text = if level_db > 0 { format!("+{level_db}") } else { level_db.to_string() };
            label(pos2(rect.right() + 30.0, y), Align2::RIGHT_CENTER, text);
        }
        plot
    }

    pub fn pos(&self, time_s: f32, level_db: f32) -> Pos2 {
        let ([start_s, end_s], [foot_db, top_db]) = (self.times_s, self.levels_db);
        pos2(
            remap(time_s, start_s..=end_s, self.rect.x_range()),
            remap(level_db, foot_db..=top_db, self.rect.bottom()..=self.rect.top()),
        )
    }

    /// The time and the level at a place.
    pub fn read(&self, place: Pos2) -> [f32; 2] {
        let ([start_s, end_s], [foot_db, top_db]) = (self.times_s, self.levels_db);
        [
            remap(place.x, self.rect.x_range(), start_s..=end_s),
            remap(place.y, self.rect.bottom()..=self.rect.top(), foot_db..=top_db),
        ]
    }

    /// A line of text over the plot.
    pub fn caption(&self, ui: &Ui, text: &str) {
        paint::text(ui.painter(), self.header, Align2::LEFT_CENTER, text, theme::font(SMALL + 0.5), TEXT_SOFT);
    }

    /// Adds a name in a trace's colour, from the right.
    pub fn legend(&mut self, ui: &Ui, name: &str, color: Color32) {
        let entry = self.header.cut_right(paint::text_width(ui.painter(), name, theme::strong(SMALL)) + 16.0);
        paint::text(ui.painter(), entry, Align2::RIGHT_CENTER, name, theme::strong(SMALL), color);
    }

    /// Draws levels that lie `step_s` apart, from the left edge on.
    pub fn line(&self, levels_db: impl Iterator<Item = f32>, step_s: f32, stroke: Stroke) {
        let point = |(step, level_db): (usize, f32)| self.pos(self.times_s[0] + step as f32 * step_s, level_db);
        self.painter.line(levels_db.enumerate().map(point).collect(), stroke);
    }
}

/// Draws samples about the middle of a rectangle, whose edges `peak` reaches.
pub fn waveform(painter: &Painter, rect: Rect, samples: &[f32], peak: f32, stroke: Stroke) {
    let per_point = (samples.len() as f32 / (2.0 * rect.width())).ceil().max(1.0) as usize;
    let point = |(index, chunk): (usize, &[f32])| {
        let sample = chunk.iter().fold(0.0, |most: f32, sample| if sample.abs() > most.abs() { *sample } else { most });
        let x = rect.left() + rect.width() * (index * per_point) as f32 / samples.len() as f32;
        pos2(x, rect.center().y - sample / peak * rect.height() / 2.0)
    };
    painter.line(samples.chunks(per_point).enumerate().map(point).collect(), stroke);
}
