//! The duck's shape over the kick, and whether kick and bass add or cancel.

use fundament_display::peak;
use fundament_dsp::analysis::Overlap;
use fundament_dsp::params::{DuckShape, DuckTrigger};
use fundament_dsp::response::{duck_hold_s, duck_share};
use fundament_dsp::{Id, Settings};
use fundament_ui::egui::{self, Align2, CursorIcon, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use fundament_ui::layout::{Cut, centered};
use fundament_ui::plot::{paint_pill, pill_size};
use fundament_ui::theme::{self, BODY, BUTTON_HEIGHT, GREEN, PADDING, RED, TEXT, TEXT_IDLE, TEXT_SOFT, VIOLET, WELL};
use fundament_ui::widgets::Button;
use fundament_ui::{Controls, paint};

use super::time_plot::{TimePlot, waveform};
use crate::editor::live::{GainLog, KickCapture, Live, Signal};

const LEVELS_DB: [f32; 2] = [-26.5, 2.5];
const SHAPE_STEP_S: f32 = 0.002;
/// The fraction of the depth that is left at the end of `duck_release`.
const RELEASED_FRACTION: f32 = 0.1;
/// Kick and bass count as unrelated while their sum is within this of the sum of their powers.
const UNRELATED_DB: f32 = 0.5;

pub fn picture(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let mut plot =
        TimePlot::new(ui, rect, "Duck picture", [-KickCapture::LEAD_IN_S, KickCapture::LENGTH_S], 0.1, LEVELS_DB);
    for (name, color) in [("Duck", VIOLET), ("Bass", TEXT_SOFT), ("Kick", VIOLET.gamma_multiply(0.6))] {
        plot.legend(ui, name, color);
    }
    let (settings, capture) = (*controls.values(), live.and_then(Live::last_kick));
    plot.caption(ui, advice(&settings, live));
    if let Some(KickCapture { traces, .. }) = capture {
        let peak = traces.iter().map(|trace| peak(trace)).fold(1e-3, f32::max);
        for (trace, color) in traces.iter().zip([VIOLET.gamma_multiply(0.6), TEXT_SOFT.gamma_multiply(0.3)]).rev() {
            waveform(&plot.painter, plot.rect.shrink2(vec2(0.0, 12.0)), trace, peak, Stroke::new(1.2, color));
        }
    }

    let (depth_db, is_fixed, stroke) =
        (settings[Id::Duck], settings.duck_shape() == DuckShape::Hit, Stroke::new(2.2, VIOLET));
    if is_fixed {
        let times_s = (0..)
            .map(|step| step as f32 * SHAPE_STEP_S - KickCapture::LEAD_IN_S)
            .take_while(|time_s| *time_s <= KickCapture::LENGTH_S);
        plot.line(times_s.map(|time_s| -depth_db * duck_share(&settings, time_s)), SHAPE_STEP_S, stroke);
    } else if let Some(capture) = capture {
        plot.line(capture.duck_db.iter().map(|duck_db| -duck_db), GainLog::STEP_S, stroke);
    }

    let hold_s = duck_hold_s(&settings);
    let (mark, time_s) = if is_fixed { ("Depth and hold", hold_s) } else { ("Depth", 0.05) };
    let first = handle(ui, &plot, mark, plot.pos(time_s, -depth_db), None, controls, |[time_s, level_db]| {
        [(Id::DuckHold, 1e3 * time_s), (Id::Duck, -level_db)][usize::from(!is_fixed)..].to_vec()
    });
    if is_fixed {
        let place = plot.pos(hold_s + settings[Id::DuckRelease] / 1e3, -RELEASED_FRACTION * depth_db);
        handle(ui, &plot, "Release", place, Some(first), controls, |[time_s, _]| {
            vec![(Id::DuckRelease, 1e3 * (time_s - hold_s))]
        });
    }
}

fn advice(settings: &Settings, live: Option<&Live>) -> &'static str {
    let is_keyed = live.is_some_and(|live| live.spectrum(Signal::Sidechain).is_visible());
    match settings.choice(Id::DuckTrigger) {
        DuckTrigger::Midi => "Send MIDI notes to the plugin.",
        DuckTrigger::Tempo => "It ducks while the song plays.",
        _ if is_keyed => "Drag the shape until it covers the kick.",
        _ => "The side-chain is silent. Send the kick to it, or choose Tempo.",
    }
}

/// A handle that keeps clear of another. `values` gives the parameters for the time and level that it is dragged to.
fn handle(
    ui: &Ui,
    plot: &TimePlot,
    mark: &str,
    place: Pos2,
    other: Option<Rect>,
    controls: &mut Controls<Id>,
    values: impl Fn([f32; 2]) -> Vec<(Id, f32)>,
) -> Rect {
    let (size, id) = (pill_size(ui, mark), egui::Id::unique(("duck handle", mark)));
    let mut rect = Rect::from_center_size(plot.rect.shrink2(size / 2.0).clamp(place), size);
    if let Some(other) = other.filter(|other| other.expand(2.0).intersects(rect)) {
        rect = rect.translate(vec2(0.0, other.bottom() + 4.0 - rect.top()));
    }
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
    controls.drag_to(&response, &values(plot.read(pointer + offset)));
    paint_pill(ui, rect, mark, VIOLET, [(response.hovered() || response.dragged()).into(), 1.0]);
    rect
}

/// Says whether kick and bass add or cancel, and offers the phase that makes them add best.
pub fn overlap(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let overlap = live.and_then(Live::last_kick).and_then(|capture| capture.overlap);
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
    if let Some((shift_deg, capture)) = shift_deg.zip(live.and_then(Live::last_kick)).filter(|_| response.clicked()) {
        controls.set(Id::Phase, ((capture.phase_deg + shift_deg + 180.0).rem_euclid(360.0) - 180.0).round());
    }
}
