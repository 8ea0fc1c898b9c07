//! A question in the middle of the window.

use std::mem;

use egui::{Color32, Context, Frame, Id, Key, Modal, RichText, Ui, vec2};

use crate::layout::Cut;
use crate::theme::{self, BODY, BUTTON_HEIGHT, GAP, LARGE, PANEL, RED, TEXT_SOFT};
use crate::widgets::{Button, Typed, text_field};

const WIDTH: f32 = 360.0;
const BUTTON_WIDTH: f32 = 84.0;

pub(super) enum Answer {
    Pending,
    Yes,
    No,
}

pub(super) struct Dialog {
    title: &'static str,
    text: Option<String>,
    /// The name that is being typed.
    name: Option<String>,
    refusal: Option<String>,
    /// The text of the button that says yes. A notice has none.
    verb: Option<&'static str>,
    fresh: bool,
}

impl Dialog {
    pub fn notice(title: &'static str, text: String) -> Self {
        Self { title, text: Some(text), name: None, refusal: None, verb: None, fresh: true }
    }

    pub fn question(title: &'static str, text: String, verb: &'static str) -> Self {
        Self { verb: Some(verb), ..Self::notice(title, text) }
    }

    pub fn name(title: &'static str, offered: &str, verb: &'static str) -> Self {
        Self { text: None, name: Some(offered.to_owned()), ..Self::question(title, String::new(), verb) }
    }

    /// The same question again, with the reason why the last answer failed.
    pub fn refused(self, reason: String) -> Self {
        Self { refusal: Some(reason), fresh: true, ..self }
    }

    pub fn typed(&self) -> &str {
        self.name.as_deref().unwrap_or_default().trim()
    }

    pub fn show(&mut self, ctx: &Context) -> Answer {
        let frame = Frame::popup(&ctx.global_style()).inner_margin(18);
        let modal = Modal::new(Id::unique(self.title)).frame(frame).backdrop_color(Color32::from_black_alpha(150));
        let answer = modal.show(ctx, |ui| self.contents(ui)).inner;
        if ctx.input(|input| input.key_pressed(Key::Escape)) { Answer::No } else { answer }
    }

    fn contents(&mut self, ui: &mut Ui) -> Answer {
        let mut answer = Answer::Pending;
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.label(RichText::new(self.title).font(theme::strong(LARGE)));
        if let Some(text) = &self.text {
            ui.colored_label(TEXT_SOFT, text);
        }
        if let Some(name) = &mut self.name {
            let (_, rect) = ui.allocate_space(vec2(WIDTH, BUTTON_HEIGHT + 4.0));
            // A new dialog is first laid out unseen, and cannot take the keyboard then.
            let fresh = !ui.is_sizing_pass() && mem::take(&mut self.fresh);
            if text_field(ui, rect, "Preset name", name, theme::font(BODY + 0.5), fresh) == Typed::Entered {
                answer = Answer::Yes;
            }
        }
        if let Some(refusal) = &self.refusal {
            ui.colored_label(RED, refusal);
        }

        let (_, mut row) = ui.allocate_space(vec2(WIDTH, BUTTON_HEIGHT + 2.0));
        if let Some(verb) = self.verb {
            if Button::new(verb).selected(true).show(ui, row.cut_right(BUTTON_WIDTH)).clicked() {
                answer = Answer::Yes;
            }
            row.cut_right(GAP);
        }
        let no = if self.verb.is_some() { "Cancel" } else { "Close" };
        if Button::new(no).fill(PANEL).show(ui, row.cut_right(BUTTON_WIDTH)).clicked() {
            answer = Answer::No;
        }
        answer
    }
}
