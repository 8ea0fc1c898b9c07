//! The last kick before and after the shaper: its waveform, its pitch over time, and its figures.

use fundament_display::peak;
use fundament_dsp::Id;
use fundament_dsp::kick::Moment;
use fundament_dsp::note::{Note, NoteName};
use fundament_dsp::params::ParamId;
use fundament_ui::egui::{self, Align2, Color32, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use fundament_ui::layout::{Cut, centered};
use fundament_ui::plot::note_text;
use fundament_ui::theme::{self, BODY, BUTTON_HEIGHT, GREY, PADDING, PINK, TEXT, TEXT_IDLE, TEXT_SOFT, WELL};
use fundament_ui::widgets::{Button, menu, menu_item};
use fundament_ui::{Controls, paint};

use super::time_plot::{TimePlot, waveform};
use crate::editor::live::{Live, Measured};

/// The times that the picture can span, each with the step of its grid. It takes the first that leaves this much room.
const SPANS_S: [[f32; 2]; 5] = [[0.2, 0.05], [0.35, 0.05], [0.6, 0.1], [1.0, 0.2], [1.7, 0.2]];
const ROOM_RATIO: f32 = 1.2;
const PITCH_HEIGHT_FRACTION: f32 = 0.45;
/// The scale of notes runs from C0 to G3, with a line at each C.
const NOTES: [f32; 2] = [15.0, 57.0];
/// Under this fraction of the kick's peak, its pitch is only the noise's.
const PITCHED_LEVEL: f32 = 0.06;
/// The handle of the punch stands at this time. Its range takes the upper half, with the kick's own peak at 0 dB.
const PUNCH_AT_S: f32 = 0.015;
const PUNCH_RANGE_DB: f32 = 12.0;

pub fn picture(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let (settings, both) = (*controls.values(), live.and_then(|live| live.kick.both()));
    let needed_s = both.map_or(SPANS_S[2][0], |[before, _]| ROOM_RATIO * before.figures.length_s);
    let [span_s, step_s] = SPANS_S.into_iter().find(|[span_s, _]| *span_s >= needed_s).unwrap_or(SPANS_S[4]);
    let mut plot = TimePlot::new(ui, rect, "Kick picture", [0.0, span_s], step_s, [-1.0, 1.0]);
    let colors = [GREY.gamma_multiply(0.6), PINK];
    for (name, color) in ["Before", "After"].into_iter().zip(colors).rev() {
        plot.legend(ui, name, color);
    }
    plot.caption(ui, if both.is_some() { "The last kick, and its pitch." } else { "Play a kick to see it here." });
    let pitches = plot.cut_bottom(ui, PITCH_HEIGHT_FRACTION, NOTES);
    for number in [24, 36, 48] {
        pitches.level_line(ui, number as f32, &Note { number, cents: 0.0 }.to_string(), 0.5);
    }

    if let Some(both @ [before, after]) = both {
        let top = (2.0 * peak(before.caught.samples())).max(peak(after.caught.samples()));
        for (Measured { caught, figures, .. }, color) in both.into_iter().zip(colors) {
            let samples = &caught.samples()[..caught.samples().len().min((span_s * caught.sample_rate_hz) as usize)];
            let right = plot.pos(samples.len() as f32 / caught.sample_rate_hz, 0.0).x;
            waveform(&plot.painter, plot.rect.with_max_x(right), samples, top, Stroke::new(1.3, color));
            pitch_line(&pitches, &figures.moments, color);
        }
    }

    let place = plot.pos(PUNCH_AT_S, 0.5 + 0.5 * settings[Id::KickPunch] / PUNCH_RANGE_DB);
    plot.handle(ui, "Punch", PINK, place, controls, |[_, height]| {
        vec![(Id::KickPunch, (2.0 * height - 1.0) * PUNCH_RANGE_DB)]
    });
    // At the right edge the length is off.
    let place = plot.pos((settings[Id::KickLength] / 1e3).min(span_s), 0.0);
    plot.handle(ui, "Length", PINK, place, controls, |[time_s, _]| {
        vec![(Id::KickLength, if time_s < span_s { 1e3 * time_s.max(0.0) } else { Id::KickLength.param().default })]
    });
}

fn pitch_line(plot: &TimePlot, moments: &[Moment], color: Color32) {
    let point = |moment: &Moment| {
        let note = Note::nearest(moment.hz).filter(|_| moment.level > PITCHED_LEVEL)?;
        Some(plot.pos(moment.age_s, note.semitones()))
    };
    for run in moments.iter().map(point).collect::<Vec<_>>().split(Option::is_none) {
        plot.painter.line(run.iter().flatten().copied().collect(), Stroke::new(1.8, color));
    }
}

/// Reads out the kick's note and length, and offers the notes that it can be tuned to.
pub fn figures(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let both = live.and_then(|live| live.kick.both());
    let mut room = centered(rect, 250.0, rect.height()).shrink2(vec2(PADDING / 2.0, 0.0));
    let button = centered(room.cut_bottom(BUTTON_HEIGHT + 8.0), 130.0, BUTTON_HEIGHT + 2.0);
    let row_height = room.height() / 2.0;
    for (side, (name, ink)) in [("Before", TEXT), ("After", PINK)].into_iter().enumerate() {
        let text = both.map(|both| &both[side].kick).map_or("–".to_owned(), |kick| {
            let note = kick.note.map_or("No pitch".to_owned(), note_text);
            format!("{note}, {}{:.0} ms", if kick.is_cut { "over " } else { "" }, 1e3 * kick.length_s)
        });
        let mut row = room.cut_top(row_height);
        paint::text(ui.painter(), row.cut_left(48.0), Align2::LEFT_CENTER, name, theme::font(BODY - 0.5), TEXT_SOFT);
        let ink = if both.is_some() { ink } else { TEXT_IDLE };
        paint::text(ui.painter(), row, Align2::LEFT_CENTER, &text, theme::strong(BODY + 0.5), ink);
        let response = ui.interact(row, egui::Id::unique(("kick figures", name)), Sense::hover());
        response
            .widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Kick {}: {text}", name.to_lowercase())));
        controls.help(
            &response,
            name,
            "The note of the last kick's body, and how long its lows take to fade by 30 dB.",
        );
    }

    let kick = both.map(|[before, _]| &before.kick).filter(|kick| kick.note.is_some());
    let response = Button::new("Tune to").fill(WELL).enabled(kick.is_some()).show(ui, button);
    controls.help(&response, "Tune to", "Sets Tune so that the kick's body lands on the nearest note of this name.");
    menu(&response, button.width(), |ui| {
        for name in (0..12).map(|step| NoteName { step, octave: None }) {
            if menu_item(ui, &name.to_string(), &format!("Tune to {name}"), false).clicked()
                && let Some((semitones, _)) = kick.and_then(|kick| kick.tuning_to(name, controls.values()))
            {
                controls.set(Id::KickTune, semitones);
            }
        }
    });
}
