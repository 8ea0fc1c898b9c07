//! The knobs that do the daily work, and what to listen to.

use fundament_dsp::Id;
use fundament_dsp::params::Listen;
use fundament_ui::egui::{Color32, Rect, Ui};
use fundament_ui::layout::{Cut, centered, columns, rows};
use fundament_ui::theme::{AMBER, BLUE, BUTTON_HEIGHT, GAP, GREEN, GREY, PINK, TEXT};
use fundament_ui::widgets::Control;
use fundament_ui::{Controls, paint};

const KNOBS: [(Id, &str, Color32); 9] = [
    (Id::Cutoff, "Highest note", GREY),
    (Id::Speaker, "Speaker", GREEN),
    (Id::Harmonics, "Harmonics", AMBER),
    (Id::Bass, "Bass", GREY),
    (Id::Sub, "Sub", BLUE),
    (Id::Amount, "Amount", AMBER),
    (Id::AmountNotes, "On bass", AMBER),
    (Id::AmountHits, "On kick", PINK),
    (Id::Output, "Output", TEXT),
];
/// The first has the longest name, and is this many times as wide as the others.
const FIRST_KNOB_WIDTH: f32 = 1.22;
const LISTEN_ROWS: [&[Listen]; 3] =
    [&[Listen::All, Listen::Speaker], &[Listen::Added], &[Listen::Harmonics, Listen::Sub]];
const BUTTON_GAP: f32 = 3.0;

pub fn show(ui: &mut Ui, mut rect: Rect, side_width: f32, controls: &mut Controls<Id>) {
    let mut listen = paint::panel(ui.painter(), rect.cut_right(side_width));
    rect.cut_right(GAP);
    let mut knobs = paint::panel(ui.painter(), rect).expand(2.0);
    let first = knobs.cut_left(FIRST_KNOB_WIDTH * knobs.width() / (KNOBS.len() as f32 - 1.0 + FIRST_KNOB_WIDTH));
    let places = std::iter::once(first).chain(columns(knobs, KNOBS.len() - 1, 0.0));
    for ((id, label, color), place) in KNOBS.into_iter().zip(places) {
        Control::new(id).label(label).color(color).knob(ui, place, controls);
    }

    let control = Control::new(Id::Listen);
    control.caption(ui, listen.cut_top(20.0).translate([0.0, -2.0].into()), controls);
    let grid = centered(listen, listen.width(), 3.0 * (BUTTON_HEIGHT + 10.0) + 2.0 * BUTTON_GAP);
    for (choices, row) in LISTEN_ROWS.into_iter().zip(rows(grid, LISTEN_ROWS.len(), BUTTON_GAP)) {
        for (choice, place) in choices.iter().zip(columns(row, choices.len(), BUTTON_GAP)) {
            control.option(ui, place, *choice as usize, controls);
        }
    }
}
