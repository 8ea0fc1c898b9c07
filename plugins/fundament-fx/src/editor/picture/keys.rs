//! A keyboard that shows the pitch shifter's interval, or the robot's note.

use std::ops::RangeInclusive;

use fundament_dsp::note::Note;
use fundament_dsp::params::ParamId;
use fundament_effects::{Effect, Id};
use fundament_ui::egui::{Align2, Color32, Rect, pos2, vec2};
use fundament_ui::layout::{Cut, centered};
use fundament_ui::plot::note_text;
use fundament_ui::theme::{GREY, PANEL, RAISED};

use super::scene::{Caption, Scene};

/// The note that the interval is shown from: C2.
const ROOT: i32 = 36;
const INTERVALS: [&str; 13] = [
    "Unison",
    "Minor second",
    "Major second",
    "Minor third",
    "Major third",
    "Fourth",
    "Tritone",
    "Fifth",
    "Minor sixth",
    "Major sixth",
    "Minor seventh",
    "Major seventh",
    "Octave",
];

pub(super) fn draw(scene: &Scene<'_>) -> Caption {
    let mut rect = centered(scene.rect, scene.rect.width(), 200.0);
    let keys = rect.cut_bottom(0.55 * rect.height());
    let headline = rect.center() - vec2(0.0, 4.0);
    if scene.effect == Effect::Robot {
        let number = |travel: f32| Note::nearest(Id::RobotFreq.param().denormalize(travel)).map_or(0, |it| it.number);
        let hz = scene.settings[Id::RobotFreq];
        let note = Note::nearest(hz).unwrap_or(Note { number: ROOT, cents: 0.0 });
        scene.headline(headline, &note_text(note), "and its harmonics");
        keyboard(scene, keys, number(0.0)..=number(1.0), &[(note.number, scene.colors[0])]);
        let help = "The note that everything is given. Type a note's name, such as A2, as the frequency to tune it.";
        return Caption { title: "Note", reading: Id::RobotFreq.param().format(hz), help };
    }
    let shift = scene.settings[Id::PitchShift];
    let (steps, cents) = (shift.round() as i32, (100.0 * (shift - shift.round())).round());
    let direction = ["down", "", "up"][(steps.signum() + 1) as usize];
    let detail =
        if cents == 0.0 { direction.to_owned() } else { format!("{direction} {cents:+}¢").replace('-', "−") };
    scene.headline(headline, INTERVALS[steps.unsigned_abs() as usize], detail.trim());
    keyboard(scene, keys, ROOT - 12..=ROOT + 12, &[(ROOT + steps, scene.colors[0]), (ROOT, GREY)]);
    let reading = format!("Frequency × {:.3}", (shift / 12.0).exp2());
    Caption { title: "Interval", reading, help: "Where a C, in grey, is moved to." }
}

/// Draws these MIDI notes, which start and end on white keys, and names each C.
fn keyboard(scene: &Scene<'_>, mut rect: Rect, notes: RangeInclusive<i32>, lit: &[(i32, Color32)]) {
    let names = rect.cut_bottom(18.0);
    let is_black = |note: &i32| matches!(note % 12, 1 | 3 | 6 | 8 | 10);
    let whites_below = |end: i32| (*notes.start()..end).filter(|note| !is_black(note)).count() as f32;
    let width = rect.width() / whites_below(notes.end() + 1);
    let (blacks, whites): (Vec<i32>, Vec<i32>) = notes.clone().partition(is_black);
    for note in whites.into_iter().chain(blacks) {
        let left = rect.left() + width * whites_below(note);
        let (key, color) = match is_black(&note) {
            true => (
                Rect::from_min_size(pos2(left - 0.33 * width, rect.top()), vec2(0.62 * width, 0.6 * rect.height())),
                PANEL,
            ),
            false => (Rect::from_min_size(pos2(left, rect.top()), vec2(width - 1.5, rect.height())), RAISED),
        };
        scene.painter.rect_filled(key, 2.0, lit.iter().find(|(number, _)| *number == note).map_or(color, |lit| lit.1));
        if note % 12 == 0 {
            scene.label(
                pos2(key.center().x, names.bottom()),
                Align2::CENTER_BOTTOM,
                &Note { number: note, cents: 0.0 }.to_string(),
            );
        }
    }
}
