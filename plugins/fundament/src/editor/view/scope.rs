//! The scope.

use fundament_display::peak;
use fundament_dsp::Id;
use fundament_ui::egui::{self, Align2, Rect, Sense, Stroke, Ui, lerp, pos2, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{self, GREY, LINE, PANEL, SMALL, TEXT, TEXT_SOFT, VIOLET};
use fundament_ui::widgets::{Button, segments};
use fundament_ui::{Controls, paint};

use super::time_plot::waveform;
use crate::editor::live::{DuckCapture, Follow, Live};

const FOLLOW: [(Follow, &str, &str); 4] = [
    (Follow::Auto, "Auto", "Shows whole hits while there are any, and otherwise the note."),
    (Follow::Note, "Note", "Shows a few cycles of the note, standing still."),
    (Follow::Hit, "Hit", "Shows the last whole hit."),
    (Follow::Kick, "Kick", "Shows the side-chain's last kick in violet, the bass in grey, and their sum in white."),
];
/// The picture fills its height down to a peak of this (−48 dBFS).
const LEAST_PEAK: f32 = 0.004;
/// How much of a kick is shown.
const KICK_S: f32 = 0.2;

pub fn show(ui: &Ui, rect: Rect, live: Option<&Live>, follow: &mut Follow, controls: &mut Controls<Id>) {
    let mut room = paint::screen(ui.painter(), rect).expand2(vec2(0.0, 6.0));
    let mut header = room.cut_top(20.0);
    let buttons = FOLLOW.map(|(choice, text, _)| Button::new(text).type_size(SMALL - 0.5).selected(choice == *follow));
    let chooser = header.cut_right(140.0).translate(vec2(6.0, 0.0));
    for (response, (choice, text, help)) in segments(ui, chooser, PANEL, &buttons).iter().zip(FOLLOW) {
        controls.help(response, text, help);
        if response.clicked() {
            *follow = choice;
        }
    }

    room.cut_top(6.0);
    let response = ui.interact(room, egui::Id::unique("scope"), Sense::hover());
    controls.help(
        &response,
        "Scope",
        "The input as a thick grey line and the output as a thin white one, on one scale.",
    );
    paint::hairline(ui.painter(), room.left_center(), room.right_center(), LINE);
    if *follow == Follow::Kick {
        return kick_and_bass(ui, [header, room], live.and_then(Live::last_duck));
    }
    let picture = live.map(Live::scope).filter(|picture| picture.traces.iter().any(|trace| peak(trace) > 0.0));
    let title = picture.map_or("Scope".to_owned(), |picture| format!("{:.0} ms", 1e3 * picture.duration_s));
    paint::text(ui.painter(), header, Align2::LEFT_CENTER, &title, theme::font(SMALL), TEXT_SOFT);

    let Some(picture) = picture else { return };
    let scale = (room.height() / 2.0 - 2.0) / picture.traces.iter().map(|trace| peak(trace)).fold(LEAST_PEAK, f32::max);
    for (trace, stroke) in
        picture.traces.iter().zip([Stroke::new(2.2, GREY.gamma_multiply(0.4)), Stroke::new(1.1, TEXT)])
    {
        let x = |index: usize| lerp(room.x_range(), index as f32 / (trace.len() - 1) as f32);
        let points = trace.iter().enumerate().map(|(index, sample)| pos2(x(index), room.center().y - scale * sample));
        ui.painter().line(points.collect(), stroke);
    }
}

fn kick_and_bass(ui: &Ui, [header, room]: [Rect; 2], capture: Option<&DuckCapture>) {
    let title = capture.map_or("No kick".to_owned(), |_| format!("{:.0} ms", 1e3 * KICK_S));
    paint::text(ui.painter(), header, Align2::LEFT_CENTER, &title, theme::font(SMALL), TEXT_SOFT);
    let Some(DuckCapture { traces, rate_hz, .. }) = capture else { return };
    let [kick, bass] = traces.each_ref().map(|trace| &trace[..trace.len().min((KICK_S * rate_hz) as usize)]);
    let sum: Vec<f32> = kick.iter().zip(bass).map(|(kick, bass)| kick + bass).collect();
    let traces = [(kick, VIOLET.gamma_multiply(0.8)), (bass, GREY.gamma_multiply(0.55)), (&sum, TEXT)];
    let top = traces.iter().map(|(trace, _)| peak(trace)).fold(LEAST_PEAK, f32::max);
    for (trace, color) in traces {
        waveform(ui.painter(), room.shrink2(vec2(0.0, 2.0)), trace, top, Stroke::new(1.1, color));
    }
}
