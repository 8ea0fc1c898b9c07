//! The duck's shape over the kick, with a handle for each of its controls.

use fundament_display::peak;
use fundament_dsp::DEFAULT_TEMPO_BPM;
use fundament_dsp::params::{DuckShape, DuckTarget, DuckTrigger};
use fundament_dsp::response::DuckCourse;
use fundament_dsp::{Id, Settings};
use fundament_ui::Controls;
use fundament_ui::egui::{Rect, Stroke, Ui, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{AMBER, GREY, PADDING, TEXT_SOFT, VIOLET};

use super::duck_shapes;
use super::time_plot::{TimePlot, waveform};
use crate::editor::live::{DuckCapture, GainLog, Live, Signal};

const LEVELS_DB: [f32; 2] = [-26.5, 2.5];
const SHAPE_STEP_S: f32 = 0.001;
/// The fraction of the depth that is left at the end of `duck_release`.
const RELEASED_FRACTION: f32 = 0.1;
/// The handle of the curve stands at this fraction of the release.
const CURVE_FRACTION: f32 = 0.5;
/// Where the handles of the depths stand while the duck has no fixed shape.
const FOLLOWED_AT_S: f32 = 0.05;
/// The handle of the upper depth stands this much later, clear of the attack's.
const UPPER_LATER_S: f32 = 0.03;

pub fn picture(ui: &Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) {
    let times_s = [-DuckCapture::LEAD_IN_S, DuckCapture::LENGTH_S];
    let mut plot = TimePlot::new(ui, rect, "Duck picture", times_s, 0.1, LEVELS_DB).in_decibels(ui);
    for (name, color) in [("Bass", TEXT_SOFT), ("Kick", VIOLET.gamma_multiply(0.6))] {
        plot.legend(ui, name, color);
    }
    duck_shapes::show(ui, plot.header.cut_left(duck_shapes::WIDTH), controls);
    plot.header.cut_left(PADDING);
    let (settings, capture) = (*controls.values(), live.and_then(Live::last_duck));
    plot.caption(ui, advice(&settings, live));
    if let Some(DuckCapture { traces, .. }) = capture {
        let peak = traces.iter().map(|trace| peak(trace)).fold(1e-3, f32::max);
        for (trace, color) in traces.iter().zip([VIOLET.gamma_multiply(0.6), TEXT_SOFT.gamma_multiply(0.3)]).rev() {
            waveform(&plot.painter, plot.rect.shrink2(vec2(0.0, 12.0)), trace, peak, Stroke::new(1.2, color));
        }
    }

    let tempo_bpm = live.map_or(DEFAULT_TEMPO_BPM, |live| live.tempo_bpm);
    let course = DuckCourse::of(&settings, tempo_bpm);
    let upper_db =
        (settings.choice::<DuckTarget>(Id::DuckTarget) == DuckTarget::Lows).then_some(settings[Id::DuckUpper]);
    let depths = [(upper_db.unwrap_or(0.0), Stroke::new(1.4, AMBER)), (settings[Id::Duck], Stroke::new(2.2, VIOLET))];
    let deepest_db = depths[0].0.max(depths[1].0).max(1e-3);
    for (depth_db, stroke) in depths.into_iter().skip(usize::from(depths[0].0 == 0.0)) {
        if settings.duck_shape() == DuckShape::Hit {
            let steps_s = (0..).map(|step| times_s[0] + step as f32 * SHAPE_STEP_S).take_while(|it| *it <= times_s[1]);
            plot.line(steps_s.map(|time_s| -depth_db * course.share(time_s)), SHAPE_STEP_S, stroke);
        } else if let Some(capture) = capture {
            plot.line(capture.duck_db.iter().map(|duck_db| -duck_db * depth_db / deepest_db), GainLog::STEP_S, stroke);
        }
    }

    if settings.duck_shape() == DuckShape::Hit {
        recovery_handles(ui, &mut plot, &course, tempo_bpm, controls);
    } else {
        let place = plot.pos(FOLLOWED_AT_S, -settings[Id::Duck]);
        plot.handle(ui, "Depth", VIOLET, place, controls, |[_, level_db]| vec![(Id::Duck, -level_db)]);
    }
    let DuckCourse { offset_s, attack_s, .. } = course;
    plot.handle(ui, "Attack", VIOLET, plot.pos(offset_s - attack_s, 0.0), controls, |[time_s, _]| {
        vec![(Id::DuckAttack, 1e3 * (offset_s - time_s))]
    });
    plot.handle(ui, "Offset", VIOLET, plot.pos(offset_s, -settings[Id::Duck] / 2.0), controls, |[time_s, _]| {
        vec![(Id::DuckOffset, 1e3 * time_s)]
    });
    if let Some(upper_db) = upper_db {
        let place = plot.pos(offset_s + UPPER_LATER_S, -upper_db);
        plot.handle(ui, "Upper", AMBER, place, controls, |[_, level_db]| vec![(Id::DuckUpper, -level_db)]);
    }
}

/// The handles that only a duck of a fixed shape has.
fn recovery_handles(ui: &Ui, plot: &mut TimePlot, course: &DuckCourse, tempo_bpm: f64, controls: &mut Controls<Id>) {
    let (settings, &DuckCourse { offset_s, hold_s, release_s, .. }) = (*controls.values(), course);
    let (depth_db, held_s, is_synced) = (settings[Id::Duck], offset_s + hold_s, settings.is_on(Id::DuckSync));
    plot.handle(ui, "Depth and hold", VIOLET, plot.pos(held_s, -depth_db), controls, |[time_s, level_db]| {
        // In sync the end stands still, and the hold only says how much of the time it takes from the release.
        let wanted_s = time_s - offset_s;
        let share = wanted_s / (hold_s + release_s - wanted_s).max(1e-3);
        vec![
            (Id::DuckHold, if is_synced { share * settings[Id::DuckRelease] } else { 1e3 * wanted_s }),
            (Id::Duck, -level_db),
        ]
    });
    if !is_synced {
        let place = plot.pos(held_s + release_s, -RELEASED_FRACTION * depth_db);
        plot.handle(ui, "Release", VIOLET, place, controls, |[time_s, _]| {
            vec![(Id::DuckRelease, 1e3 * (time_s - held_s))]
        });
    }
    let step_s = DuckCourse::step_s(&settings, tempo_bpm);
    // While it is off, it waits at the end of the beat.
    let place = plot.pos(offset_s + if is_synced { hold_s + release_s } else { step_s }, -RELEASED_FRACTION * depth_db);
    plot.handle(ui, "Sync", if is_synced { VIOLET } else { GREY }, place, controls, |[time_s, _]| {
        vec![(Id::DuckSync, 100.0 * (time_s - offset_s) / step_s)]
    });
    let place = plot.pos(held_s + CURVE_FRACTION * release_s, -depth_db * course.left(CURVE_FRACTION));
    plot.handle(ui, "Curve", VIOLET, place, controls, |[_, level_db]| {
        vec![(Id::DuckCurve, DuckCourse::curve_through(CURVE_FRACTION, -level_db / depth_db.max(1.0)))]
    });
}

fn advice(settings: &Settings, live: Option<&Live>) -> &'static str {
    let is_keyed = live.is_some_and(|live| live.spectrum(Signal::Sidechain).is_visible());
    match settings.choice(Id::DuckTrigger) {
        DuckTrigger::Midi => "Send MIDI notes to the plugin.",
        DuckTrigger::Tempo => "It ducks while the song plays.",
        _ if is_keyed => "Drag the shape until it covers the kick.",
        _ => "The side-chain is silent. Send the kick to it, or choose Tempo.",
    }
}
