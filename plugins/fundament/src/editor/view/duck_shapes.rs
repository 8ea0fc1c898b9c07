//! A row of small pictures, each of which sets a common shape of the duck.

use fundament_dsp::DEFAULT_TEMPO_BPM;
use fundament_dsp::params::DuckShape;
use fundament_dsp::response::DuckCourse;
use fundament_dsp::{Id, Settings};
use fundament_ui::Controls;
use fundament_ui::egui::{Rect, Stroke, Ui, lerp, pos2, vec2};
use fundament_ui::layout::columns;
use fundament_ui::theme::{PANEL, VIOLET};
use fundament_ui::widgets::Button;

const IDS: [Id; 5] = [Id::DuckAttack, Id::DuckHold, Id::DuckRelease, Id::DuckCurve, Id::DuckSync];
/// Each shape's name, what it is for, and its values. A sync of 0 is off.
const SHAPES: [(&str, &str, [f32; 5]); 5] = [
    ("Tight", "A short dip that only clears the kick's attack.", [4.0, 0.0, 60.0, 0.0, 0.0]),
    ("Natural", "It lets go as a kick dies away.", [8.0, 50.0, 150.0, 0.0, 0.0]),
    ("Gate", "The bass is out for half of the beat, and then comes straight back.", [8.0, 150.0, 50.0, 80.0, 50.0]),
    ("Pump", "The bass rises through most of the beat.", [12.0, 0.0, 300.0, 55.0, 70.0]),
    ("Swell", "The bass stays down, and swells into the next beat.", [20.0, 0.0, 400.0, 100.0, 90.0]),
];
pub const WIDTH: f32 = 42.0 * SHAPES.len() as f32;
/// A shape that is chosen while nothing ducks brings this depth with it.
const FIRST_DEPTH_DB: f32 = 12.0;
/// Each picture spans one beat, in this many steps.
const TIMES_S: [f32; 2] = [-0.04, 0.5];
const STEPS: u8 = 36;

pub fn show(ui: &Ui, rect: Rect, controls: &mut Controls<Id>) {
    for ((name, purpose, values), place) in
        SHAPES.into_iter().zip(columns(rect.shrink2(vec2(0.0, 3.0)), SHAPES.len(), 4.0))
    {
        let changes = IDS.into_iter().zip(values).chain([(Id::DuckShape, DuckShape::Hit as usize as f32)]);
        let with_shape = |settings: Settings| changes.clone().fold(settings, |it, (id, value)| it.with(id, value));
        let (label, is_chosen) = (format!("{name} shape"), with_shape(*controls.values()) == *controls.values());
        let (response, ink) = Button::new(&label).fill(PANEL).selected(is_chosen).blank(ui, place);
        controls.help(&response, &label, purpose);

        let (course, room) = (DuckCourse::of(&with_shape(Settings::default()), DEFAULT_TEMPO_BPM), place.shrink(4.0));
        let points = (0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS)).map(|fraction| {
            pos2(
                lerp(room.x_range(), fraction),
                lerp(room.y_range(), course.share(lerp(TIMES_S[0]..=TIMES_S[1], fraction))),
            )
        });
        ui.painter().line(points.collect(), Stroke::new(1.3, if is_chosen { VIOLET } else { ink }));
        if response.clicked() {
            let depth = (!controls.values().ducks()).then_some((Id::Duck, FIRST_DEPTH_DB));
            changes.chain(depth).for_each(|(id, value)| controls.set(id, value));
        }
    }
}
