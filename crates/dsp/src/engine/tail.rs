//! How long the engine can ring.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

use crate::params::{Generator, Id, Listen, Settings};
use crate::response::band::edges_hz;
use crate::response::duck::band_hz;
use crate::response::tone::TONE_FILTERS;

/// This many time constants are 100 dB.
const TIME_CONSTANTS: f32 = 11.5;
/// The sharpest section of a fourth-order and of a sixth-order Butterworth filter.
const FOURTH_ORDER_Q: f32 = 1.31;
const SIXTH_ORDER_Q: f32 = 1.94;
/// The locked generator shuts, and the windows of the sub and of `phase` empty, this soon after the input.
const WINDOW_S: f32 = 0.1;
/// The kick shaper reads a period back, and its split can lie as low as 100 Hz.
const KICK_RING_S: f32 = 0.15;
/// The slowest pole of a published generator's envelope.
const ENVELOPE_RING_S: f32 = 0.5;

/// The slowest all-pass of `phase`, which is that for a small lead.
const ALL_PASS_RING_S: f32 = 1.2;

/// The time, after the latency, for whatever is switched on to fall by 100 dB.
pub(super) fn tail_s(settings: &Settings) -> f32 {
    let ring_s = |is_in: bool, hz: f32, q: f32| if is_in { TIME_CONSTANTS * q / (PI * hz) } else { 0.0 };
    let harmonics_s = match settings.choice(Id::Generator) {
        _ if !settings.is_on(Id::Harmonics) => 0.0,
        Generator::Locked => WINDOW_S,
        _ => TONE_FILTERS.iter().fold(
            ring_s(true, edges_hz(settings)[0], 2.0 * FOURTH_ORDER_Q).max(ENVELOPE_RING_S),
            |longest_s, filter| {
                let [section] = (filter.design)(filter.controls(settings).into());
                longest_s.max(ring_s(filter.is_in(settings), section.corner_hz as f32, section.q as f32))
            },
        ),
    };
    let sub_s = if settings.has_sub() {
        let filters_s =
            ring_s(true, settings[Id::SubLp], SIXTH_ORDER_Q).max(ring_s(true, settings[Id::SubFloor], FRAC_1_SQRT_2));
        WINDOW_S + TIME_CONSTANTS * settings[Id::SubRelease] / 1000.0 + filters_s
    } else {
        0.0
    };
    let shelf_s = ring_s(settings[Id::Bass] != 0.0, settings[Id::Cutoff], 1.0).max(ring_s(
        settings[Id::Leveller] > 0.0,
        settings.leveller_top_hz(),
        1.0,
    )) + ring_s(settings.ducks(), settings.duck_top_hz(), 1.0)
        + ring_s(settings.ducks() && settings[Id::DuckCarve] > 0.0, band_hz(0.5), 1.0);
    let has_all_pass =
        settings.shifts_phase_causally() || settings.choice::<Generator>(Id::Generator) != Generator::Locked;
    let phase_s = match settings[Id::Phase] {
        0.0 => 0.0,
        _ if has_all_pass => ALL_PASS_RING_S,
        _ => WINDOW_S,
    };
    let original_s = shelf_s + phase_s + ring_s(settings.is_on(Id::MonoBelow), settings[Id::MonoBelow], FOURTH_ORDER_Q);
    harmonics_s.max(sub_s).max(original_s)
        + if settings.shapes_kick() { KICK_RING_S } else { 0.0 }
        + ring_s(settings.is_on(Id::Res), settings[Id::ResFreq], settings[Id::ResQ])
        + ring_s(settings.choice::<Listen>(Id::Listen) == Listen::Speaker, settings[Id::Speaker], FOURTH_ORDER_Q)
}
