//! The arrangement of the editor.

mod blind;
mod duck;
mod duck_shapes;
mod idle;
mod kick;
mod labels;
mod leveller;
mod line;
mod main_row;
mod notice;
mod overlap;
mod picture;
mod readings;
mod scope;
mod simple_row;
mod solo;
mod state;
mod tabs;
mod time_plot;
mod toolbar;

use fundament_dsp::{Id, Settings};
use fundament_ui::egui::{self, Align2, Rect, Sense, Ui, Vec2, vec2};
use fundament_ui::layout::{Cut, centered};
use fundament_ui::theme::{self, GAP, GREEN, RED, SMALL, TEXT_SOFT};
use fundament_ui::widgets::Control;
use fundament_ui::{Controls, View, paint};

pub use self::state::BassView;
use self::tabs::Tab;
use crate::editor::live::Live;

const TOOLBAR_HEIGHT: f32 = 28.0;

impl BassView {
    /// Draws the tracked line at the foot of the picture's room, and takes its own room out of that.
    fn line(&self, ui: &Ui, picture: &mut Rect, controls: &mut Controls<Id>) {
        let rect = picture.cut_bottom((0.17 * picture.height()).clamp(44.0, 96.0).round());
        picture.cut_bottom(GAP / 2.0);
        line::show(ui, rect, self.live.as_ref().map(Live::line), controls);
    }

    fn simple_view(&mut self, ui: &mut Ui, mut rect: Rect, side_width: f32, controls: &mut Controls<Id>) {
        let mut row = rect.cut_bottom((0.3 * rect.height()).clamp(170.0, 230.0).round());
        rect.cut_bottom(GAP);
        self.toolbar(ui, rect.cut_top(TOOLBAR_HEIGHT), controls);
        rect.cut_top(GAP);
        let readings = paint::panel(ui.painter(), row.cut_right(side_width));
        row.cut_right(GAP);
        simple_row::show(ui, row, self.live.as_ref().is_some_and(|live| live.line().has_both()), controls);
        readings::figures(ui, centered(readings, readings.width(), 60.0), self.live.as_ref(), controls);
        self.line(ui, &mut rect, controls);
        picture::show(ui, rect, Tab::Harmonics, self.live.as_ref(), controls);
        self.notice(ui, rect, controls);
    }

    fn full_view(&mut self, ui: &mut Ui, mut rect: Rect, side_width: f32, controls: &mut Controls<Id>) {
        // The picture takes most of any room to spare.
        let height = rect.height();
        let tabs_rect = rect.cut_bottom((0.23 * height).clamp(146.0, 170.0).round());
        rect.cut_bottom(GAP);
        let main_rect = rect.cut_bottom((0.2 * height).clamp(124.0, 168.0).round());
        rect.cut_bottom(GAP);
        // It spans the window in both views, so that none of its buttons moves between them.
        self.toolbar(ui, rect.cut_top(TOOLBAR_HEIGHT), controls);
        rect.cut_top(GAP);
        let mut side = rect.cut_right(side_width);
        rect.cut_right(GAP);
        let readings_rect = side.cut_bottom((0.5 * side.height()).clamp(156.0, 220.0).round());
        side.cut_bottom(GAP);

        if let Some(live) = self.live.as_mut().filter(|_| controls.tab() == Tab::Kick.name()) {
            live.kick.follow(controls.values());
        }
        let live = self.live.as_ref();
        let tab = tabs::show(ui, tabs_rect, live, controls);
        main_row::show(ui, main_rect, side_width, controls);
        match (tab, live) {
            (Tab::Kick, _) => kick::picture(ui, rect, live, controls),
            (Tab::Duck, _) => duck::picture(ui, rect, live, controls),
            (Tab::Level, Some(live)) if controls.values()[Id::Leveller] > 0.0 => {
                leveller::picture(ui, rect, live, controls)
            }
            _ => {
                self.line(ui, &mut rect, controls);
                picture::show(ui, rect, tab, live, controls);
            }
        }
        scope::show(ui, side, live, &mut self.follow, controls);
        readings::show(ui, readings_rect, live, controls);
        self.notice(ui, rect, controls);
    }
}

impl View for BassView {
    type Id = Id;

    const DEFAULT_SIZE: Vec2 = vec2(1140.0, 740.0);
    const MIN_SIZE: Vec2 = vec2(960.0, 640.0);
    const TOP_BAR_WIDTH: f32 = 372.0;
    const LOCKABLE: Option<Id> = Some(Id::Mode);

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

    fn body(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls<Id>) {
        self.listen(ui, controls);
        let side_width = (0.2 * rect.width()).clamp(212.0, 320.0).round();
        if let Some(test) = &mut self.blind_test {
            if blind::show(ui, rect, test, controls) {
                self.blind_test = None;
            }
        } else if controls.is_simple() {
            self.simple_view(ui, rect, side_width, controls);
        } else {
            self.full_view(ui, rect, side_width, controls);
        }
        let audition = self.audition(controls.values());
        self.feed.requests.play(audition);
    }
}
