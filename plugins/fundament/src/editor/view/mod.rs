//! The arrangement of the editor.

mod idle;
mod labels;
mod main_row;
mod picture;
mod readings;
mod scope;
mod tabs;

use fundament_dsp::{Id, Settings};
use fundament_ui::egui::{self, Align2, Rect, Sense, Ui, Vec2, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{self, GAP, GREEN, RED, SMALL, TEXT_SOFT};
use fundament_ui::widgets::Control;
use fundament_ui::{Controls, View, paint};

use super::watch::CHANNELS;
use super::{Feed, Follow, Live};

/// Fundament's part of its editor.
pub struct BassView {
    feed: Feed,
    frames: Vec<[f32; CHANNELS]>,
    live: Option<Live>,
    last_frame_s: Option<f64>,
    follow: Follow,
}

impl BassView {
    /// A view that has heard nothing.
    pub fn new(feed: Feed) -> Self {
        Self { feed, frames: Vec::new(), live: None, last_frame_s: None, follow: Follow::Auto }
    }

    /// What has been measured; nothing before the first frame, or at a rate that the engine refuses.
    pub fn live(&self) -> Option<&Live> {
        self.live.as_ref()
    }

    fn listen(&mut self, ui: &Ui, controls: &Controls<Id>) {
        let (rate_hz, now_s) = (controls.sample_rate_hz(), ui.input(|input| input.time));
        if self.live.as_ref().is_none_or(|live| live.sample_rate_hz != rate_hz) {
            self.live = Live::new(rate_hz).ok();
        }
        let Some(live) = &mut self.live else { return };
        let elapsed_s = (now_s - self.last_frame_s.replace(now_s).unwrap_or(now_s)) as f32;
        self.feed.receiver.receive(&mut self.frames, elapsed_s, rate_hz);
        if !self.frames.is_empty() {
            live.hear(&self.frames, self.feed.gains.each_ref().map(|gain| gain.take()), controls.values(), self.follow);
        }
        if live.is_moving() {
            ui.ctx().request_repaint();
        }
    }
}

impl View for BassView {
    type Id = Id;

    const DEFAULT_SIZE: Vec2 = vec2(1140.0, 740.0);
    const MIN_SIZE: Vec2 = vec2(960.0, 640.0);
    const TOP_BAR_WIDTH: f32 = 372.0;

    fn why_idle(id: Id, settings: &Settings) -> Option<&'static str> {
        idle::why(id, settings)
    }

    fn top_bar(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls<Id>) {
        Control::new(Id::Bypass).color(RED).switch(ui, rect.cut_right(76.0), controls);
        rect.cut_right(GAP / 2.0);
        Control::new(Id::Match).color(GREEN).switch(ui, rect.cut_right(72.0), controls);

        let latency = ui.interact(rect.cut_right(56.0), egui::Id::unique("latency"), Sense::hover());
        let (place, text) = (latency.rect.translate(vec2(GAP, 0.0)), format!("{:.0} ms", 1e3 * controls.latency_s()));
        paint::text(ui.painter(), place, Align2::LEFT_CENTER, &text, theme::font(SMALL + 0.5), TEXT_SOFT);
        controls.help(
            &latency,
            "Latency",
            "How far this mode delays the sound. The host is told, and makes up for it.",
        );
        Control::new(Id::Mode).segments(ui, rect, controls);
    }

    fn body(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls<Id>) {
        self.listen(ui, controls);
        let live = self.live.as_ref();

        // The picture takes most of any room to spare.
        let (side_width, height) = ((0.2 * rect.width()).clamp(212.0, 320.0).round(), rect.height());
        let tabs_rect = rect.cut_bottom((0.195 * height).clamp(120.0, 140.0).round());
        rect.cut_bottom(GAP);
        let main_rect = rect.cut_bottom((0.21 * height).clamp(124.0, 168.0).round());
        rect.cut_bottom(GAP);
        let mut side = rect.cut_right(side_width);
        rect.cut_right(GAP);
        let readings_rect = side.cut_bottom((0.5 * side.height()).clamp(172.0, 220.0).round());
        side.cut_bottom(GAP);

        let tab = tabs::show(ui, tabs_rect, live, controls);
        main_row::show(ui, main_rect, side_width, controls);
        picture::show(ui, rect, tab, live, controls);
        scope::show(ui, side, live, &mut self.follow, controls);
        readings::show(ui, readings_rect, live, controls);
    }
}
