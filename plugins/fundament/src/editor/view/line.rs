//! The tracked line: the bass's notes over time, with the drums behind them.

use fundament_dsp::Id;
use fundament_dsp::note::Note;
use fundament_ui::egui::{self, Align2, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, remap, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{self, AMBER, PINK, SMALL, TEXT};
use fundament_ui::{Controls, paint};

use crate::editor::live::{LINE_S, Line, STEP_S, has_drum};

const NAME: &str = "Tracked line";
const LEGEND_WIDTH: f32 = 44.0;
/// The notes fill the height, but an octave takes no more than all of it.
const LEAST_OCTAVES: f32 = 1.0;
/// A note is named if it is at least this wide.
const NAMED_WIDTH: f32 = 18.0;
/// The room over the highest note, for its name.
const NAME_HEIGHT: f32 = 14.0;

pub fn show(ui: &Ui, rect: Rect, line: Option<&Line>, controls: &mut Controls<Id>) {
    paint::screen(ui.painter(), rect);
    let response = ui.interact(rect, egui::Id::unique(NAME), Sense::hover());
    controls.help(
        &response,
        NAME,
        "The last six seconds as Fundament heard them: the bass's notes, and the drums in pink.",
    );
    let mut room = rect.shrink2(vec2(10.0, 5.0));
    let legend = room.cut_left(LEGEND_WIDTH);
    paint::text(ui.painter(), legend, Align2::LEFT_TOP, "Bass", theme::strong(SMALL), AMBER);
    paint::text(ui.painter(), legend, Align2::LEFT_BOTTOM, "Drums", theme::strong(SMALL), PINK);

    let names = line.map_or_else(Vec::new, |line| draw(ui, room, line));
    let label = if names.is_empty() { NAME.to_owned() } else { format!("{NAME}: {}", names.join(", ")) };
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &label));
}

/// Returns the names that it has written.
fn draw(ui: &Ui, room: Rect, line: &Line) -> Vec<String> {
    let (painter, steps, step_width) = (ui.painter_at(room.expand(4.0)), line.steps(), room.width() * STEP_S / LINE_S);
    let x = |index: usize| room.right() - (steps.len() - index) as f32 * step_width;
    let octaves = || steps.iter().filter_map(|step| step.note_hz).map(f32::log2);
    let (lowest, highest) = (octaves().fold(f32::MAX, f32::min), octaves().fold(f32::MIN, f32::max));
    let (middle, reach) = (lowest.midpoint(highest), (highest - lowest).max(LEAST_OCTAVES) / 2.0);
    let y = |hz: f32| remap(hz.log2(), middle - reach..=middle + reach, room.bottom() - 1.0..=room.top() + NAME_HEIGHT);

    let (mut notes, mut was_sounding) = (Vec::<Vec<(Pos2, f32)>>::new(), false);
    for (index, step) in steps.iter().enumerate() {
        if has_drum(step) {
            let bar = Rect::from_x_y_ranges(x(index)..=x(index + 1), room.y_range());
            painter.rect_filled(bar, 0.0, PINK.gamma_multiply(0.45 * step.drums_share));
        }
        if step.note_hz.is_some() && (step.starts || !was_sounding) {
            notes.push(Vec::new());
        }
        if let Some((hz, note)) = step.note_hz.zip(notes.last_mut()) {
            note.push((pos2(x(index), y(hz)), hz));
        }
        was_sounding = step.note_hz.is_some();
    }

    let mut names = Vec::new();
    for note in notes {
        painter.line(note.iter().map(|(point, _)| *point).collect(), Stroke::new(3.0, AMBER));
        let (point, hz) = note[note.len() / 2];
        if let Some(name) = Note::nearest(hz).filter(|_| note.len() as f32 * step_width >= NAMED_WIDTH) {
            painter.text(point - vec2(0.0, 2.0), Align2::CENTER_BOTTOM, name, theme::font(SMALL - 1.0), TEXT);
            names.push(name.to_string());
        }
    }
    names
}
