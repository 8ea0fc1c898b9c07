//! Buttons, rows of buttons, tabs and menus that stand for no parameter.

use egui::{Align2, Color32, Id, Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use fundament_params::ParamId;

use crate::edit::Controls;
use crate::layout::{Cut, centered, rows};
use crate::theme::{self, BODY, BUTTON_HEIGHT, HOVER, RADIUS, RAISED, TEXT, TEXT_IDLE, TEXT_SOFT};
use crate::{paint, pointer};

/// A button with a line of text.
#[derive(Clone, Copy)]
pub struct Button<'a> {
    text: &'a str,
    name: &'a str,
    /// Identifies a button whose name changes.
    key: Option<&'a str>,
    fill: Color32,
    selected: Option<bool>,
    enabled: bool,
    dimmed: bool,
    type_size: f32,
}

impl<'a> Button<'a> {
    /// A button without a background. Its text must be unique in the window, or it needs a [`Self::name`].
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            name: text,
            key: None,
            fill: Color32::TRANSPARENT,
            selected: None,
            enabled: true,
            dimmed: false,
            type_size: BODY,
        }
    }

    /// Sets the name that identifies it, also to screen readers and tests.
    #[must_use]
    pub fn name(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub(crate) fn key(self, key: &'a str) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Gives it a background.
    #[must_use]
    pub fn fill(self, fill: Color32) -> Self {
        Self { fill, ..self }
    }

    /// Makes it one that stays down.
    #[must_use]
    pub fn selected(self, selected: bool) -> Self {
        Self { selected: Some(selected), ..self }
    }

    /// Says whether it takes clicks.
    #[must_use]
    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, dimmed: !enabled, ..self }
    }

    /// Dims it, though it still takes clicks.
    #[must_use]
    pub fn dimmed(self, dimmed: bool) -> Self {
        Self { dimmed, ..self }
    }

    /// Sets the size of its text.
    #[must_use]
    pub fn type_size(self, type_size: f32) -> Self {
        Self { type_size, ..self }
    }

    /// Draws it.
    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let (response, ink) = self.blank(ui, rect);
        paint::text(ui.painter(), rect, Align2::CENTER_CENTER, self.text, theme::font(self.type_size), ink);
        response
    }

    /// Draws it without its text, and returns the colour for whatever goes there instead.
    pub fn blank(self, ui: &Ui, rect: Rect) -> (Response, Color32) {
        let sense = if self.enabled { Sense::CLICK } else { Sense::hover() };
        let response = ui.interact(rect, Id::unique(("button", self.key.unwrap_or(self.name))), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.selected,
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.name)
        });
        let glow = if self.enabled { pointer::glow(&response, false) } else { 0.0 };
        let (fill, ink) = match (self.selected == Some(true), self.dimmed) {
            (true, false) => (RAISED, TEXT),
            (true, true) => (HOVER, TEXT_IDLE),
            (false, false) => (self.fill, TEXT_SOFT.lerp_to_gamma(TEXT, glow)),
            (false, true) => (self.fill, TEXT_IDLE),
        };
        ui.painter().rect_filled(rect, RADIUS, fill.blend(TEXT.gamma_multiply(0.06 * glow)));
        (response, ink)
    }
}

/// Draws buttons side by side in a track of this colour, each as wide as its text needs, and returns their responses.
pub fn segments(ui: &Ui, rect: Rect, track: Color32, buttons: &[Button<'_>]) -> Vec<Response> {
    ui.painter().rect_filled(rect, RADIUS + 1.0, track);
    let mut room = rect.shrink(2.0);
    let width = |button: &Button<'_>| paint::text_width(ui.painter(), button.text, theme::font(button.type_size));
    let spare = (room.width() - buttons.iter().map(width).sum::<f32>()) / buttons.len() as f32;
    buttons.iter().map(|button| button.show(ui, room.cut_left(width(button) + spare))).collect()
}

/// Draws a column of tabs and returns the index of the open one. A tab with a colour gets a dot: its stage is at work.
pub fn tabs<P: ParamId>(ui: &Ui, rect: Rect, tabs: &[(&str, Option<Color32>)], controls: &mut Controls<P>) -> usize {
    let open = tabs.iter().position(|(name, _)| *name == controls.tab()).unwrap_or(0);
    for (index, (&(name, dot), mut row)) in tabs.iter().zip(rows(rect, tabs.len(), 1.0)).enumerate() {
        let (response, ink) = Button::new(name).name(&format!("{name} tab")).selected(index == open).blank(ui, row);
        if let Some(color) = dot {
            ui.painter().circle_filled(row.cut_right(20.0).center(), 2.5, color);
        }
        row.cut_left(9.0);
        paint::text(ui.painter(), row, Align2::LEFT_CENTER, name, theme::font(BODY), ink);
        controls.help(&response, name, "Shows these controls. A dot marks a tab whose stage is at work.");
        if response.clicked() {
            controls.set_tab(name);
        }
    }
    open
}

/// Shows a menu by a button that was clicked, until the next click.
pub fn menu(button: &Response, width: f32, contents: impl FnOnce(&mut Ui)) {
    let frame = egui::Frame::popup(&button.ctx.global_style());
    Popup::from_toggle_button_response(button).frame(frame).gap(4.0).show(|ui| {
        ui.set_width(width - frame.total_margin().sum().x);
        contents(ui);
    });
}

/// One line of a menu. The chosen one has a dot.
pub fn menu_item(ui: &mut Ui, text: &str, name: &str, chosen: bool) -> Response {
    let (_, mut rect) = ui.allocate_space(vec2(ui.available_width(), BUTTON_HEIGHT - 2.0));
    let (response, ink) = Button::new(text).name(name).selected(chosen).blank(ui, rect);
    let mark = centered(rect.cut_left(20.0), 5.0, 5.0);
    if chosen {
        ui.painter().circle_filled(mark.center(), 2.5, ink);
    }
    if ui.is_rect_visible(rect) {
        paint::text(ui.painter(), rect, Align2::LEFT_CENTER, text, theme::font(BODY), ink);
    }
    response
}
