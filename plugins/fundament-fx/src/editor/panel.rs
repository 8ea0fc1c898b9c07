//! The chosen effect's own controls.

use fundament_dsp::params::{ParamId, Range};
use fundament_effects::{BiquadType, Coefficients, Effect, Id};
use fundament_ui::egui::{Align2, Event, Rect, Ui};
use fundament_ui::layout::{Cut, centered, columns, rows};
use fundament_ui::paint;
use fundament_ui::theme::{self, AMBER, BODY, BUTTON_HEIGHT, GAP, LARGE, TEXT_IDLE, TEXT_SOFT, WELL};
use fundament_ui::widgets::{Button, Control, value_text};

use super::controls::Controls;

/// Controls spread out no further than this, so that a few of them stay together.
const WIDEST_CONTROL: f32 = 128.0;
const INTERVALS_WIDTH: f32 = 380.0;
const INTERVALS: [f32; 7] = [-12.0, -7.0, -5.0, 0.0, 5.0, 7.0, 12.0];
const SMALL_GAP: f32 = 3.0;
/// The drag that takes a coefficient across its range.
const COARSE_TRAVEL_POINTS: f32 = 800.0;
/// A low filter's poles lie so near the unit circle that only the last digits move them.
const FINE_TRAVEL_POINTS: f32 = 500.0 * COARSE_TRAVEL_POINTS;
const TAPS: [Id; 5] = [Id::EchoTap1, Id::EchoTap2, Id::EchoTap3, Id::EchoTap4, Id::EchoTap5];

pub fn show(ui: &mut Ui, rect: Rect, fine: &mut bool, controls: &mut Controls) {
    let mut room = paint::panel(ui.painter(), rect);
    let effect: Effect = controls.values().choice(Id::Effect);
    match effect {
        Effect::Biquad => {
            coefficients(ui, room.cut_right(0.44 * room.width()), fine, controls);
            room.cut_right(GAP);
        }
        Effect::Pitch => {
            room = centered(room, WIDEST_CONTROL + INTERVALS_WIDTH, room.height());
            intervals(ui, room.cut_right(INTERVALS_WIDTH), controls);
        }
        Effect::Echo => {
            let faders = room.cut_right((0.35 * room.width()).min(300.0));
            for (id, place) in TAPS.into_iter().zip(columns(faders, TAPS.len(), GAP)) {
                control(id).fader(ui, place, controls);
            }
        }
        _ => {}
    }

    let is_elsewhere = |id: &Id| TAPS.contains(id) || Coefficients::IDS.contains(id);
    // The auto-wah's two sources share one place.
    let unused: &[Id] = match controls.values().is_on(Id::AutoWahSource) {
        true => &[Id::AutoWahSensitivity, Id::AutoWahAttack, Id::AutoWahRelease],
        false => &[Id::AutoWahRate, Id::AutoWahSync],
    };
    let own = Id::ALL.iter().copied().filter(|id| id.effect() == Some(effect));
    let ids: Vec<Id> = own.filter(|id| !is_elsewhere(id) && !unused.contains(id)).collect();
    let room = centered(room, WIDEST_CONTROL * ids.len() as f32, room.height());
    for (&id, place) in ids.iter().zip(columns(room, ids.len(), 0.0)) {
        match id.param().range {
            Range::Number { .. } => control(id).knob(ui, place, controls),
            Range::Choice(words) => choice(ui, place, id, words.len(), controls),
        }
    }
}

/// A parameter's name without its effect's.
fn label(id: Id) -> &'static str {
    id.param().name.trim_start_matches(id.param().group).trim_start()
}

fn control(id: Id) -> Control<'static, Id> {
    Control::new(id).label(label(id)).color(AMBER)
}

/// A few words as buttons, and many as a menu, under a name that lines up with the knobs'.
fn choice(ui: &Ui, rect: Rect, id: Id, words: usize, controls: &mut Controls) {
    let mut rect = centered(rect, (rect.width() - GAP).min(92.0), rect.height());
    let ink = if controls.why_idle(id).is_some() { TEXT_IDLE } else { TEXT_SOFT };
    paint::text(ui.painter(), rect.cut_top(LARGE + 7.0), Align2::CENTER_TOP, label(id), theme::font(LARGE - 0.5), ink);
    if words > 4 {
        return control(id).dropdown(ui, centered(rect, rect.width(), BUTTON_HEIGHT + 2.0), controls);
    }
    let grid = centered(rect, rect.width(), words as f32 * (BUTTON_HEIGHT + SMALL_GAP));
    for (index, place) in rows(grid, words, SMALL_GAP).enumerate() {
        control(id).option(ui, place, index, controls);
    }
}

/// Buttons for the usual shifts.
fn intervals(ui: &Ui, rect: Rect, controls: &mut Controls) {
    let row = centered(rect, rect.width() - 2.0 * GAP, BUTTON_HEIGHT + 6.0);
    for (semitones, place) in INTERVALS.into_iter().zip(columns(row, INTERVALS.len(), SMALL_GAP)) {
        let text = if semitones == 0.0 { "0".to_owned() } else { paint::signed(&format!("{semitones:+}")) };
        let button = Button::new(&text).fill(WELL).selected(controls.values()[Id::PitchShift] == semitones);
        let response = button.dimmed(controls.why_idle(Id::PitchShift).is_some()).show(ui, place);
        controls.help(&response, "Interval", "Shifts by an octave, a fifth or a fourth, or not at all.");
        if response.clicked() {
            controls.set(Id::PitchShift, semitones);
        }
    }
}

/// The six coefficients of the filter in force. Touching one makes that filter the custom one.
fn coefficients(ui: &mut Ui, mut rect: Rect, fine: &mut bool, controls: &mut Controls) {
    let mut header = rect.cut_top(BUTTON_HEIGHT - 4.0);
    let button = Button::new("Fine").fill(WELL).selected(*fine).show(ui, header.cut_right(56.0));
    controls.help(&button, "Fine", "Makes a drag on a coefficient 500 times slower.");
    *fine ^= button.clicked();
    paint::text(ui.painter(), header, Align2::LEFT_CENTER, "Coefficients", theme::font(BODY), TEXT_SOFT);

    rect.cut_top(SMALL_GAP + 1.0);
    let settings = *controls.values();
    let copy = Coefficients::of(&settings, controls.sample_rate_hz().into()).copied_into(&settings);
    let is_touch = ui.input(|input| {
        input.pointer.primary_pressed() || input.events.iter().any(|event| matches!(event, Event::MouseWheel { .. }))
    });
    let places = columns(rect, 2, SMALL_GAP).flat_map(|column| rows(column, 3, SMALL_GAP));
    for (id, place) in Coefficients::IDS.into_iter().zip(places) {
        if is_touch
            && ui.rect_contains_pointer(place)
            && settings.choice::<BiquadType>(Id::BiquadType) != BiquadType::Custom
        {
            // The type goes last, so that the audio never reads a half-copied filter.
            for id in Coefficients::IDS.into_iter().chain([Id::BiquadType]) {
                controls.set(id, copy[id]);
            }
        }
        let travel_points = if *fine { FINE_TRAVEL_POINTS } else { COARSE_TRAVEL_POINTS };
        control(id).number(ui, place, &value_text(id, copy[id]), travel_points, controls);
    }
}
