//! The few controls of the simple view. The speaker is chosen with Learn, in the toolbar.

use fundament_dsp::Id;
use fundament_dsp::params::ParamId;
use fundament_ui::egui::{Rect, Ui, pos2};
use fundament_ui::layout::{Cut, centered, columns};
use fundament_ui::theme::{AMBER, BLUE, BUTTON_HEIGHT, GAP, LINE, PINK, VIOLET};
use fundament_ui::widgets::Control;
use fundament_ui::{Controls, paint};

/// The knobs beside the one knob are this tall.
const SMALL_KNOB_HEIGHT: f32 = 116.0;
const CHOICE_WIDTH: f32 = 100.0;
const CHOICE_HEIGHT: f32 = BUTTON_HEIGHT + 4.0;

pub fn show(ui: &mut Ui, rect: Rect, hears_both: bool, controls: &mut Controls<Id>) {
    let mut room = paint::panel(ui.painter(), rect);
    let unit = room.width() / 7.0;
    let mut section = |units: f32, has_rule: bool| {
        let section = room.cut_left(units * unit);
        if has_rule {
            paint::hairline(ui.painter(), section.right_top(), pos2(section.right(), section.bottom()), LINE);
        }
        section
    };
    let [mut amount, sub, duck] = [section(3.7, true), section(1.2, true), section(2.1, false)];

    let voices = [(Id::AmountNotes, "Bass", AMBER), (Id::AmountHits, "Kick", PINK)];
    // A knob that has been moved is never hidden.
    if hears_both || voices.iter().any(|(id, ..)| controls.values()[*id] != id.param().default) {
        let room = amount.cut_right(0.55 * amount.width());
        for ((id, label, color), place) in
            voices.into_iter().zip(columns(centered(room, room.width(), SMALL_KNOB_HEIGHT), 2, 0.0))
        {
            Control::new(id).label(label).color(color).knob(ui, place, controls);
        }
    }
    Control::new(Id::Amount).color(AMBER).knob(ui, amount, controls);
    Control::new(Id::Sub).color(BLUE).knob(ui, centered(sub, sub.width(), SMALL_KNOB_HEIGHT), controls);
    let mut duck = centered(duck, 2.0 * CHOICE_WIDTH + 2.0 * GAP, SMALL_KNOB_HEIGHT);
    Control::new(Id::Duck).color(VIOLET).knob(ui, duck.cut_left(duck.width() - CHOICE_WIDTH - GAP), controls);
    let mut choices = centered(duck, CHOICE_WIDTH, 2.0 * CHOICE_HEIGHT + GAP);
    let trigger = Control::new(Id::DuckTrigger).label("Trigger");
    let menu = choices.cut_bottom(CHOICE_HEIGHT + 8.0).with_max_y(choices.bottom() + CHOICE_HEIGHT);
    trigger.caption(ui, choices.cut_bottom(20.0), controls);
    trigger.dropdown(ui, menu, controls);
}
