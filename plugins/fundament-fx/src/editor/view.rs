//! The arrangement of the editor.

use fundament_dsp::engine::SAMPLE_RATES_HZ;
use fundament_effects::{Id, Settings};
use fundament_ui::egui::{Align2, Rect, Ui, Vec2, vec2};
use fundament_ui::layout::{Cut, centered, columns, rows};
use fundament_ui::theme::{self, BLUE, GAP, GREY, RED, SMALL, TEXT, TEXT_IDLE, TEXT_SOFT};
use fundament_ui::widgets::{Control, PeakMeter};
use fundament_ui::{View, paint};

use super::controls::{Controls, describe};
use super::live::Live;
use super::watch::{CHANNELS, Feed};
use super::{idle, panel, picture, spectrum};

const EFFECTS_HEIGHT: f32 = 40.0;
const METERS_HEIGHT: f32 = 58.0;

/// Fundament FX's part of its editor.
pub struct FxView {
    feed: Feed,
    frames: Vec<[f32; CHANNELS]>,
    live: Option<Live>,
    last_frame_s: Option<f64>,
    /// Whether the biquad's coefficients move slowly.
    fine: bool,
}

impl FxView {
    /// A view that has heard nothing.
    pub fn new(feed: Feed) -> Self {
        Self { feed, frames: Vec::new(), live: None, last_frame_s: None, fine: false }
    }

    /// What has been measured; nothing before the first frame, or at a rate that the engine refuses.
    pub fn live(&self) -> Option<&Live> {
        self.live.as_ref()
    }

    fn listen(&mut self, ui: &Ui, rate_hz: f32) {
        self.live.take_if(|live| live.sample_rate_hz != rate_hz);
        if SAMPLE_RATES_HZ.contains(&rate_hz) {
            let (live, now_s) = (self.live.get_or_insert_with(|| Live::new(rate_hz)), ui.input(|input| input.time));
            let elapsed_s = now_s - self.last_frame_s.replace(now_s).unwrap_or(now_s);
            self.feed.receiver.receive(&mut self.frames, elapsed_s as f32, rate_hz);
            if !self.frames.is_empty() {
                live.hear(&self.frames);
            }
            if live.is_moving() {
                ui.ctx().request_repaint();
            }
        }
    }
}

impl View for FxView {
    type Id = Id;

    const DEFAULT_SIZE: Vec2 = vec2(1080.0, 660.0);
    const MIN_SIZE: Vec2 = vec2(960.0, 560.0);
    const TOP_BAR_WIDTH: f32 = 196.0;

    fn why_idle(id: Id, settings: &Settings) -> Option<&'static str> {
        idle::why(id, settings)
    }

    fn top_bar(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls) {
        Control::new(Id::Bypass).color(RED).switch(ui, rect.cut_right(76.0), controls);
        rect.cut_right(1.5 * GAP);
        let latency_ms = 1e3 * controls.latency_s();
        let text = if latency_ms > 0.0 { format!("{latency_ms:.0} ms latency") } else { "No latency".to_owned() };
        paint::text(ui.painter(), rect, Align2::RIGHT_CENTER, &text, theme::font(SMALL + 0.5), TEXT_SOFT);
        let help = "How far this effect delays the sound. The host is told, and makes up for it.";
        describe(ui, rect, "Latency", &text, help, controls);
    }

    fn body(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls) {
        self.listen(ui, controls.sample_rate_hz());
        let effects = rect.cut_top(EFFECTS_HEIGHT);
        paint::panel(ui.painter(), effects);
        Control::new(Id::Effect).segments(ui, effects.shrink(4.0), controls);
        rect.cut_top(GAP);

        let mut side = rect.cut_right((0.27 * rect.width()).clamp(252.0, 420.0).round());
        rect.cut_right(GAP);
        let controls_height = (0.25 * rect.height()).clamp(128.0, 160.0).round();
        panel::show(ui, rect.cut_bottom(controls_height), &mut self.fine, controls);
        let shared = paint::panel(ui.painter(), side.cut_bottom(controls_height));
        let knobs = [(Id::KeepLows, BLUE), (Id::Mix, GREY), (Id::Output, TEXT)];
        for ((id, color), place) in knobs.into_iter().zip(columns(shared, knobs.len(), 0.0)) {
            Control::new(id).color(color).knob(ui, place, controls);
        }
        rect.cut_bottom(GAP);
        side.cut_bottom(GAP);

        let mut motion = self.feed.motion();
        // A host that stops leaves the last state behind.
        motion.limiting &= self.live.as_ref().is_some_and(Live::is_moving);
        spectrum::show(ui, rect, self.live.as_ref(), &motion, controls);
        meters(
            ui,
            side.cut_bottom(METERS_HEIGHT),
            self.live.as_ref().map(|live| live.meters).unwrap_or_default(),
            controls,
        );
        side.cut_bottom(GAP);
        picture::show(ui, side, &motion, controls);
    }
}

fn meters(ui: &Ui, rect: Rect, meters: [PeakMeter; 2], controls: &mut Controls) {
    let places = rows(paint::panel(ui.painter(), rect).expand2(vec2(0.0, 3.0)), 2, 0.0);
    for ((meter, mut row), (name, color)) in
        meters.iter().zip(places).zip([("In", GREY.gamma_multiply(0.6)), ("Out", TEXT)])
    {
        let (text, ink) = match meter.held_db() {
            Some(level_db) => (paint::signed(&format!("{level_db:+.1}")), if level_db > 0.0 { RED } else { TEXT }),
            None => ("–".to_owned(), TEXT_IDLE),
        };
        describe(ui, row, name, &text, "The highest recent peak, in dBFS.", controls);
        paint::text(ui.painter(), row.cut_left(34.0), Align2::LEFT_CENTER, name, theme::font(SMALL + 0.5), TEXT_SOFT);
        paint::text(ui.painter(), row.cut_right(40.0), Align2::RIGHT_CENTER, &text, theme::font(SMALL), ink);
        meter.show(ui.painter(), centered(row, row.width(), 6.0), color);
    }
}
