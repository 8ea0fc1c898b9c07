//! The open file, with its play position.

use eframe::egui::{Align2, Id, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use fundament_ui::paint;
use fundament_ui::theme::{self, AMBER, BODY, RADIUS, RAISED, SMALL, TEXT, TEXT_SOFT, WELL};

use crate::audio::Deck;
use crate::clip::Clip;

pub fn show(ui: &Ui, rect: Rect, deck: &Deck, clip: Option<&Clip>) -> Response {
    let (response, painter) = (ui.interact(rect, Id::unique("waveform"), Sense::CLICK), ui.painter());
    painter.rect_filled(rect, RADIUS, WELL);
    let is_offered_a_file = ui.input(|input| !input.raw.hovered_files.is_empty());
    let Some(clip) = clip.filter(|_| !is_offered_a_file) else {
        let ink = if is_offered_a_file { AMBER } else { TEXT_SOFT };
        paint::text(painter, rect, Align2::CENTER_CENTER, "Drop an audio file here", theme::font(BODY), ink);
        return response;
    };
    let inner = rect.shrink2(vec2(RADIUS, 2.0));
    let loudest = clip.waveform.iter().copied().fold(1e-3, f32::max);
    let columns = (inner.width() / 2.0) as usize;
    for column in 0..columns {
        let [first, next] = [column, column + 1].map(|column| column * clip.waveform.len() / columns);
        let peak = clip.waveform[first..next.max(first + 1)].iter().copied().fold(0.0, f32::max);
        let reach = (peak / loudest * inner.height() / 2.0).max(0.5);
        painter.vline(
            inner.left() + 2.0 * column as f32,
            inner.center().y - reach..=inner.center().y + reach,
            Stroke::new(2.0, RAISED),
        );
    }
    let x = inner.left() + inner.width() * (deck.frame() as f32 / clip.frames() as f32).min(1.0);
    painter.line_segment([pos2(x, rect.top()), pos2(x, rect.bottom())], Stroke::new(1.5, AMBER));

    let clock = |frames: usize| {
        let seconds = frames / clip.sample_rate_hz as usize;
        format!("{}:{:02}", seconds / 60, seconds % 60)
    };
    let time = format!("{} / {}", clock(deck.frame()), clock(clip.frames()));
    let time =
        paint::text(painter, inner.shrink2(vec2(4.0, 0.0)), Align2::RIGHT_CENTER, &time, theme::font(SMALL), TEXT);
    let room = inner.with_max_x(time.left()).shrink2(vec2(4.0, 0.0));
    paint::text(painter, room, Align2::LEFT_CENTER, &clip.name, theme::strong(BODY), TEXT);
    response.widget_info(|| WidgetInfo::labeled(Role::ProgressIndicator, true, &clip.name));
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        deck.jump_to(
            (((pointer.x - inner.left()) / inner.width()).clamp(0.0, 1.0) * (clip.frames() - 1) as f32) as usize,
        );
    }
    response
}
