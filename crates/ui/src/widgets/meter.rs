//! Meters.

use std::ops::RangeInclusive;

use egui::{Color32, Painter, Pos2, Rect, Stroke, lerp, remap_clamp};
use fundament_signal::units::gain_to_db;

use crate::theme::{RED, TEXT_IDLE, WELL};

/// Fast enough that each kick of a dance track shows as a separate bounce.
const FALL_DB_PER_S: f32 = 36.0;
/// Long enough to read the number.
const HOLD_S: f32 = 1.5;
const FLOOR_DB: f32 = -60.0;
/// Leaves room to see an overload.
const TOP_DB: f32 = 3.0;

/// A level that rises at once and falls slowly, with its highest recent peak.
#[derive(Clone, Copy)]
pub struct PeakMeter {
    level_db: f32,
    held_db: f32,
    held_for_s: f32,
}

impl Default for PeakMeter {
    fn default() -> Self {
        Self { level_db: FLOOR_DB, held_db: FLOOR_DB, held_for_s: 0.0 }
    }
}

impl PeakMeter {
    /// Takes the largest magnitude of the last `elapsed_s`.
    pub fn update(&mut self, peak: f32, elapsed_s: f32) {
        self.level_db = gain_to_db(peak).max(self.level_db - FALL_DB_PER_S * elapsed_s).max(FLOOR_DB);
        self.held_for_s += elapsed_s;
        if self.level_db >= self.held_db || self.held_for_s > HOLD_S {
            (self.held_db, self.held_for_s) = (self.level_db, 0.0);
        }
    }

    /// The highest recent peak in dBFS, unless it is off the foot of the scale.
    pub fn held_db(&self) -> Option<f32> {
        (self.held_db > FLOOR_DB).then_some(self.held_db)
    }

    /// Draws it from left to right. What lies over full scale is red.
    pub fn show(&self, painter: &Painter, rect: Rect, color: Color32) {
        let fraction = |level_db: f32| remap_clamp(level_db, FLOOR_DB..=TOP_DB, 0.0..=1.0);
        bar(painter, rect, 0.0..=fraction(self.level_db), if self.level_db > 0.0 { RED } else { color });
        if let Some(held_db) = self.held_db() {
            let x = lerp(rect.x_range(), fraction(held_db));
            painter.rect_filled(rect.with_min_x(x - 1.5).with_max_x(x), 0.0, if held_db > 0.0 { RED } else { color });
        }
    }
}

/// Draws a track with a stretch of it filled, from 0 at the left to 1 at the right.
pub fn bar(painter: &Painter, rect: Rect, filled: RangeInclusive<f32>, color: Color32) {
    painter.rect_filled(rect, 2.0, WELL);
    let [from, to] = [*filled.start(), *filled.end()].map(|fraction| lerp(rect.x_range(), fraction.clamp(0.0, 1.0)));
    if (to - from).abs() >= 0.5 {
        painter.rect_filled(rect.with_min_x(from.min(to)).with_max_x(from.max(to)), 2.0, color);
    }
}

/// Draws a ring that fills with light as `brightness` goes from 0 to 1.
pub fn lamp(painter: &Painter, center: Pos2, brightness: f32, color: Color32) {
    let brightness = brightness.clamp(0.0, 1.0);
    painter.circle_filled(center, 8.0, color.gamma_multiply(0.2 * brightness));
    let ring = Stroke::new(1.2, TEXT_IDLE.lerp_to_gamma(color, brightness));
    painter.circle(center, 4.0, color.gamma_multiply(brightness), ring);
}
