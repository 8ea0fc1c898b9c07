//! The blind test's page. It hides every picture and reading, which would give the answer away.

use fundament_dsp::Id;
use fundament_ui::egui::{self, Align2, Color32, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use fundament_ui::layout::{Cut, centered, columns};
use fundament_ui::theme::{self, AMBER, BODY, GAP, GREEN, LARGE, LINE, RADIUS, SMALL, TEXT, TEXT_SOFT, WELL};
use fundament_ui::widgets::{Button, bar};
use fundament_ui::{Controls, paint};

use super::notice::progress_text;
use crate::editor::blind::{BlindTest, Trial};

const BUTTON_HEIGHT: f32 = 36.0;
const LINE_HEIGHT: f32 = 24.0;
/// MUSHRA's five bands, from the top.
const GRADES: [&str; 5] = ["Excellent", "Good", "Fair", "Poor", "Bad"];

/// Returns whether the user has left.
pub fn show(ui: &Ui, rect: Rect, test: &mut BlindTest, controls: &mut Controls<Id>) -> bool {
    let mut room = centered(paint::panel(ui.painter(), rect), 760.0, 620.0);
    let mut heading = room.cut_top(BUTTON_HEIGHT + GAP).shrink2(vec2(0.0, GAP));
    let leaves = Button::new("Leave").fill(WELL).show(ui, heading.cut_right(80.0)).clicked();
    // The test's own sounds are never soloed.
    if !matches!(test, BlindTest::Rating(_)) {
        super::solo::show(ui, heading, controls);
    }
    paint::text(ui.painter(), heading, Align2::LEFT_CENTER, "Blind test", theme::strong(LARGE + 4.0), TEXT);
    match test {
        BlindTest::Choosing => {
            if let Some(is_on_speaker) = choose(ui, room, controls) {
                *test = BlindTest::start(controls.sides(), controls.values(), is_on_speaker, controls.sample_rate_hz());
            }
        }
        BlindTest::Measuring(_, job) => {
            line(ui, &mut room, "It measures your track first, so that all four sounds are equally loud.", TEXT_SOFT);
            line(ui, &mut room, progress_text(job.progress()), TEXT);
            bar(
                ui.painter(),
                room.cut_top(LINE_HEIGHT).shrink2(vec2(0.0, 9.0)),
                0.0..=job.progress().unwrap_or(1.0),
                AMBER,
            );
        }
        BlindTest::Rating(trial) => {
            if rate(ui, room, trial) {
                *test = BlindTest::Choosing;
            }
        }
    }
    leaves
}

fn line(ui: &Ui, room: &mut Rect, text: &str, ink: Color32) {
    let shown =
        paint::text(ui.painter(), room.cut_top(LINE_HEIGHT), Align2::LEFT_CENTER, text, theme::font(BODY + 0.5), ink);
    ui.interact(shown, egui::Id::unique(text), Sense::hover())
        .widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
}

/// Says, once it has been chosen, whether to listen on the small speaker.
fn choose(ui: &Ui, mut room: Rect, controls: &Controls<Id>) -> Option<bool> {
    line(
        ui,
        &mut room,
        "You will hear four sounds in a secret order: A, B, the original, and a crude distortion.",
        TEXT_SOFT,
    );
    line(ui, &mut room, "Rate each while your track plays in a loop, and then see which was which.", TEXT_SOFT);
    let [a, b] = controls.sides();
    if fundament_dsp::preset::Preset::new(&a).matches(&b) {
        line(
            ui,
            &mut room,
            "A and B are the same at present. To compare two settings, leave, click B, and change it.",
            AMBER,
        );
    }
    room.cut_top(LINE_HEIGHT);
    let mut chosen = None;
    for ((text, is_on_speaker), place) in [("Listen on the small speaker", true), ("Listen in full", false)]
        .into_iter()
        .zip(columns(room.cut_top(1.5 * BUTTON_HEIGHT), 2, GAP))
    {
        chosen =
            chosen.or(Button::new(text).fill(WELL).type_size(LARGE).show(ui, place).clicked().then_some(is_on_speaker));
    }
    chosen
}

/// Returns whether the user wants another round.
fn rate(ui: &Ui, mut room: Rect, trial: &mut Trial) -> bool {
    match trial.is_matched {
        true => line(ui, &mut room, "Click a number to hear it, and drag its bar to rate it.", TEXT_SOFT),
        false => line(ui, &mut room, "One sound is too quiet on this speaker to be matched in loudness.", AMBER),
    }
    let last = Button::new(if trial.is_revealed { "Another round" } else { "Show which was which" }).selected(true);
    let is_done = last.show(ui, centered(room.cut_bottom(BUTTON_HEIGHT), 220.0, BUTTON_HEIGHT)).clicked();
    let wants_another = is_done && std::mem::replace(&mut trial.is_revealed, true);

    let places: Vec<_> = columns(room.shrink2(vec2(0.0, 2.0 * GAP)), 5, 2.0 * GAP).collect();
    for (place, index) in places.into_iter().zip([None, Some(0), Some(1), Some(2), Some(3)]) {
        let (mut track, number) = (place, index.map_or("Original".to_owned(), |index: usize| (index + 1).to_string()));
        let (answer, name) = (track.cut_bottom(LINE_HEIGHT + GAP), format!("Play {number}"));
        let button = Button::new(&number).name(&name).fill(WELL).type_size(LARGE).selected(trial.playing == index);
        if button.show(ui, track.cut_top(BUTTON_HEIGHT)).clicked() {
            trial.playing = index;
        }
        track.cut_top(2.0 * GAP);
        let Some(candidate) = index.map(|index| &mut trial.candidates[index]) else {
            for (grade, band) in GRADES.iter().zip(fundament_ui::layout::rows(track, GRADES.len(), 0.0)) {
                paint::text(ui.painter(), band, Align2::RIGHT_CENTER, grade, theme::font(BODY), TEXT_SOFT);
            }
            continue;
        };
        let response = ui.interact(track, egui::Id::unique(("rating", index)), Sense::CLICK | Sense::DRAG);
        response
            .widget_info(|| WidgetInfo::slider(!trial.is_revealed, candidate.rating.into(), format!("Rate {number}")));
        // As in MUSHRA, only the sound that is playing can be rated.
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| !trial.is_revealed) {
            (candidate.rating, trial.playing) = (remap_clamp(pointer.y, track.y_range(), 100.0..=0.0).round(), index);
        }
        paint_rating(
            ui,
            track,
            candidate.rating,
            if trial.playing == index { AMBER } else { TEXT_SOFT.gamma_multiply(0.5) },
        );
        if trial.is_revealed {
            let name = candidate.identity.name();
            let shown = paint::text(ui.painter(), answer, Align2::CENTER_BOTTOM, name, theme::strong(LARGE), GREEN);
            let response = ui.interact(shown, egui::Id::unique(("answer", index)), Sense::hover());
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Label, true, format!("{number} was {name}: {}", candidate.rating))
            });
        }
    }
    wants_another
}

fn paint_rating(ui: &Ui, track: Rect, rating: f32, color: Color32) {
    let (painter, y) = (ui.painter(), |rating: f32| remap_clamp(rating, 0.0..=100.0, track.bottom()..=track.top()));
    painter.rect_filled(track, RADIUS, WELL);
    painter.rect_filled(track.with_min_y(y(rating)), RADIUS, color.gamma_multiply(0.45));
    for edge in [20.0, 40.0, 60.0, 80.0] {
        paint::hairline(painter, pos2(track.left(), y(edge)), pos2(track.right(), y(edge)), LINE);
    }
    painter.rect_filled(track.with_min_y(y(rating) - 1.5).with_max_y(y(rating) + 1.5), 1.0, color);
    let place = pos2(track.center().x, y(rating.min(90.0)) - 6.0);
    painter.text(place, Align2::CENTER_BOTTOM, rating.to_string(), theme::strong(SMALL + 2.0), TEXT);
}
