//! What the leveller gave each note.

use fundament_dsp::Id;
use fundament_ui::egui::{self, Align2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use fundament_ui::theme::{self, GREY, SMALL, TEXT};
use fundament_ui::{Controls, paint};

use super::time_plot::TimePlot;
use crate::editor::live::{GainLog, Live};

/// A gain that stays within this for this long is one note's.
const SAME_GAIN_DB: f32 = 0.3;
const SHORTEST_NOTE_S: f32 = 0.1;

pub fn picture(ui: &Ui, rect: Rect, live: &Live, controls: &mut Controls<Id>) {
    let steps = &live.gain_log.steps;
    let (start_s, reach_db) = (-GainLog::STEP_S * steps.len() as f32, controls.values()[Id::Leveller].max(6.0) + 3.0);
    let mut plot =
        TimePlot::new(ui, rect, "Leveller picture", [start_s + 0.05, 0.0], 1.0, [-reach_db, reach_db]).in_decibels(ui);
    plot.legend(ui, "Gain", TEXT);
    plot.legend(ui, "Input", GREY.gamma_multiply(0.6));
    plot.caption(ui, "What each note's lows were given, in dB.");

    let (peak, time_s) = (steps.iter().map(|step| step.input_peak).fold(1e-3, f32::max), |index: usize| {
        start_s + index as f32 * GainLog::STEP_S
    });
    for (index, step) in steps.iter().enumerate() {
        let ends = [-1.0, 1.0].map(|side| plot.pos(time_s(index), 0.9 * side * reach_db * step.input_peak / peak));
        paint::hairline(&plot.painter, ends[0], ends[1], GREY.gamma_multiply(0.22));
    }
    let points = steps.iter().enumerate().map(|(index, step)| plot.pos(time_s(index), step.leveller_db));
    plot.painter.line(points.collect(), Stroke::new(2.0, TEXT));

    let mut first = 0;
    while let Some(gain_db) = steps.get(first).map(|step| step.leveller_db) {
        let length = steps.range(first..).take_while(|step| (step.leveller_db - gain_db).abs() < SAME_GAIN_DB).count();
        let gain_db = steps[first + length / 2].leveller_db;
        if length as f32 * GainLog::STEP_S >= SHORTEST_NOTE_S && gain_db != 0.0 {
            let (place, text) =
                (plot.pos(time_s(first + length / 2), gain_db), paint::signed(&format!("{gain_db:+.1}")));
            let shown =
                plot.painter.text(place - vec2(0.0, 4.0), Align2::CENTER_BOTTOM, &text, theme::strong(SMALL), TEXT);
            let response = ui.interact(shown, egui::Id::unique(("note gain", first)), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Note gain: {text}")));
        }
        first += length;
    }
}
