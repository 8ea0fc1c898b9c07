//! Typed text: a value that turns into a field when it is clicked.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Align2, CursorIcon, FontId, Frame, Id, Key, Rect, Response, Role, Stroke, StrokeKind, TextEdit, Ui,
    WidgetInfo, vec2,
};
use fundament_params::ParamId;

use super::control::{Control, value_text};
use crate::edit::Controls;
use crate::layout::centered;
use crate::theme::{BLUE, HOVER, WELL};
use crate::{paint, pointer};

const VALUE_WIDTH: f32 = 84.0;

/// What became of a text field in this frame.
#[derive(PartialEq)]
pub(crate) enum Typed {
    Unfinished,
    Entered,
    /// The user clicked somewhere else.
    Left,
    Cancelled,
}

/// A field of one line. A `fresh` one takes the keyboard, with all of its text selected.
pub(crate) fn text_field(ui: &mut Ui, rect: Rect, name: &str, text: &mut String, font: FontId, fresh: bool) -> Typed {
    let id = Id::unique(("field", name));
    if fresh {
        let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    ui.painter().rect(rect, 4.0, WELL, Stroke::new(1.0, BLUE), StrokeKind::Inside);
    let field = TextEdit::singleline(text).id(id).font(font).frame(Frame::NONE).align(Align2([Align::Center; 2]));
    let response = ui.place(rect.shrink2(vec2(3.0, 0.0)), field).accessible_name(name);
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        Typed::Cancelled
    } else if fresh {
        // The click that opened the field counts as one beside it.
        response.request_focus();
        Typed::Unfinished
    } else if ui.input(|input| input.key_pressed(Key::Enter)) {
        Typed::Entered
    } else if ui.memory(|memory| memory.has_focus(id)) {
        Typed::Unfinished
    } else {
        Typed::Left
    }
}

/// A value that is being typed.
#[derive(Clone, Default)]
struct Draft {
    text: String,
    offered: String,
    /// The last pass that showed it: a draft whose tab was closed is dropped.
    pass: u64,
    fresh: bool,
}

impl<P: ParamId> Control<'_, P> {
    /// Draws the value alone. A click on it opens a field to type in.
    pub fn value(self, ui: &mut Ui, rect: Rect, font: FontId, controls: &mut Controls<P>) {
        let value = controls.values()[self.id];
        let word = self.default_word.filter(|_| value == self.id.param().default);
        let text = word.map_or_else(|| value_text(self.id, value), str::to_owned);
        let rect = centered(rect, VALUE_WIDTH, rect.height());
        let fit = (rect.width() / paint::text_width(ui.painter(), &text, font.clone()) - 0.02).min(1.0);
        self.typeable(ui, rect, &text, FontId { size: fit * font.size, ..font }, controls);
    }

    /// Returns the response of the text, unless it is a field at present.
    pub(super) fn typeable(
        self,
        ui: &mut Ui,
        rect: Rect,
        text: &str,
        font: FontId,
        controls: &mut Controls<P>,
    ) -> Option<Response> {
        let (key, param, pass) = (self.widget_id("draft"), self.id.param(), ui.ctx().cumulative_pass_nr());
        let draft = ui.data_mut(|data| data.remove_temp::<Draft>(key)).filter(|draft| draft.pass + 1 >= pass);
        if let Some(mut draft) = draft {
            let name = format!("Type {}", param.name);
            match text_field(ui, rect, &name, &mut draft.text, font, draft.fresh) {
                Typed::Unfinished => {
                    _ = ui.data_mut(|data| data.insert_temp(key, Draft { pass, fresh: false, ..draft }))
                }
                Typed::Entered | Typed::Left if draft.text != draft.offered => self.enter(&draft.text, controls),
                _ => {}
            }
            let hint = format!("Type {}, then press Enter.", param.describe_range());
            controls.hint = Some(crate::edit::Hint { title: param.name.to_owned(), text: paint::signed(&hint) });
            return None;
        }

        let response = ui.interact(rect, self.widget_id("value"), pointer::GRAB).on_hover_cursor(CursorIcon::Text);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.to_owned()),
            ..WidgetInfo::labeled(Role::Button, true, format!("{} value", param.name))
        });
        controls.explain_as(&response, self.id, self.label);
        controls.wheel(&response, self.id);
        ui.painter().rect_filled(rect, 4.0, HOVER.gamma_multiply(pointer::glow(&response, false)));
        paint::text(ui.painter(), rect, Align2::CENTER_CENTER, text, font, self.inks(controls).value);
        if response.clicked() {
            let draft = Draft { text: text.to_owned(), offered: text.to_owned(), pass, fresh: true };
            ui.data_mut(|data| data.insert_temp(key, draft));
            ui.ctx().request_repaint();
        }
        Some(response)
    }

    fn enter(self, text: &str, controls: &mut Controls<P>) {
        let param = self.id.param();
        match param.parse_clamped(text) {
            Some(value) => controls.set(self.id, value),
            None if text.trim().is_empty() => {}
            None if self.default_word.is_some_and(|word| word.eq_ignore_ascii_case(text.trim())) => {
                controls.set(self.id, param.default);
            }
            None => controls.complaint = param.parse(text).err().map(|error| error.to_string().replace('`', "")),
        }
    }
}
