//! What every control for a parameter has in common, whichever way it is drawn.

use egui::accesskit::{Action, ActionData};
use egui::{Color32, Id, Response, WidgetInfo};
use fundament_params::{ParamId, Range};

use crate::edit::Controls;
use crate::theme::{GREY, TEXT, TEXT_IDLE, TEXT_SOFT};
use crate::{paint, pointer};

/// The control for one parameter. Describe it, then draw it as a knob, a fader, a switch and so on.
///
/// It follows the host, dims itself when its parameter is idle, and explains itself at the foot of the window.
#[derive(Clone, Copy)]
pub struct Control<'a, P> {
    pub(super) id: P,
    pub(super) label: &'a str,
    color: Color32,
    pub(super) default_word: Option<&'a str>,
}

/// The colours of a control's parts.
pub(super) struct Inks {
    pub(super) accent: Color32,
    pub(super) label: Color32,
    pub(super) value: Color32,
}

impl<'a, P: ParamId> Control<'a, P> {
    /// A grey control under the parameter's own name.
    pub fn new(id: P) -> Self {
        Self { id, label: id.param().name, color: GREY, default_word: None }
    }

    /// Shows a shorter name.
    #[must_use]
    pub fn label(self, label: &'a str) -> Self {
        Self { label, ..self }
    }

    /// Takes the colour of the signal that it acts on.
    #[must_use]
    pub fn color(self, color: Color32) -> Self {
        Self { color, ..self }
    }

    /// Shows a word in place of the default value, such as "Out" for a filter that is out at the end of its range.
    #[must_use]
    pub fn default_word(self, word: &'a str) -> Self {
        Self { default_word: Some(word), ..self }
    }

    pub(super) fn widget_id(&self, part: &str) -> Id {
        Id::unique((self.id.param().id, self.label, part))
    }

    pub(super) fn inks(&self, controls: &Controls<P>) -> Inks {
        match controls.why_idle(self.id) {
            Some(_) => {
                Inks { accent: TEXT_IDLE.lerp_to_gamma(crate::theme::PANEL, 0.35), label: TEXT_IDLE, value: TEXT_IDLE }
            }
            None => Inks { accent: self.color, label: TEXT_SOFT, value: TEXT },
        }
    }

    /// Drag, wheel and reset, for a number whose whole travel takes this many points.
    pub(super) fn adjust(&self, response: &Response, travel_points: f32, unrounded: bool, controls: &mut Controls<P>) {
        if let Some(drag) = pointer::drag(response) {
            let drag = pointer::Drag { fine: drag.fine || unrounded, ..drag };
            controls.drag(self.id, drag, |travel| travel + drag.rise() / travel_points);
        }
        controls.wheel(response, self.id);
        if pointer::wants_default(response) {
            controls.set(self.id, self.id.param().default);
        }
        controls.explain_as(response, self.id, self.label);
        response.widget_info(|| WidgetInfo::slider(true, controls.values()[self.id].into(), self.id.param().name));
        self.serve_screen_reader(response, controls);
    }

    /// Gives it the range and the value with its unit, and takes its requests to step or set the value.
    fn serve_screen_reader(&self, response: &Response, controls: &mut Controls<P>) {
        let (param, value) = (self.id.param(), controls.values()[self.id]);
        response.ctx.accesskit_node_builder(response.id, |node| {
            node.set_description(format!("{}. {}", value_text(self.id, value), param.help));
            node.set_min_numeric_value(param.denormalize(0.0).into());
            node.set_max_numeric_value(param.denormalize(1.0).into());
            [Action::Increment, Action::Decrement, Action::SetValue]
                .into_iter()
                .for_each(|action| node.add_action(action));
        });
        let (steps, asked) = response.ctx.input(|input| {
            let [up, down] = [Action::Increment, Action::Decrement]
                .map(|action| input.num_accesskit_action_requests(response.id, action) as f32);
            (
                up - down,
                input
                    .accesskit_action_requests(response.id, Action::SetValue)
                    .last()
                    .and_then(|request| request.data.clone()),
            )
        });
        if let Some(ActionData::NumericValue(asked)) = asked {
            controls.set(self.id, param.clamp(asked as f32));
        } else if steps != 0.0 {
            controls.nudge(self.id, false, steps * pointer::TRAVEL_PER_NOTCH);
        }
    }
}

/// A value as the editor writes it: `−9.0 dB`, `Off`, `Full-wave`.
pub fn value_text<P: ParamId>(id: P, value: f32) -> String {
    let (param, text) = (id.param(), id.param().format(value));
    if matches!(param.range, Range::Choice(_)) || param.is_off(value) {
        capitalized(&text)
    } else {
        paint::signed(&text)
    }
}

/// A word with a capital. One as short as `lp` is taken for an abbreviation.
fn capitalized(word: &str) -> String {
    let is_abbreviation = word.len() == 2 && word != "on" || word == "midi" || word == "lfo";
    let capitals = if is_abbreviation { word.len() } else { 1 };
    word.chars()
        .enumerate()
        .map(|(index, letter)| if index < capitals { letter.to_ascii_uppercase() } else { letter })
        .collect()
}
