//! Controls for a parameter that is one of a list of words. Each is as tall as a button.

use egui::{Align2, Color32, Rect, Response, Stroke, Ui, Vec2, vec2};
use fundament_params::{ParamId, Range};

use super::button::{Button, menu, menu_item, segments};
use super::control::{Control, value_text};
use crate::edit::Controls;
use crate::layout::Cut;
use crate::paint;
use crate::theme::{self, BODY, PANEL, WELL};

impl<P: ParamId> Control<'_, P> {
    /// Draws the name alone, where a knob of this rectangle has its own: for a choice that stands among knobs.
    pub fn caption(self, ui: &Ui, rect: Rect, controls: &Controls<P>) {
        paint::text(
            ui.painter(),
            rect,
            Align2::LEFT_TOP,
            self.label,
            theme::font(BODY - 0.5),
            self.inks(controls).label,
        );
    }

    /// Draws an on/off button with a lamp: a ring when it is off, and a lit disc when it is on.
    pub fn switch(self, ui: &Ui, rect: Rect, controls: &mut Controls<P>) {
        let (on, inks) = (controls.values().is_on(self.id), self.inks(controls));
        let button = Button::new(self.label).name(self.id.param().name).fill(recess(ui, rect)).selected(on);
        let (response, ink) = button.dimmed(controls.why_idle(self.id).is_some()).blank(ui, rect);
        self.choose(&response, usize::from(!on), controls);

        let painter = ui.painter();
        let width = paint::text_width(painter, self.label, theme::font(BODY)) + 14.0;
        let mut content = crate::layout::centered(rect, width, rect.height());
        let lamp = content.cut_left(14.0).left_center() + vec2(3.5, 0.0);
        if on {
            painter.circle_filled(lamp, 6.0, inks.accent.gamma_multiply(0.2));
            painter.circle_filled(lamp, 3.5, inks.accent);
        } else {
            painter.circle_stroke(lamp, 2.8, Stroke::new(1.2, theme::TEXT_IDLE));
        }
        paint::text(painter, content, Align2::LEFT_CENTER, self.label, theme::font(BODY), ink);
    }

    /// Draws every word side by side.
    pub fn segments(self, ui: &Ui, rect: Rect, controls: &mut Controls<P>) {
        let texts: Vec<_> = (0..self.word_count()).map(|index| self.word(index)).collect();
        let button = |(index, (text, name))| self.word_button(index, text, name, controls);
        let buttons: Vec<_> =
            texts.iter().map(|(text, name)| (text.as_str(), name.as_str())).enumerate().map(button).collect();
        for (index, response) in segments(ui, rect, recess(ui, rect), &buttons).iter().enumerate() {
            self.choose(response, index, controls);
        }
    }

    /// Draws the button for one word, for choices that are laid out in a grid.
    pub fn option(self, ui: &Ui, rect: Rect, index: usize, controls: &mut Controls<P>) {
        let (text, name) = self.word(index);
        let button = self.word_button(index, &text, &name, controls).fill(recess(ui, rect));
        let response = button.show(ui, rect);
        self.choose(&response, index, controls);
    }

    /// Draws the chosen word, and a menu of all of them on a click.
    pub fn dropdown(self, ui: &Ui, rect: Rect, controls: &mut Controls<P>) {
        let (chosen, inks) = (controls.values()[self.id] as usize, self.inks(controls));
        let (response, ink) = Button::new(self.id.param().name).fill(recess(ui, rect)).blank(ui, rect);
        controls.explain_as(&response, self.id, self.label);
        let mut content = rect;
        paint::chevron(ui.painter(), content.cut_right(26.0).center(), Vec2::DOWN, ink);
        content.cut_left(10.0);
        paint::text(ui.painter(), content, Align2::LEFT_CENTER, &self.word(chosen).0, theme::font(BODY), inks.value);
        menu(&response, rect.width().max(170.0), |ui| {
            for index in 0..self.word_count() {
                let (text, name) = self.word(index);
                self.choose(&menu_item(ui, &text, &name, index == chosen), index, controls);
            }
        });
    }

    fn word_count(self) -> usize {
        match self.id.param().range {
            Range::Choice(words) => words.len(),
            Range::Number { .. } => 0,
        }
    }

    /// A word's text, and the name of its button.
    fn word(self, index: usize) -> (String, String) {
        let text = value_text(self.id, index as f32);
        let name = format!("{}: {text}", self.id.param().name);
        (text, name)
    }

    fn word_button<'t>(self, index: usize, text: &'t str, name: &'t str, controls: &Controls<P>) -> Button<'t> {
        let chosen = controls.values()[self.id] as usize == index;
        Button::new(text).name(name).selected(chosen).dimmed(controls.why_idle(self.id).is_some())
    }

    fn choose(self, response: &Response, index: usize, controls: &mut Controls<P>) {
        controls.explain_as(response, self.id, self.label);
        if response.clicked() {
            controls.set(self.id, index as f32);
        }
    }
}

/// The colour that sets a control off: in the top bar it stands on the window, and elsewhere on a panel.
fn recess(ui: &Ui, rect: Rect) -> Color32 {
    if rect.center().y < ui.ctx().content_rect().top() + theme::TOP_BAR_HEIGHT { PANEL } else { WELL }
}
