//! Handles: parameters that are dragged in the plot itself.

use egui::{
    Align2, Color32, CursorIcon, Id, LayerId, Order, Pos2, Rect, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};
use fundament_params::{ParamId, Range, Taper};
use fundament_signal::units::db_to_gain;

use super::panel::Plot;
use crate::edit::Controls;
use crate::theme::{self, HOVER, RADIUS, RAISED, SMALL, TEXT, TEXT_IDLE, WELL};
use crate::widgets::value_text;
use crate::{paint, pointer};

const HANDLE_RADIUS: f32 = 8.0;
const MARK_SIZE: f32 = SMALL - 1.0;
/// The least distance between the centres of two handles.
const SPACING: f32 = 2.0 * HANDLE_RADIUS + 3.0;

/// A point on a curve that moves one or two parameters, and a third with the wheel.
#[derive(Clone, Copy)]
pub struct Handle<'a, P> {
    hz: f32,
    level_db: f32,
    mark: &'a str,
    color: Color32,
    across: Option<P>,
    up: Option<P>,
    wheel: Option<P>,
    ringed: bool,
    /// Whether it sits beside the frequency that it moves.
    is_offset: bool,
}

impl<'a, P: ParamId> Handle<'a, P> {
    /// A handle at this place, or at the plot's edge if the place is beyond it, marked with a word or two.
    pub fn new(hz: f32, level_db: f32, mark: &'a str, color: Color32) -> Self {
        Self { hz, level_db, mark, color, across: None, up: None, wheel: None, ringed: true, is_offset: false }
    }

    /// Dragging sideways moves this frequency.
    #[must_use]
    pub fn across(self, id: P) -> Self {
        Self { across: Some(id), ..self }
    }

    /// Dragging sideways moves this frequency by as many octaves, though the handle does not sit on it.
    #[must_use]
    pub fn along_with(self, id: P) -> Self {
        Self { is_offset: true, ..self.across(id) }
    }

    /// Dragging up raises this: a level by as many decibels, or a Q by as much gain.
    #[must_use]
    pub fn up(self, id: P) -> Self {
        Self { up: Some(id), ..self }
    }

    /// The wheel turns this, instead of what a drag moves.
    #[must_use]
    pub fn wheel(self, id: P) -> Self {
        Self { wheel: Some(id), ..self }
    }

    /// Shows the mark alone until the pointer is on it, for a label that rides on the spectrum.
    #[must_use]
    pub fn bare(self) -> Self {
        Self { ringed: false, ..self }
    }

    /// Draws it, and acts on the pointer.
    pub fn show(self, ui: &Ui, plot: &mut Plot, controls: &mut Controls<P>) {
        let Some(main) = self.across.filter(|_| !self.is_offset).or(self.up) else { return };
        let name = format!("{} handle", main.param().name);
        let size = if self.ringed { pill_size(ui, self.mark) } else { Vec2::splat(2.0 * HANDLE_RADIUS) };
        let Some(rect) = self.place(plot, size, controls.is_held(main)) else { return };
        let (center, response) = (rect.center(), ui.interact(rect.expand(1.5), Id::unique(&name), pointer::GRAB));
        let response = response.on_hover_and_drag_cursor(match (self.across, self.up) {
            (Some(_), Some(_)) => CursorIcon::Move,
            (Some(_), None) => CursorIcon::ResizeHorizontal,
            _ => CursorIcon::ResizeVertical,
        });
        response.widget_info(|| WidgetInfo::slider(true, controls.values()[main].into(), &name));
        controls.explain(&response, main);

        if let Some(drag) = pointer::drag(&response) {
            self.follow(ui, response.id, plot, drag, controls);
        }
        controls.wheel(&response, self.wheel.or(self.up).unwrap_or(main));
        if pointer::wants_default(&response) {
            self.ids().for_each(|id| controls.set(id, id.param().default));
        }

        let idle = self.ids().all(|id| controls.why_idle(id).is_some());
        let glow = pointer::glow(&response, controls.is_held(main));
        paint_pill(
            ui,
            rect,
            self.mark,
            if idle { TEXT_IDLE } else { self.color },
            [glow, if self.ringed { 1.0 } else { glow }],
        );
        if response.hovered() || response.is_pointer_button_down_on() {
            self.readout(ui, plot, center, controls);
        }
    }

    fn ids(&self) -> impl Iterator<Item = P> {
        [self.across, self.up, self.wheel].into_iter().flatten()
    }

    /// A free place at or near the handle's own. A bare one gives way instead.
    fn place(&self, plot: &mut Plot, size: Vec2, held: bool) -> Option<Rect> {
        let room = plot.rect.shrink2(vec2(size.x / 2.0 - HANDLE_RADIUS, HANDLE_RADIUS));
        let center = room.clamp(plot.pos(self.hz.max(1.0), self.level_db.max(plot.axes.bottom_db)));
        let wanted = Rect::from_center_size(center, size);
        let is_free = |place: &Rect| plot.handles.iter().all(|other| !other.intersects(*place));
        if !self.ringed {
            return (held || is_free(&wanted)).then_some(wanted);
        }
        let step = if center.y > room.center().y { -SPACING } else { SPACING };
        let place =
            (0u8..12).map(|steps| wanted.translate(vec2(0.0, f32::from(steps) * step))).find(is_free).unwrap_or(wanted);
        plot.handles.push(place);
        Some(place)
    }

    /// Works from the values at the press, so that the handle meets the pointer again after the end of a range.
    fn follow(&self, ui: &Ui, key: Id, plot: &Plot, drag: pointer::Drag, controls: &mut Controls<P>) {
        let (axes, values) = (plot.axes, controls.values());
        let present = [
            self.across.map_or(0.0, |id| if self.is_offset { values[id] } else { self.hz.min(axes.high_hz) }),
            self.up.map_or(0.0, |id| values[id]),
        ];
        let [start_hz, start_up] = ui.data_mut(|data| {
            if drag.is_first {
                data.insert_temp(key, present);
            }
            data.get_temp(key).unwrap_or(present)
        });
        if let Some(id) = self.across {
            let hz = start_hz * plot.hz(plot.rect.left() + drag.total.x) / axes.low_hz;
            // What lies beyond the plot is reached at its edge.
            let moved = if hz >= axes.high_hz { 1.0 } else { id.param().normalize(hz) };
            controls.drag(id, drag, |travel| if drag.delta.x == 0.0 { travel } else { moved });
        }
        if let Some(id) = self.up {
            let rise_db = -drag.total.y * (axes.top_db - axes.bottom_db) / plot.rect.height();
            let moved = id.param().normalize(match id.param().range {
                Range::Number { taper: Taper::Log, .. } => start_up * db_to_gain(rise_db),
                _ => start_up + rise_db,
            });
            controls.drag(id, drag, |travel| if drag.delta.y == 0.0 { travel } else { moved });
        }
    }

    /// A bubble with the values, above everything else in the plot.
    fn readout(&self, ui: &Ui, plot: &Plot, center: Pos2, controls: &Controls<P>) {
        let lines: Vec<_> =
            self.ids().map(|id| format!("{}   {}", id.param().name, value_text(id, controls.values()[id]))).collect();
        let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::unique("readout")));
        let galley = painter.layout_no_wrap(lines.join("\n"), theme::font(SMALL + 0.5), TEXT);
        let size = galley.size() + vec2(16.0, 10.0);
        let reach = HANDLE_RADIUS + 8.0 + size.y / 2.0;
        let room = plot.rect.shrink2(size / 2.0);
        let y = if center.y - reach >= room.top() { center.y - reach } else { center.y + reach };
        let bubble = Rect::from_center_size(Pos2::new(center.x.max(room.left()).min(room.right()), y), size);
        painter.rect(bubble, RADIUS, HOVER, Stroke::new(1.0, RAISED), StrokeKind::Inside);
        painter.galley(bubble.center() - galley.size() / 2.0, galley, TEXT);
    }
}

/// The size of a handle with this word on it.
pub fn pill_size(ui: &Ui, mark: &str) -> Vec2 {
    vec2(paint::text_width(ui.painter(), mark, theme::strong(MARK_SIZE)) + 14.0, 2.0 * HANDLE_RADIUS)
}

/// Draws a handle. The two fractions say how far the pointer lights it, and how far its outline shows.
pub fn paint_pill(ui: &Ui, rect: Rect, mark: &str, color: Color32, [glow, outline]: [f32; 2]) {
    let (painter, fill) = (ui.painter(), WELL.lerp_to_gamma(color, glow).gamma_multiply(outline));
    painter.rect_filled(rect.expand(4.0), SPACING, color.gamma_multiply(0.18 * glow));
    painter.rect(rect, HANDLE_RADIUS, fill, Stroke::new(1.3, color.gamma_multiply(outline)), StrokeKind::Inside);
    painter.text(rect.center(), Align2::CENTER_CENTER, mark, theme::strong(MARK_SIZE), color.lerp_to_gamma(WELL, glow));
}
