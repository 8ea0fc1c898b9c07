//! A picture of a level or a pitch against time, in the spectrum's place.

use fundament_dsp::Id;
use fundament_ui::egui::{
    self, Align2, Color32, CursorIcon, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, remap, vec2,
};
use fundament_ui::layout::Cut;
use fundament_ui::plot::{paint_pill, pill_size};
use fundament_ui::theme::{self, LINE, PADDING, SMALL, TEXT_SOFT};
use fundament_ui::{Controls, paint};

pub struct TimePlot {
    pub rect: Rect,
    pub painter: Painter,
    pub header: Rect,
    /// At the left and the right, and at the foot and the top.
    times_s: [f32; 2],
    levels: [f32; 2],
    /// Where this frame's handles are, so that none hides another.
    handles: Vec<Rect>,
}

impl TimePlot {
    /// Draws the panel, with a line every `step_s`.
    pub fn new(ui: &Ui, panel: Rect, name: &str, times_s: [f32; 2], step_s: f32, levels: [f32; 2]) -> Self {
        paint::screen(ui.painter(), panel);
        let mut rect = panel.shrink2(vec2(PADDING, 0.0));
        let (header, _, _) = (rect.cut_top(28.0), rect.cut_bottom(22.0), rect.cut_right(26.0));
        let plot =
            Self { rect, painter: ui.painter_at(rect.expand(1.0)), header, times_s, levels, handles: Vec::new() };
        ui.interact(rect, egui::Id::unique(name), Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Image, true, name));

        for step in (times_s[0] / step_s).ceil() as i32..=(times_s[1] / step_s).floor() as i32 {
            let (time_s, x) = (step as f32 * step_s, plot.pos(step as f32 * step_s, 0.0).x);
            paint::hairline(ui.painter(), pos2(x, rect.top()), pos2(x, rect.bottom()), LINE.gamma_multiply(0.6));
            let text = if step_s < 1.0 { format!("{:.0} ms", 1e3 * time_s) } else { format!("{time_s} s") };
            label(ui, pos2(x.max(rect.left() + 12.0), rect.bottom() + 11.0), Align2::CENTER_CENTER, &text);
        }
        plot
    }

    /// Adds a line every 6 dB.
    pub fn in_decibels(self, ui: &Ui) -> Self {
        for step in (self.levels[0] / 6.0).ceil() as i32..=(self.levels[1] / 6.0).floor() as i32 {
            let text = format!("{}{}", if step > 0 { "+" } else { "" }, 6 * step);
            self.level_line(ui, 6.0 * step as f32, &text, if step == 0 { 1.0 } else { 0.5 });
        }
        self
    }

    /// Draws a line across at a level, with its name on the scale.
    pub fn level_line(&self, ui: &Ui, level: f32, name: &str, strength: f32) {
        let (rect, y) = (self.rect, self.pos(0.0, level).y);
        paint::hairline(ui.painter(), pos2(rect.left(), y), pos2(rect.right(), y), LINE.gamma_multiply(strength));
        label(ui, pos2(rect.right() + 30.0, y), Align2::RIGHT_CENTER, name);
    }

    /// Gives up this fraction of its height to a second plot of the same times.
    pub fn cut_bottom(&mut self, ui: &Ui, fraction: f32, levels: [f32; 2]) -> Self {
        let rect = self.rect.cut_bottom(fraction * self.rect.height());
        paint::hairline(ui.painter(), rect.left_top(), rect.right_top(), LINE);
        self.painter = ui.painter_at(self.rect.expand(1.0));
        Self { rect, painter: ui.painter_at(rect), levels, handles: Vec::new(), ..*self }
    }

    /// A handle that keeps clear of the others. `values` gives the parameters for the time and level that it is dragged to.
    pub fn handle(
        &mut self,
        ui: &Ui,
        mark: &str,
        color: Color32,
        place: Pos2,
        controls: &mut Controls<Id>,
        values: impl Fn([f32; 2]) -> Vec<(Id, f32)>,
    ) {
        let (size, id) = (pill_size(ui, mark), egui::Id::unique(("time handle", mark)));
        let wanted = Rect::from_center_size(self.rect.shrink2(size / 2.0).clamp(place), size);
        let step = vec2(0.0, (size.y + 3.0).copysign(self.rect.center().y - wanted.center().y));
        let is_free = |rect: &Rect| self.handles.iter().all(|other| !other.expand(1.0).intersects(*rect));
        let rect = (0u8..8).map(|steps| wanted.translate(f32::from(steps) * step)).find(is_free).unwrap_or(wanted);
        self.handles.push(rect);
        let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG).on_hover_and_drag_cursor(CursorIcon::Move);
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, format!("{mark} handle")));
        // It moves by as much as the pointer has, wherever it was taken hold of.
        let (pointer, is_pressed) =
            ui.input(|input| (input.pointer.interact_pos().unwrap_or(place), input.pointer.primary_pressed()));
        let offset = ui.data_mut(|data| {
            let offset = data.get_temp_mut_or(id.with("offset"), place - pointer);
            *offset = if is_pressed { place - pointer } else { *offset };
            *offset
        });
        controls.drag_to(&response, &values(self.read(pointer + offset)));
        paint_pill(ui, rect, mark, color, [(response.hovered() || response.dragged()).into(), 1.0]);
    }

    pub fn pos(&self, time_s: f32, level: f32) -> Pos2 {
        let ([start_s, end_s], [foot, top]) = (self.times_s, self.levels);
        pos2(
            remap(time_s, start_s..=end_s, self.rect.x_range()),
            remap(level, foot..=top, self.rect.bottom()..=self.rect.top()),
        )
    }

    /// The time and the level at a place.
    fn read(&self, place: Pos2) -> [f32; 2] {
        let ([start_s, end_s], [foot, top]) = (self.times_s, self.levels);
        [
            remap(place.x, self.rect.x_range(), start_s..=end_s),
            remap(place.y, self.rect.bottom()..=self.rect.top(), foot..=top),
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
    pub fn line(&self, levels: impl Iterator<Item = f32>, step_s: f32, stroke: Stroke) {
        let point = |(step, level): (usize, f32)| self.pos(self.times_s[0] + step as f32 * step_s, level);
        self.painter.line(levels.enumerate().map(point).collect(), stroke);
    }
}

fn label(ui: &Ui, place: Pos2, align: Align2, text: &str) {
    ui.painter().text(place, align, paint::signed(text), theme::font(SMALL), TEXT_SOFT);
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
