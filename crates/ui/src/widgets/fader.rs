//! The fader, for a row of like values, and the number box, for one that needs many digits.

use egui::{Align2, CursorIcon, Rect, Ui, pos2};
use fundament_params::ParamId;

use super::control::{Control, value_text};
use crate::edit::Controls;
use crate::layout::Cut;
use crate::theme::{self, BODY, LINE, RADIUS, SMALL, WELL};
use crate::{paint, pointer};

/// The drag that covers a fader's whole travel. It is longer than the fader, which is too short to set a decibel on.
const FADER_TRAVEL_POINTS: f32 = 180.0;

impl<P: ParamId> Control<'_, P> {
    /// Draws an upright bar with its name above and its value, without the unit, below. It needs 34 × 80 points.
    pub fn fader(self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls<P>) {
        let value_rect = rect.cut_bottom(BODY + 6.0);
        let label_rect = rect.cut_top(BODY + 6.0);
        let track = rect.shrink(2.0);
        let response = ui.interact(rect, self.widget_id("fader"), pointer::GRAB);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
        self.adjust(&response, FADER_TRAVEL_POINTS, false, controls);

        let (inks, param, painter) = (self.inks(controls), self.id.param(), ui.painter());
        let glow = pointer::glow(&response, controls.is_held(self.id));
        let y = |value: f32| track.bottom() - 1.0 - param.normalize(value) * (track.height() - 2.0);
        let level = y(controls.values()[self.id]);
        paint::text(painter, label_rect, Align2::CENTER_TOP, self.label, theme::font(BODY - 0.5), inks.label);
        painter.rect_filled(track, 3.0, WELL);
        paint::hairline(painter, pos2(track.left(), y(param.default)), pos2(track.right(), y(param.default)), LINE);
        painter.rect_filled(track.with_min_y(level), 3.0, inks.accent.gamma_multiply(0.3 + 0.15 * glow));
        painter.rect_filled(track.with_min_y(level - 1.0).with_max_y(level + 1.5), 1.0, inks.accent);

        let text = value_text(self.id, controls.values()[self.id]);
        let number = text.split(' ').next().unwrap_or_default();
        self.typeable(ui, value_rect, number, theme::font(SMALL), controls);
    }

    /// Draws a box as tall as a button, with the name and then `text`, which stands for the value.
    ///
    /// A drag covers the whole range in `travel_points`; a long travel makes a fine mode.
    pub fn number(self, ui: &mut Ui, mut rect: Rect, text: &str, travel_points: f32, controls: &mut Controls<P>) {
        ui.painter().rect_filled(rect, RADIUS, WELL);
        let inks = self.inks(controls);
        let label_rect = rect.cut_left(paint::text_width(ui.painter(), self.label, theme::font(BODY)) + 18.0);
        paint::text(ui.painter(), label_rect, Align2::CENTER_CENTER, self.label, theme::font(BODY), inks.label);

        let response = ui.interact(label_rect, self.widget_id("number"), pointer::GRAB);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
        self.adjust(&response, travel_points, true, controls);
        let value = self.typeable(ui, rect.shrink(2.0), text, theme::font(BODY), controls);
        if let Some(drag) = value.as_ref().and_then(pointer::drag) {
            controls.drag(self.id, pointer::Drag { fine: true, ..drag }, |travel| travel + drag.rise() / travel_points);
        }
    }
}
