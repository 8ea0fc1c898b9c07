//! The shared part of the top bar: the name, presets, A/B and undo.

use std::f32::consts::PI;

use egui::{Align2, Color32, Painter, Pos2, Rect, Ui, Vec2, vec2};
use fundament_params::preset::HasPresets;

use super::presets::Presets;
use crate::edit::Controls;
use crate::layout::Cut;
use crate::paint;
use crate::theme::{self, AMBER, BLUE, GAP, PANEL, TEXT};
use crate::widgets::{Button, segments};

const MAX_PRESETS_WIDTH: f32 = 400.0;
const COMPARE_WIDTH: f32 = 104.0;
const UNDO_WIDTH: f32 = 28.0;

pub(super) fn show<P: HasPresets>(ui: &mut Ui, mut rect: Rect, presets: &mut Presets<P>, controls: &mut Controls<P>) {
    emblem(ui.painter(), rect.cut_left(28.0));
    let title = rect.cut_left(paint::text_width(ui.painter(), P::PLUGIN, theme::strong(16.0)).ceil());
    // A zoomed window can reach past the screen, and only this corner is sure to be on it.
    if ui.ctx().zoom_factor() > 1.0 {
        let button = Button::new("Zoom out").fill(PANEL).show(ui, title);
        controls.help(&button, "Zoom out", "Goes back to 100 %.");
        if button.clicked() {
            ui.ctx().set_zoom_factor(1.0);
        }
    } else {
        paint::text(ui.painter(), title, Align2::LEFT_CENTER, P::PLUGIN, theme::strong(16.0), TEXT);
    }
    rect.cut_left(2.0 * GAP);

    let presets_width = rect.width() - COMPARE_WIDTH - 2.0 * UNDO_WIDTH - 3.0 * GAP;
    presets.bar(ui, rect.cut_left(presets_width.min(MAX_PRESETS_WIDTH)), controls);
    rect.cut_left(GAP);
    compare(ui, rect.cut_left(COMPARE_WIDTH), controls);
    rect.cut_left(GAP);

    let (undo, ink) = Button::new("Undo").enabled(controls.can_undo()).blank(ui, rect.cut_left(UNDO_WIDTH));
    turning_arrow(ui.painter(), undo.rect.center(), -1.0, ink);
    controls.help(&undo, "Undo", "Takes back the last change that was made in this window.");
    if undo.clicked() {
        controls.undo();
    }
    let (redo, ink) = Button::new("Redo").enabled(controls.can_redo()).blank(ui, rect.cut_left(UNDO_WIDTH));
    turning_arrow(ui.painter(), redo.rect.center(), 1.0, ink);
    controls.help(&redo, "Redo", "Brings back what was undone.");
    if redo.clicked() {
        controls.redo();
    }
}

fn compare<P: HasPresets>(ui: &Ui, rect: Rect, controls: &mut Controls<P>) {
    let on_b = controls.is_on_b();
    let buttons = [Button::new("A").selected(!on_b), Button::new("B").selected(on_b), Button::new("Copy")];
    let [a, b, copy] = &segments(ui, rect, PANEL, &buttons)[..] else { return };
    for side in [a, b] {
        controls.help(side, "A/B", "Switches between two settings, to compare them.");
    }
    controls.help(copy, "Copy", if on_b { "Copies B's settings to A." } else { "Copies A's settings to B." });
    if if on_b { a } else { b }.clicked() {
        controls.swap_sides();
    }
    if copy.clicked() {
        controls.copy_to_other_side();
    }
}

/// A sub, a fundamental and two harmonics.
fn emblem(painter: &Painter, rect: Rect) {
    let foot = rect.left_center() + vec2(3.5, 6.0);
    for (x, height, color) in [(0.0, 6.0, BLUE), (5.0, 13.0, TEXT), (10.0, 8.5, AMBER), (15.0, 4.0, AMBER)] {
        paint::round_line(painter, vec![foot + vec2(x, 0.0), foot + vec2(x, -height)], 3.0, color);
    }
}

/// An arrow that turns back to point left (`side` −1) or right (1).
fn turning_arrow(painter: &Painter, center: Pos2, side: f32, color: Color32) {
    let tip = center + vec2(5.0 * side, -2.5);
    let mut shaft = vec![tip];
    shaft.extend(paint::arc(center + vec2(-1.5 * side, 1.5), 4.0, 0.0, -PI * side));
    shaft.push(center + vec2(2.0 * side, 5.5));
    paint::round_line(painter, shaft, 1.5, color);
    paint::round_line(
        painter,
        [vec2(-3.0 * side, -3.0), Vec2::ZERO, vec2(-3.0 * side, 3.0)].map(|offset| tip + offset).to_vec(),
        1.5,
        color,
    );
}
