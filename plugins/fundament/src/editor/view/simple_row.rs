//! The few controls of the simple view.

use fundament_dsp::Id;
use fundament_dsp::learn::Audience;
use fundament_ui::egui::{Rect, Ui, pos2};
use fundament_ui::layout::{Cut, centered, rows};
use fundament_ui::theme::{AMBER, BLUE, BUTTON_HEIGHT, GAP, GREEN, LINE, VIOLET, WELL};
use fundament_ui::widgets::{Button, Control};
use fundament_ui::{Controls, paint};

/// The knobs beside the one knob are this tall.
const SMALL_KNOB_HEIGHT: f32 = 116.0;
const CHOICE_WIDTH: f32 = 100.0;
const CHOICE_HEIGHT: f32 = BUTTON_HEIGHT + 4.0;

pub fn show(ui: &mut Ui, rect: Rect, controls: &mut Controls<Id>) {
    let mut room = paint::panel(ui.painter(), rect);
    let unit = room.width() / 7.0;
    let mut section = |units: f32, has_rule: bool| {
        let section = room.cut_left(units * unit);
        if has_rule {
            paint::hairline(ui.painter(), section.right_top(), pos2(section.right(), section.bottom()), LINE);
        }
        section
    };
    let [amount, speaker, sub, duck] =
        [section(1.6, true), section(2.1, true), section(1.2, true), section(2.1, false)];
    let with_choices = |section: Rect| {
        let mut choices = centered(section, 2.0 * CHOICE_WIDTH + 2.0 * GAP, SMALL_KNOB_HEIGHT);
        let knob = choices.cut_left(choices.width() - CHOICE_WIDTH - GAP);
        (knob, centered(choices, CHOICE_WIDTH, 2.0 * CHOICE_HEIGHT + GAP))
    };

    Control::new(Id::Amount).color(AMBER).knob(ui, amount, controls);
    let (knob, choices) = with_choices(speaker);
    Control::new(Id::Speaker).color(GREEN).knob(ui, knob, controls);
    for ((text, audience), place) in
        [("Phone", Audience::Phone), ("Laptop", Audience::Laptop)].into_iter().zip(rows(choices, 2, GAP))
    {
        let (hz, name) = (audience.speaker_hz().unwrap_or_default(), format!("Speaker: {text}"));
        let button =
            Button::new(text).name(&name).fill(WELL).selected(controls.values()[Id::Speaker] == hz).show(ui, place);
        controls.help(&button, text, &format!("Aims the harmonics at a speaker that plays from {hz} Hz up."));
        if button.clicked() {
            controls.set(Id::Speaker, hz);
        }
    }

    Control::new(Id::Sub).color(BLUE).knob(ui, centered(sub, sub.width(), SMALL_KNOB_HEIGHT), controls);
    let (knob, mut choices) = with_choices(duck);
    Control::new(Id::Duck).color(VIOLET).knob(ui, knob, controls);
    let trigger = Control::new(Id::DuckTrigger).label("Trigger");
    let menu = choices.cut_bottom(CHOICE_HEIGHT + 8.0).with_max_y(choices.bottom() + CHOICE_HEIGHT);
    trigger.caption(ui, choices.cut_bottom(20.0), controls);
    trigger.dropdown(ui, menu, controls);
}
