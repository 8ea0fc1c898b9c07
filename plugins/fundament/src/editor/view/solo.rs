//! The button that shows a solo and ends it. A solo is a parameter, so it is saved and exported.

use fundament_dsp::Id;
use fundament_dsp::params::{Choice, Listen};
use fundament_ui::egui::{Align2, Rect, Stroke, StrokeKind, Ui};
use fundament_ui::layout::centered;
use fundament_ui::theme::{self, BODY, PADDING, PANEL, RADIUS, RED, TEXT};
use fundament_ui::widgets::{Button, value_text};
use fundament_ui::{Controls, paint};

/// Draws it in the middle of `room`, while anything but the whole result is heard.
pub fn show(ui: &Ui, room: Rect, controls: &mut Controls<Id>) {
    let settings = *controls.values();
    let (has_harmonics, has_sub) = (settings.is_on(Id::Harmonics), settings.has_sub());
    let adds = settings[Id::Amount] > 0.0;
    let (heard, sounds) = match settings.choice(Id::Listen) {
        Listen::All => return,
        Listen::Added => ("what is added", adds && (has_harmonics || has_sub)),
        Listen::Harmonics => ("the harmonics", adds && has_harmonics),
        Listen::Sub => ("the sub", adds && has_sub),
        Listen::Speaker => ("what the small speaker plays", true),
    };
    let (mark, remark) = if sounds { ("", "") } else { (" (silent)", ", which is off") };
    let text = format!("End solo: {}{mark}", value_text(Id::Listen, settings[Id::Listen]));
    let font = theme::font(BODY - 0.5);
    let rect = centered(room, paint::text_width(ui.painter(), &text, font.clone()) + 2.0 * PADDING, room.height());
    let (button, _) = Button::new(&text).fill(PANEL.lerp_to_gamma(RED, 0.25)).blank(ui, rect);
    ui.painter().rect_stroke(rect, RADIUS, Stroke::new(1.0, RED), StrokeKind::Inside);
    paint::text(ui.painter(), rect, Align2::CENTER_CENTER, &text, font, TEXT);
    controls.help(&button, "Solo", &format!("You hear and export only {heard}{remark}. Click for the whole result."));
    if button.clicked() {
        controls.set(Id::Listen, Listen::All.index() as f32);
    }
}
