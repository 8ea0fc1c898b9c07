//! A picture of what the chosen effect does, beside the spectrum.

mod dial;
mod keys;
mod poles;
mod repeats;
mod scene;
mod sweep;

use fundament_effects::{Effect, Id, Motion};
use fundament_ui::egui::{Align2, Rect, Ui};
use fundament_ui::layout::Cut;
use fundament_ui::paint;
use fundament_ui::theme::{self, AMBER, SMALL, TEXT, TEXT_IDLE, TEXT_SOFT, VIOLET};

use self::scene::{Caption, Scene};
use super::controls::{Controls, describe};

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
