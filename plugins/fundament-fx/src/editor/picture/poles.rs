//! The biquad's poles and zeros, and its two lights.

use fundament_effects::Coefficients;
use fundament_ui::egui::{Align2, Stroke, Vec2, vec2};
use fundament_ui::layout::{Cut, columns};
use fundament_ui::paint;
use fundament_ui::theme::{self, BODY, GREY, LINE, PANEL, RAISED, RED, TEXT, TEXT_SOFT};
use fundament_ui::widgets::lamp;

use super::scene::{Caption, Scene};

/// A root further out than this is drawn here.
const FURTHEST: f32 = 1.2;
const MARK_RADIUS: f32 = 4.5;

pub(super) fn draw(scene: &Scene<'_>) -> Caption {
    let (filter, painter, mut rect) = (Coefficients::of(&scene.settings, scene.rate_hz), scene.painter, scene.rect);
    let (is_stable, is_limiting) = (filter.is_stable(), scene.motion.limiting);
    let lights = [("Limiter", is_limiting, scene.colors[0]), ("Unstable", !is_stable, RED)];
    for ((name, is_lit, color), place) in lights.into_iter().zip(columns(rect.cut_bottom(20.0), 2, 0.0)) {
        let center = place.center() - vec2(28.0, 0.0);
        lamp(painter, center, is_lit.into(), color);
        let ink = if is_lit { TEXT } else { TEXT_SOFT };
        painter.text(center + vec2(13.0, 0.0), Align2::LEFT_CENTER, name, theme::font(BODY), ink);
    }

    let (center, radius) = (rect.center(), (rect.size().min_elem() / 2.0 - MARK_RADIUS) / FURTHEST);
    painter.circle(center, radius, PANEL, Stroke::new(1.2, RAISED));
    for reach in [Vec2::X, Vec2::Y].map(|axis| axis * radius * FURTHEST) {
        paint::hairline(painter, center - reach, center + reach, LINE);
    }
    scene.label(center + vec2(radius - 8.0, 6.0), Align2::RIGHT_TOP, "0 Hz");
    scene.label(center + vec2(8.0 - radius, 6.0), Align2::LEFT_TOP, &format!("{:.0}k", scene.rate_hz / 2e3));
    let place = |re: f64, im: f64| {
        let root = vec2(re as f32, im as f32);
        center + radius * root * (FURTHEST / root.length()).min(1.0)
    };
    for zero in filter.zeros().into_iter().filter(|zero| zero.is_finite()) {
        painter.circle_stroke(place(zero.re, zero.im), MARK_RADIUS, Stroke::new(1.5, GREY));
    }
    for pole in filter.poles() {
        let color = if is_stable || pole.norm() < 1.0 - 1e-9 { scene.colors[0] } else { RED };
        for arm in [vec2(1.0, 1.0), vec2(1.0, -1.0)].map(|arm| arm * MARK_RADIUS) {
            paint::round_line(painter, vec![place(pole.re, pole.im) - arm, place(pole.re, pole.im) + arm], 2.0, color);
        }
    }
    let reading =
        if is_stable { "Stable" } else { "Unstable" }.to_owned() + if is_limiting { ", limiting" } else { "" };
    Caption {
        title: "Poles and zeros",
        reading,
        help: "Crosses are poles and rings are zeros. With a pole outside the circle, only the limiters hold the filter.",
    }
}
