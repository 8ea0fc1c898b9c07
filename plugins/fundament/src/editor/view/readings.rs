//! The two figures, the meters, and the recent past of ducking and limiting.

use fundament_dsp::Id;
use fundament_ui::egui::{self, Align2, Color32, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, lerp, pos2, vec2};
use fundament_ui::layout::{Cut, centered, rows};
use fundament_ui::theme::{
    self, AMBER, GREEN, GREY, RADIUS, RAISED, RED, SMALL, TEXT, TEXT_IDLE, TEXT_SOFT, VIOLET, WELL,
};
use fundament_ui::widgets::bar;
use fundament_ui::{Controls, paint};

use crate::editor::live::{Live, Meters, Step};

const NO_READING: &str = "–";

struct Reduction {
    name: &'static str,
    color: Color32,
    /// What fills its meter.
    full_db: f32,
    of: fn(&Step) -> f32,
    help: &'static str,
}

const REDUCTIONS: [Reduction; 2] = [
    Reduction {
        name: "Duck",
        color: VIOLET,
        full_db: 24.0,
        of: |step| step.duck_db,
        help: "How far the duck is turning its target down, in dB.",
    },
    Reduction {
        name: "Limit",
        color: RED,
        full_db: 12.0,
        of: |step| step.limiter_db,
        help: "How far the limiter is turning the output down, in dB.",
    },
];

pub fn show(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let mut room = paint::panel(ui.painter(), rect).expand2(vec2(0.0, 3.0));
    figures(ui, room.cut_top((0.31 * room.height()).round()), live, controls);
    let rule = room.cut_top(9.0);
    paint::hairline(ui.painter(), rule.left_center(), rule.right_center(), theme::LINE);
    let silence = Meters::default();
    let meters = live.map_or(&silence, |live| &live.meters);
    let mut places = rows(room, 5, 0.0);
    let mut row = |name: &str, reading: Option<String>, alarm: bool, help: &str| {
        let mut rect = places.next().unwrap_or(Rect::ZERO);
        let text = reading.as_deref().map_or(NO_READING.to_owned(), paint::signed);
        explain(ui, rect, name, &text, help, controls);
        let ink = if alarm {
            RED
        } else if reading.is_some() {
            TEXT
        } else {
            TEXT_IDLE
        };
        paint::text(ui.painter(), rect.cut_left(40.0), Align2::LEFT_CENTER, name, theme::font(SMALL + 0.5), TEXT_SOFT);
        paint::text(ui.painter(), rect.cut_right(40.0), Align2::RIGHT_CENTER, &text, theme::font(SMALL), ink);
        centered(rect, rect.width(), 6.0)
    };

    let levels =
        [("In", GREY.gamma_multiply(0.6), "The input's peak, in dBFS."), ("Out", TEXT, "The output's peak, in dBFS.")];
    for (meter, (name, color, help)) in meters.levels.iter().zip(levels) {
        let is_over = meter.held_db().is_some_and(|level_db| level_db > 0.0);
        meter.show(ui.painter(), row(name, meter.held_db().map(decibels), is_over, help), color);
    }
    for Reduction { name, color, full_db, of, help } in REDUCTIONS {
        let [now_db, deepest_db] = live.map_or([0.0; 2], |live| live.gain_log.reduction_db(of));
        let track = row(name, (deepest_db > 0.0).then(|| decibels(-deepest_db)), false, help);
        bar(ui.painter(), track, 1.0 - now_db / full_db..=1.0, color);
    }
    let correlation = meters.correlation.reading();
    let cancels = correlation.is_some_and(|correlation| correlation < 0.0);
    let help = "How alike the output's channels are below the cutoff: at +1 the bass is mono, and under 0 it cancels.";
    let track = row("Mono", correlation.map(|correlation| format!("{correlation:+.2}")), cancels, help);
    bar(ui.painter(), track, 0.5..=0.5 + 0.5 * correlation.unwrap_or(0.0), if cancels { RED } else { GREY });
    paint::hairline(ui.painter(), track.center_top() - vec2(0.0, 2.0), track.center_bottom() + vec2(0.0, 2.0), RAISED);
}

/// To a tenth, with a sign unless that is zero.
fn decibels(level_db: f32) -> String {
    if level_db.abs() < 0.05 { "0.0".to_owned() } else { paint::signed(&format!("{level_db:+.1}")) }
}

fn explain(ui: &Ui, rect: Rect, name: &str, reading: &str, help: &str, controls: &mut Controls<Id>) {
    let response = ui.interact(rect, egui::Id::unique(("reading", name)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("{name}: {reading}")));
    controls.help(&response, name, help);
}

/// Draws the loudness gained on the small speaker, and the peak spent on that.
pub fn figures(ui: &Ui, mut rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let (reading, is_overdone) = (live.and_then(Live::gained_and_spent), live.is_some_and(Live::is_overdone));
    let is_current = reading.is_some() && live.is_some_and(|live| live.figures.is_current());
    let has_gained = reading.is_some_and(|[gained, _]| gained >= 0.05);
    let type_size = (rect.height() / 2.1).min(28.0).round();
    let figures = [
        (
            rect.cut_left(0.58 * rect.width()),
            "Small speaker",
            "LU",
            if is_overdone {
                AMBER
            } else if has_gained {
                GREEN
            } else {
                TEXT
            },
            "The loudness gained on the small speaker with these settings, over up to 30 s. Amber means overdone.",
        ),
        (
            rect,
            "Peak spent",
            "dB",
            TEXT,
            "How far the output's peak is above the input's with these settings, over up to 30 s.",
        ),
    ];
    for (index, (place, name, unit, ink, help)) in figures.into_iter().enumerate() {
        let text = reading.map_or(NO_READING.to_owned(), |reading| decibels(reading[index]));
        explain(ui, place, name, &text, help, controls);
        let mut place = place;
        let (label, painter) = (place.cut_top(16.0), ui.painter());
        paint::text(painter, label, Align2::LEFT_TOP, name, theme::font(SMALL + 0.5), TEXT_SOFT);
        let (font, ink) = (theme::strong(type_size), if is_current { ink } else { TEXT_IDLE });
        let number = painter.text(place.left_top() + vec2(0.0, 2.0), Align2::LEFT_TOP, text, font, ink);
        if reading.is_some() {
            let foot = number.right_bottom() + vec2(3.0, -0.24 * (type_size - SMALL));
            painter.text(foot, Align2::LEFT_BOTTOM, unit, theme::font(SMALL), TEXT_SOFT);
        }
    }
}

/// Draws the last three seconds of ducking, as a line, and of limiting, as a broken one.
pub fn reductions(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let help = "The last three seconds of ducking, as a solid line, and of limiting, as a broken one.";
    controls.help(&ui.interact(rect, egui::Id::unique("reductions"), Sense::hover()), "Gain reduction", help);
    let mut room = rect.shrink2(vec2(8.0, 6.0));
    let caption = room.cut_bottom(20.0);
    let Some(past) = live.map(|live| &live.gain_log.steps) else { return };

    let full_db =
        past.iter().map(|step| step.duck_db.max(step.limiter_db)).fold(controls.values()[Id::Duck], f32::max).max(6.0);
    let [ducked, limited] = REDUCTIONS.map(|Reduction { of, .. }| {
        let x = |index: usize| lerp(room.x_range(), index as f32 / (past.len() - 1) as f32);
        past.iter()
            .enumerate()
            .map(|(index, step)| pos2(x(index), lerp(room.y_range(), of(step) / full_db)))
            .collect::<Vec<_>>()
    });
    ui.painter().line(ducked, Stroke::new(1.5, VIOLET));
    if controls.values().is_on(Id::Limiter) {
        ui.painter().extend(Shape::dashed_line(&limited, Stroke::new(1.2, RED), 4.0, 3.0));
    }
    paint::text(ui.painter(), caption, Align2::LEFT_BOTTOM, "Gain reduction", theme::font(SMALL), TEXT_SOFT);
    let depth = paint::signed(&format!("{:.0} dB", -full_db));
    paint::text(ui.painter(), caption, Align2::RIGHT_BOTTOM, &depth, theme::font(SMALL), TEXT_SOFT);
}
