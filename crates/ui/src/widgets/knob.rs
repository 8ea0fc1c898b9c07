//! The knob.

use std::f32::consts::{PI, TAU};

use egui::{Align2, Color32, CursorIcon, Mesh, Painter, Pos2, Rect, Shadow, Stroke, Ui, Vec2};
use fundament_params::{Param, ParamId, Range, Taper};

use super::control::{Control, Inks};
use crate::edit::Controls;
use crate::layout::Cut;
use crate::theme::{self, BODY, HOVER, LARGE, LINE, RAISED, TEXT};
use crate::{paint, pointer};

/// How far either end of the travel lies from straight up.
const SWING_RADIANS: f32 = 0.75 * PI;
/// The drag that covers the whole travel.
const TRAVEL_POINTS: f32 = 220.0;
/// A knob at least this tall, with its text, is set in large type.
const LARGE_HEIGHT: f32 = 100.0;

impl<P: ParamId> Control<'_, P> {
    /// Draws a knob as large as fits, with its name above and its value below. It needs about 64 × 80 points.
    pub fn knob(self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls<P>) {
        let type_size = if rect.height() >= LARGE_HEIGHT { LARGE } else { BODY };
        let value_rect = rect.cut_bottom(type_size + 6.0);
        let label_rect = rect.cut_top(type_size + 6.0);
        // The gap at the foot of the arc lets the dial overlap the value's line a little.
        let radius = ((rect.height() - 4.0) / 1.85).min(rect.width() / 2.0 - 2.0);
        let center = Pos2::new(rect.center().x, rect.center().y + 0.1 * radius + 0.5);
        let grip = Rect::from_x_y_ranges(center.x - radius..=center.x + radius, rect.y_range());

        let response = ui.interact(grip, self.widget_id("knob"), pointer::GRAB);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
        self.adjust(&response, TRAVEL_POINTS, false, controls);

        let (inks, param) = (self.inks(controls), self.id.param());
        let glow = pointer::glow(&response, controls.is_held(self.id));
        let label_ink = inks.label.lerp_to_gamma(inks.value, glow);
        paint::text(ui.painter(), label_rect, Align2::CENTER_TOP, self.label, theme::font(type_size - 0.5), label_ink);
        let travel = param.normalize(controls.values()[self.id]);
        let rest = if self.default_word.is_some() { param.normalize(param.default) } else { rest_travel(param) };
        dial(ui.painter(), center, radius, [rest, travel], &inks, glow);
        self.value(ui, value_rect, theme::font(type_size), controls);
    }
}

/// Where the arc grows from: the default for a value that can go either way from it, or else the start.
fn rest_travel(param: &Param) -> f32 {
    match param.range {
        Range::Number { min, max, .. } if min < 0.0 && max > 0.0 && param.default == 0.0 => param.normalize(0.0),
        Range::Number { min, max, taper: Taper::Linear, .. } if min != 0.0 && param.default == min.midpoint(max) => 0.5,
        _ => 0.0,
    }
}

fn dial(painter: &Painter, center: Pos2, radius: f32, travels: [f32; 2], inks: &Inks, glow: f32) {
    let [rest, angle] = travels.map(|travel| (2.0 * travel - 1.0) * SWING_RADIANS);
    let width = (radius * 0.11).clamp(2.5, 4.5);
    let track = radius - width / 2.0;
    paint::round_line(painter, paint::arc(center, track, -SWING_RADIANS, SWING_RADIANS), width, LINE);
    let lit = paint::arc(center, track, rest, angle);
    painter.line(lit.clone(), Stroke::new(width + 4.0, inks.accent.gamma_multiply(0.06 + 0.12 * glow)));
    paint::round_line(painter, lit, width, inks.accent);

    let cap = radius - 2.2 * width;
    let shadow = Shadow { offset: [0, 3], blur: 7, spread: 0, color: Color32::from_black_alpha(130) };
    painter.add(shadow.as_shape(Rect::from_center_size(center, Vec2::splat(2.0 * cap)), cap));
    let top = RAISED.lerp_to_gamma(TEXT, 0.02 + 0.07 * glow);
    painter.circle_filled(center, cap, top);
    shaded_disc(painter, center, cap - 1.0, top, HOVER.lerp_to_gamma(theme::PANEL, 0.3));
    let needle = [0.42, 0.82].map(|fraction| center + fraction * cap * paint::direction(angle));
    paint::round_line(painter, needle.to_vec(), (0.7 * width).max(2.0), inks.value);
}

/// A disc that is lit from above.
fn shaded_disc(painter: &Painter, center: Pos2, radius: f32, top: Color32, bottom: Color32) {
    const CORNERS: u32 = 48;
    let mut mesh = Mesh::default();
    for corner in 0..CORNERS {
        let direction = paint::direction(TAU * corner as f32 / CORNERS as f32);
        mesh.colored_vertex(center + radius * direction, top.lerp_to_gamma(bottom, 0.5 + 0.5 * direction.y));
        if corner >= 2 {
            mesh.add_triangle(0, corner - 1, corner);
        }
    }
    painter.add(mesh);
    // A mesh has hard edges; the outline smooths them.
    painter.circle_stroke(center, radius, Stroke::new(1.0, top.lerp_to_gamma(bottom, 0.25)));
}
