//! What every picture is given, and what it gives back.

use fundament_effects::{Effect, Motion, Settings};
use fundament_ui::egui::{Align2, Color32, Painter, Pos2, Rect};
use fundament_ui::paint;
use fundament_ui::theme::{self, SMALL, TEXT, TEXT_SOFT};

/// What each picture is drawn from.
pub struct Scene<'a> {
    pub painter: &'a Painter,
    pub rect: Rect,
    pub settings: Settings,
    pub effect: Effect,
    pub motion: &'a Motion,
    pub rate_hz: f64,
    /// For the left channel, or both, and for the right.
    pub colors: [Color32; 2],
}

/// The words that go with a picture.
pub struct Caption {
    pub title: &'static str,
    pub reading: String,
    pub help: &'static str,
}

impl Scene<'_> {
    /// A figure on a scale.
    pub fn label(&self, pos: Pos2, align: Align2, text: &str) {
        self.painter.text(pos, align, paint::signed(text), theme::font(SMALL), TEXT_SOFT);
    }

    /// A large reading, with a smaller line under it.
    pub fn headline(&self, center: Pos2, text: &str, below: &str) {
        self.painter.text(center, Align2::CENTER_BOTTOM, paint::signed(text), theme::strong(24.0), TEXT);
        self.painter.text(center + [0.0, 4.0].into(), Align2::CENTER_TOP, below, theme::font(theme::BODY), TEXT_SOFT);
    }

    /// The tempo, for a time or a rate that follows it.
    pub fn tempo_note(&self) -> String {
        match self.effect.timing() {
            Some((_, sync)) if self.settings.is_on(sync) => format!(" at {:.0} BPM", self.motion.tempo_bpm),
            _ => String::new(),
        }
    }
}

/// A duration to three figures or so.
pub fn duration_text(duration_ms: f32) -> String {
    match duration_ms {
        ..9.995 => format!("{duration_ms:.2} ms"),
        ..99.95 => format!("{duration_ms:.1} ms"),
        ..999.5 => format!("{duration_ms:.0} ms"),
        _ => format!("{:.2} s", duration_ms / 1e3),
    }
}
