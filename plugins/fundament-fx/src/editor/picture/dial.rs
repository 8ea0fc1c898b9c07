//! Where the wah's band stands within its travel.

use std::f32::consts::PI;

use fundament_dsp::params::ParamId;
use fundament_effects::response::{period_s, wah_band};
use fundament_effects::{Effect, Id, WahSource};
use fundament_ui::egui::{Align2, vec2};
use fundament_ui::paint;
use fundament_ui::theme::{LINE, TEXT, WELL};

use super::scene::{Caption, Scene};

/// How far either end lies from straight up.
const SWING_RADIANS: f32 = 0.68 * PI;
const TRACK_WIDTH: f32 = 7.0;

pub(super) fn draw(scene: &Scene<'_>) -> Caption {
    let (pedal, is_automatic) = (Id::WahFreq.param(), scene.effect == Effect::AutoWah);
    let hz = |opening: f32| wah_band(&scene.settings, opening).corner_hz as f32;
    let angle = |hz: f32| (2.0 * pedal.normalize(hz) - 1.0) * SWING_RADIANS;
    let radius = (scene.rect.width() / 2.0 - 30.0).min((scene.rect.height() - 44.0) / 1.55);
    let center = scene.rect.center() + vec2(0.0, 0.23 * radius + 4.0);
    let arc = |from_hz: f32, to_hz: f32, color| {
        paint::round_line(scene.painter, paint::arc(center, radius, angle(from_hz), angle(to_hz)), TRACK_WIDTH, color);
    };
    let (lowest_hz, now_hz) = (pedal.denormalize(0.0), hz(scene.motion.opening));
    arc(lowest_hz, pedal.denormalize(1.0), LINE);
    if is_automatic {
        arc(hz(0.0), hz(1.0), WELL.lerp_to_gamma(scene.colors[0], 0.35));
    }
    arc(if is_automatic { hz(0.0) } else { lowest_hz }, now_hz, scene.colors[0]);
    scene.painter.circle_filled(center + radius * paint::direction(angle(now_hz)), TRACK_WIDTH, TEXT);
    for (mark_hz, name) in [(200.0, "200"), (500.0, "500"), (1000.0, "1k"), (2500.0, "2.5k")] {
        scene.label(center + (radius + 20.0) * paint::direction(angle(mark_hz)), Align2::CENTER_CENTER, name);
    }
    let width_hz = now_hz / wah_band(&scene.settings, 0.0).q as f32;
    scene.headline(center + vec2(0.0, 8.0), &format!("{now_hz:.0} Hz"), &format!("{width_hz:.0} Hz wide"));

    let reading = match scene.settings.choice(Id::AutoWahSource) {
        _ if !is_automatic => "Set by the pedal".to_owned(),
        WahSource::Envelope => "Follows the level".to_owned(),
        WahSource::Lfo => {
            format!("{:.2} Hz{}", period_s(&scene.settings, scene.motion.tempo_bpm).recip(), scene.tempo_note())
        }
    };
    Caption { title: "Band", reading, help: "Where the centre of the band stands now." }
}
