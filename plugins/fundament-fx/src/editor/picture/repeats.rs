//! What one click comes back as, from `delay` and `echo`.

use fundament_effects::response::{Paths, echo_paths};
use fundament_effects::{Effect, Id};
use fundament_ui::egui::{Align2, lerp, pos2};
use fundament_ui::layout::{Cut, rows};
use fundament_ui::paint;
use fundament_ui::theme::{GREY, RAISED};

use super::scene::{Caption, Scene, duration_text};

pub(super) fn draw(scene: &Scene<'_>) -> Caption {
    let paths = echo_paths(&scene.settings, scene.motion.tempo_bpm);
    let (spacing_ms, is_echo) = (paths[0].taps[0].delay_ms, scene.effect == Effect::Echo);
    let count = match is_echo {
        true if scene.settings[Id::EchoFeedback] > 0.0 => 15,
        true => 5,
        false => 1,
    };
    let lanes = if is_echo && scene.settings[Id::EchoSpread] > 0.0 { 2 } else { 1 };
    let mut rect = scene.rect;
    let scale = rect.cut_bottom(16.0);
    let x = |step: usize| lerp(rect.x_range().shrink(if is_echo { 14.0 } else { 48.0 }), step as f32 / count as f32);
    for (side, lane) in rows(rect, lanes, 8.0).enumerate() {
        // Only the delay's repeat can be inverted.
        let (lane, heights) = (lane.shrink2([0.0, 5.0].into()), impulse_response(&paths[side], count));
        let foot = if is_echo { lane.bottom() } else { lane.center().y };
        let tallest = heights.iter().copied().fold(1.0, f32::max);
        paint::hairline(scene.painter, pos2(lane.left(), foot), pos2(lane.right(), foot), RAISED);
        for (step, height) in heights.into_iter().enumerate().filter(|(_, height)| height.abs() > 1e-3) {
            let color = if step == 0 { GREY } else { scene.colors[side] };
            let tip = pos2(x(step), lerp(foot..=lane.top(), height / tallest));
            paint::round_line(scene.painter, vec![pos2(tip.x, foot), tip], 2.5, color);
            scene.painter.circle_filled(tip, 3.5, color);
        }
        if lanes > 1 {
            scene.label(lane.right_top(), Align2::RIGHT_TOP, ["Left", "Right"][side]);
        }
    }
    scene.label(pos2(x(0), scale.bottom()), Align2::CENTER_BOTTOM, "0");
    let (end_x, align) = if is_echo { (rect.right(), Align2::RIGHT_BOTTOM) } else { (x(1), Align2::CENTER_BOTTOM) };
    scene.label(pos2(end_x, scale.bottom()), align, &duration_text(count as f32 * spacing_ms));
    Caption {
        title: "Repeats",
        reading: duration_text(spacing_ms) + &scene.tempo_note(),
        help: "What one click comes back as: the click itself in grey, and then each repeat.",
    }
}

/// The output at each multiple of the taps' spacing, from 0 to `count`.
fn impulse_response<const N: usize>(paths: &Paths<N>, count: usize) -> Vec<f32> {
    let (mut line, mut output) = (vec![1.0], vec![paths.direct]);
    for _ in 0..count {
        let [fed_back, tapped] = [paths.feedback, paths.taps]
            .map(|taps| taps.iter().zip(line.iter().rev()).map(|(tap, past)| tap.gain * past).sum::<f32>());
        line.push(fed_back);
        output.push(paths.direct * fed_back + tapped);
    }
    output
}
