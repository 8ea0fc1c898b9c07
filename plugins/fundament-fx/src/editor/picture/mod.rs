//! A picture of what the chosen effect does, beside the spectrum.

mod dial;
mod keys;
mod poles;
mod repeats;
mod sweep;

use fundament_dsp::fx::{Effect, Id, Motion, Settings};
use fundament_ui::egui::{Align2, Color32, Painter, Pos2, Rect, Ui};
use fundament_ui::layout::Cut;
use fundament_ui::paint;
use fundament_ui::theme::{self, AMBER, SMALL, TEXT, TEXT_IDLE, TEXT_SOFT, VIOLET};

use super::{Controls, describe};

/// What each picture is drawn from.
struct Scene<'a> {
    painter: &'a Painter,
    rect: Rect,
    settings: Settings,
    effect: Effect,
    motion: &'a Motion,
    rate_hz: f64,
    /// For the left channel, or both, and for the right.
    colors: [Color32; 2],
}

/// The words that go with a picture.
struct Caption {
    title: &'static str,
    reading: String,
    help: &'static str,
}

pub fn show(ui: &Ui, rect: Rect, motion: &Motion, controls: &mut Controls) {
    let mut room = paint::screen(ui.painter(), rect);
    let mut header = room.cut_top(22.0).translate([0.0, -3.0].into());
    let settings = *controls.values();
    let scene = Scene {
        painter: &ui.painter_at(rect),
        rect: room,
        settings,
        effect: settings.choice(Id::Effect),
        motion,
        rate_hz: controls.sample_rate_hz().into(),
        colors: if settings.is_on(Id::Bypass) { [TEXT_IDLE; 2] } else { [AMBER, VIOLET] },
    };
    let Caption { title, reading, help } = match scene.effect {
        Effect::Biquad => poles::draw(&scene),
        Effect::Delay | Effect::Echo => repeats::draw(&scene),
        Effect::Flanger | Effect::Chorus | Effect::Vibrato | Effect::Tremolo | Effect::Pan | Effect::Rotary => {
            sweep::draw(&scene)
        }
        Effect::Wah | Effect::AutoWah => dial::draw(&scene),
        Effect::Pitch | Effect::Robot => keys::draw(&scene),
    };
    let font = theme::font(SMALL + 0.5);
    let taken = paint::text(ui.painter(), header, Align2::LEFT_TOP, title, font.clone(), TEXT_SOFT);
    header.cut_left(taken.width() + theme::GAP);
    paint::text(ui.painter(), header, Align2::RIGHT_TOP, &reading, font, TEXT);
    describe(ui, rect, title, &reading, help, controls);
}

impl Scene<'_> {
    /// A figure on a scale.
    fn label(&self, pos: Pos2, align: Align2, text: &str) {
        self.painter.text(pos, align, paint::signed(text), theme::font(SMALL), TEXT_SOFT);
    }

    /// A large reading, with a smaller line under it.
    fn headline(&self, center: Pos2, text: &str, below: &str) {
        self.painter.text(center, Align2::CENTER_BOTTOM, paint::signed(text), theme::strong(24.0), TEXT);
        self.painter.text(center + [0.0, 4.0].into(), Align2::CENTER_TOP, below, theme::font(theme::BODY), TEXT_SOFT);
    }

    /// The tempo, for a time or a rate that follows it.
    fn tempo_note(&self) -> String {
        match self.effect.timing() {
            Some((_, sync)) if self.settings.is_on(sync) => format!(" at {:.0} BPM", self.motion.tempo_bpm),
            _ => String::new(),
        }
    }
}

/// A duration to three figures or so.
fn duration_text(duration_ms: f32) -> String {
    match duration_ms {
        ..9.995 => format!("{duration_ms:.2} ms"),
        ..99.95 => format!("{duration_ms:.1} ms"),
        ..999.5 => format!("{duration_ms:.0} ms"),
        _ => format!("{:.2} s", duration_ms / 1e3),
    }
}
