//! The swing of an oscillator's effect over two cycles, with a dot where it stands now.

use std::ops::RangeInclusive;

use fundament_effects::response::{period_s, swept_paths};
use fundament_effects::{Effect, Id};
use fundament_ui::egui::{Align2, Stroke, lerp, pos2, remap};
use fundament_ui::layout::Cut;
use fundament_ui::paint;
use fundament_ui::theme::{self, LINE, SMALL};

use super::scene::{Caption, Scene, duration_text};

const CYCLES: f32 = 2.0;
const POINTS: u8 = 120;
/// The step over which a delay's slope is taken.
const SLOPE_CYCLES: f32 = 0.01;

pub(super) fn draw(scene: &Scene<'_>) -> Caption {
    let period_ms = 1e3 * period_s(&scene.settings, scene.motion.tempo_bpm) as f32;
    let paths = |cycles: f32, side: usize| swept_paths(&scene.settings, scene.motion, cycles, scene.rate_hz)[side];
    // The quantity that swings, for one voice of one side, this many cycles from now.
    let value = |cycles: f32, side: usize, voice: usize| match scene.effect {
        Effect::Flanger | Effect::Chorus => paths(cycles, side).taps[voice].delay_ms,
        Effect::Vibrato => {
            let [early, late] = [-0.5, 0.5].map(|end| paths(cycles + end * SLOPE_CYCLES, side).taps[0].delay_ms);
            1200.0 * (1.0 - (late - early) / (SLOPE_CYCLES * period_ms)).log2()
        }
        Effect::Rotary => 100.0 * paths(cycles, side).taps[0].gain,
        _ => 100.0 * paths(cycles, side).direct,
    };
    let (title, unit, range, help) = scale(scene, || value(0.5 - scene.motion.turns[0], 0, 0).abs());

    let mut rect = scene.rect;
    let (mut foot, figures) = (rect.cut_bottom(18.0), rect.cut_right(44.0));
    let rect = rect.shrink2([4.0, 6.0].into());
    let y = |value: f32| remap(value, range.clone(), rect.bottom()..=rect.top());
    for mark in [0.0, 0.5, 1.0].map(|fraction| lerp(range.clone(), fraction)) {
        paint::hairline(scene.painter, pos2(rect.left(), y(mark)), pos2(rect.right(), y(mark)), LINE);
        scene.label(pos2(figures.right(), y(mark)), Align2::RIGHT_CENTER, &format!("{mark}{unit}"));
    }
    scene.label(pos2(rect.right(), foot.bottom()), Align2::RIGHT_BOTTOM, &duration_text(CYCLES * period_ms));

    // A repeating curve stands still under a moving dot. The chorus never repeats, so it scrolls past a still one.
    let is_chorus = scene.effect == Effect::Chorus;
    let now = if is_chorus { CYCLES / 2.0 } else { scene.motion.turns[0].rem_euclid(1.0) };
    let sides = if [0.0, 0.25].iter().all(|cycles| paths(*cycles, 0) == paths(*cycles, 1)) { 1 } else { 2 };
    for side in (0..sides).rev() {
        let color = scene.colors[side];
        for voice in 0..=usize::from(is_chorus) {
            let point = |at: f32| pos2(lerp(rect.x_range(), at / CYCLES), y(value(at - now, side, voice)));
            let points = (0..=POINTS).map(|step| point(CYCLES * f32::from(step) / f32::from(POINTS)));
            scene.painter.line(points.collect(), Stroke::new([1.8, 1.2][side], color));
            scene.painter.circle_filled(point(now), 8.0, color.gamma_multiply(0.2));
            scene.painter.circle_filled(point(now), 4.0, color);
        }
    }
    if sides > 1 {
        for (name, color) in ["Left", "Right"].into_iter().zip(scene.colors) {
            paint::text(scene.painter, foot.cut_left(34.0), Align2::LEFT_BOTTOM, name, theme::font(SMALL), color);
        }
    }
    Caption { title, reading: format!("{:.2} Hz{}", 1e3 / period_ms, scene.tempo_note()), help }
}

/// The title, the unit, the range and the help.
fn scale(
    scene: &Scene<'_>,
    widest_cents: impl Fn() -> f32,
) -> (&'static str, &'static str, RangeInclusive<f32>, &'static str) {
    let roomy = |value: f32, tops: &[f32]| tops.iter().copied().find(|top| *top >= value).unwrap_or(value.ceil());
    let delay_help = "How far each voice trails the input. The dot is now.";
    match scene.effect {
        Effect::Flanger => {
            let top_ms = roomy(2.0 * scene.settings[Id::FlangerDelay], &[2.0, 4.0, 6.0, 10.0, 14.0, 20.0, 30.0]);
            ("Delay", " ms", 0.0..=top_ms, delay_help)
        }
        Effect::Chorus => {
            let [first, second, sweep] =
                [Id::ChorusDelay1, Id::ChorusDelay2, Id::ChorusDepth].map(|id| scene.settings[id]);
            let [low, high] = [first.min(second) - sweep - 0.1, first.max(second) + sweep + 0.1].map(|ms| ms / 5.0);
            ("Delay", " ms", 5.0 * low.floor()..=5.0 * high.ceil(), delay_help)
        }
        Effect::Vibrato => {
            // Downward bends are a little wider than upward ones.
            let top = roomy(1.15 * widest_cents(), &[10.0, 25.0, 50.0, 100.0, 200.0, 400.0, 600.0]);
            ("Pitch", "¢", -top..=top, "How far the pitch is bent, in cents. The dot is now.")
        }
        Effect::Rotary => {
            ("Horns", " %", 0.0..=120.0, "The level of the horn that is nearer each side. The dot is now.")
        }
        _ => ("Level", " %", 0.0..=100.0, "The gain of each side. The dot is now."),
    }
}
