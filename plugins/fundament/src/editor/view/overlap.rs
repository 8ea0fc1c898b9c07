//! Whether kick and bass add or cancel.

use fundament_dsp::Id;
use fundament_dsp::analysis::Overlap;
use fundament_ui::egui::{self, Align2, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use fundament_ui::layout::{Cut, centered};
use fundament_ui::theme::{self, BODY, BUTTON_HEIGHT, GREEN, PADDING, RED, TEXT, TEXT_IDLE, TEXT_SOFT, WELL};
use fundament_ui::widgets::Button;
use fundament_ui::{Controls, paint};

use crate::editor::live::Live;

/// Kick and bass count as unrelated while their sum is within this of the sum of their powers.
const UNRELATED_DB: f32 = 0.5;

/// Says whether kick and bass add or cancel, and offers the phase that makes them add best.
pub fn show(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let overlap = live.and_then(Live::last_duck).and_then(|capture| capture.overlap);
    let (text, ink) = match overlap.map(|overlap| overlap.sum_db) {
        None => ("–".to_owned(), TEXT_IDLE),
        Some(sum_db) if sum_db > UNRELATED_DB => (format!("Add {sum_db:+.1} dB"), GREEN),
        Some(sum_db) if sum_db < -UNRELATED_DB => (paint::signed(&format!("Cancel {sum_db:.1} dB")), RED),
        Some(_) => ("Neither".to_owned(), TEXT),
    };
    let mut room = rect.shrink2(vec2(PADDING / 2.0, 0.0));
    paint::text(
        ui.painter(),
        room.cut_top(18.0),
        Align2::CENTER_TOP,
        "Kick and bass",
        theme::font(BODY - 0.5),
        TEXT_SOFT,
    );
    let button = centered(room.cut_bottom(BUTTON_HEIGHT + 8.0), 130.0, BUTTON_HEIGHT + 2.0);
    paint::text(ui.painter(), room, Align2::CENTER_CENTER, &text, theme::strong(BODY + 0.5), ink);
    let response = ui.interact(room, egui::Id::unique("overlap"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Kick and bass: {text}")));
    controls.help(&response, "Kick and bass", "Whether their lows add or cancel while the side-chain's kick sounds.");

    let shift_deg = overlap.and_then(Overlap::useful_turn_deg);
    let response = Button::new("Line up").fill(WELL).enabled(shift_deg.is_some()).show(ui, button);
    controls.help(&response, "Line up", "Sets Phase to the shift at which kick and bass add best, if that would help.");
    if let Some((shift_deg, capture)) = shift_deg.zip(live.and_then(Live::last_duck)).filter(|_| response.clicked()) {
        controls.set(Id::Phase, ((capture.phase_deg + shift_deg + 180.0).rem_euclid(360.0) - 180.0).round());
    }
}
