//! A sentence over the foot of the picture: what Learn is doing or has done, or a warning.

use fundament_dsp::Id;
use fundament_dsp::engine::latency_frames;
use fundament_ui::egui::{self, Color32, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};
use fundament_ui::layout::{Cut, centered};
use fundament_ui::theme::{self, AMBER, BODY, BUTTON_HEIGHT, GAP, GREEN, HOVER, PADDING, PANEL, PANEL_RADIUS, TEXT};
use fundament_ui::widgets::{Button, bar, value_text};
use fundament_ui::{Controls, paint};

use super::state::BassView;
use crate::editor::warnings::{self, Warning};

impl BassView {
    pub(super) fn notice(&mut self, ui: &Ui, picture: Rect, controls: &mut Controls<Id>) {
        let room = picture.shrink2(vec2(2.0 * PADDING, 0.0)).with_max_y(picture.bottom() - 30.0);
        let room = room.with_max_x(room.right() - 2.0 * PADDING);
        if let Some((_, job)) = &self.learning.job {
            if show(ui, room, progress_text(job.progress()), AMBER, job.progress(), &["Cancel"]).is_some() {
                self.learning.job = None;
            }
        } else if let Some(report) = self.learning.report.as_ref().filter(|report| report.describes(controls.values()))
        {
            let offer = report.offer.as_ref().map(|offer| {
                let (values, rate_hz) = (offer.settings, controls.sample_rate_hz());
                let latency_ms = 1e3 * latency_frames(values.choice(Id::Mode), rate_hz) as f32 / rate_hz;
                (value_text(Id::Mode, values[Id::Mode]), latency_ms)
            });
            let text = offer.iter().fold(report.sentence.clone(), |text, (mode, latency_ms)| {
                format!("{text} {mode} would suit it, with {latency_ms:.0} ms of latency.")
            });
            let accept = offer.map(|(mode, _)| format!("Use {mode}"));
            match show(ui, room, &text, GREEN, None, &accept.as_deref().into_iter().chain(["OK"]).collect::<Vec<_>>()) {
                Some("OK") => self.learning.report = None,
                Some(_) => self.learning.accept(controls),
                None => {}
            }
        } else if let Some(Warning { text, remedy }) =
            self.live.as_ref().and_then(|live| warnings::find(live, controls.values()))
        {
            if self.dismissed.contains(&text) {
                return;
            }
            let buttons: Vec<_> = remedy.map(|(text, ..)| text).into_iter().chain(["Hide"]).collect();
            match (show(ui, room, &text, AMBER, None, &buttons), remedy) {
                (Some("Hide"), _) => self.dismissed.push(text),
                (Some(_), Some((_, id, value))) => controls.set(id, value),
                _ => {}
            }
        }
    }
}

/// What to say while audio is recorded and worked on.
pub fn progress_text(progress: Option<f32>) -> &'static str {
    match progress {
        Some(0.0) => "Play your track. It starts to listen with the first sound.",
        Some(_) => "Listening…",
        None => "Working it out…",
    }
}

/// Draws it at the foot of `room`, and returns the button that was clicked.
fn show<'a>(
    ui: &Ui,
    room: Rect,
    text: &str,
    color: Color32,
    progress: Option<f32>,
    buttons: &[&'a str],
) -> Option<&'a str> {
    let widths: Vec<f32> =
        buttons.iter().map(|text| paint::text_width(ui.painter(), text, theme::font(BODY)) + 2.0 * PADDING).collect();
    let text_width = room.width() - widths.iter().map(|width| width + GAP).sum::<f32>() - 2.0 * PADDING;
    let galley = ui.painter().layout(text.to_owned(), theme::font(BODY), TEXT, text_width);
    let rect = room.with_min_y(room.bottom() - galley.size().y.max(BUTTON_HEIGHT) - 2.0 * GAP);
    // It takes the clicks that would otherwise reach a handle under it.
    let response = ui.interact(rect, egui::Id::unique("notice"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Alert, true, text));
    ui.painter().rect(rect, PANEL_RADIUS, HOVER, Stroke::new(1.0, color), StrokeKind::Inside);
    ui.painter().galley(rect.left_center() + vec2(PADDING, -galley.size().y / 2.0), galley, TEXT);
    if let Some(progress) = progress.filter(|progress| *progress > 0.0) {
        bar(ui.painter(), centered(rect.translate(vec2(PADDING, 0.0)), text_width / 2.0, 6.0), 0.0..=progress, color);
    }

    let (mut row, mut clicked) = (centered(rect, rect.width(), BUTTON_HEIGHT), None);
    for (text, width) in buttons.iter().zip(widths).rev() {
        row.cut_right(GAP);
        clicked = clicked.or(Button::new(text).fill(PANEL).show(ui, row.cut_right(width)).clicked().then_some(*text));
    }
    clicked
}
