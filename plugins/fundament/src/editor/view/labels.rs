//! Words in the spectrum: the note, the sub's note, the harmonics' numbers and the speaker's line.

use fundament_dsp::note::Note;
use fundament_dsp::params::SubGenerator;
use fundament_dsp::{Id, Settings};
use fundament_ui::egui::{self, Align2, Color32, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use fundament_ui::plot::{Handle, Plot, note_text};
use fundament_ui::theme::{self, AMBER, BLUE, BODY, GREEN, HOVER, SMALL, TEXT, WELL};
use fundament_ui::{Controls, paint};

use super::tabs::TRIMS;
use crate::editor::axes::AXES;
use crate::editor::live::{Live, Signal};

/// The note's name keeps to one height, clear of the curves around 0 dB, so that it is easy to find.
const NOTE_LEVEL_DB: f32 = 7.0;
/// A peak must stand this far above the foot of the plot to get a label.
const LEAST_HEIGHT_DB: f32 = 8.0;
/// How far a label's middle is above its peak.
const LIFT_POINTS: f32 = 11.0;

pub fn speaker(plot: &Plot, speaker_hz: f32) {
    let top = plot.pos(speaker_hz, AXES.top_db);
    let line = [top, pos2(top.x, plot.rect.bottom())];
    plot.painter.extend(Shape::dashed_line(&line, Stroke::new(1.0, GREEN.gamma_multiply(0.45)), 3.0, 4.0));
    let text = "plays from here up";
    plot.painter.text(top + vec2(34.0, 8.0), Align2::LEFT_CENTER, text, theme::font(SMALL), GREEN.gamma_multiply(0.85));
}

pub fn notes(ui: &Ui, plot: &Plot, live: &Live, settings: &Settings) {
    let Some(note_hz) = live.note_hz() else { return };
    if let Some(note) = Note::nearest(note_hz) {
        let center = plot.pos(note_hz, NOTE_LEVEL_DB);
        let peak = plot.pos(note_hz, live.spectrum(Signal::Input).peak_db(note_hz).min(NOTE_LEVEL_DB));
        plot.painter.line_segment([center, peak], Stroke::new(1.0, TEXT.gamma_multiply(0.22)));
        let rect = tag(plot, center, &note_text(note), BODY, TEXT, HOVER);
        let response = ui.interact(rect, egui::Id::unique("note"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Note: {}", note_text(note))));
    }

    let is_osc = settings.choice::<SubGenerator>(Id::SubGenerator) == SubGenerator::Osc;
    let sub_hz = if is_osc { settings[Id::SubFreq] } else { note_hz / 2.0 };
    for (id, hz) in [(Id::Sub, sub_hz), (Id::Sub2, sub_hz / 2.0)] {
        let level_db = live.spectrum(Signal::Sub).peak_db(hz);
        let is_seen = settings.is_on(id)
            && !settings.is_on(Id::Bypass)
            && hz > AXES.low_hz
            && level_db > AXES.bottom_db + LEAST_HEIGHT_DB;
        if let Some(note) = Note::nearest(hz).filter(|_| is_seen) {
            let center = plot.pos(hz, level_db) - vec2(0.0, LIFT_POINTS);
            tag(plot, center, &format!("Sub {note}"), SMALL, BLUE, WELL.gamma_multiply(0.75));
        }
    }
}

/// Numbers the harmonics. Each number is a handle for that harmonic's trim.
pub fn harmonics(ui: &Ui, plot: &mut Plot, live: &Live, controls: &mut Controls<Id>) {
    let Some(note_hz) = live.note_hz() else { return };
    let points_per_db = plot.rect.height() / (AXES.top_db - AXES.bottom_db);
    for (&(id, mark), number) in TRIMS.iter().zip(2u8..=8) {
        let hz = f32::from(number) * note_hz;
        let [added_db, output_db] = [Signal::Harmonics, Signal::Output].map(|signal| live.spectrum(signal).peak_db(hz));
        if controls.is_held(id) || (hz < AXES.high_hz && added_db > AXES.bottom_db + LEAST_HEIGHT_DB) {
            let level_db = added_db.max(output_db) + LIFT_POINTS / points_per_db;
            Handle::new(hz, level_db, mark, AMBER).up(id).bare().show(ui, plot, controls);
        }
    }
}

/// A word on a plate, kept inside the plot.
fn tag(plot: &Plot, center: Pos2, text: &str, type_size: f32, ink: Color32, plate: Color32) -> Rect {
    let size = vec2(paint::text_width(&plot.painter, text, theme::strong(type_size)) + 12.0, type_size + 6.0);
    let rect = Rect::from_center_size(plot.rect.shrink2(size / 2.0).clamp(center), size);
    plot.painter.rect_filled(rect, size.y / 2.0, plate);
    paint::text(&plot.painter, rect, Align2::CENTER_CENTER, text, theme::strong(type_size), ink);
    rect
}
