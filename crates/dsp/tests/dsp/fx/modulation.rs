//! The effects that an oscillator, a pedal or the input's level moves.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use super::*;
use crate::signal::*;

/// The least delay of a moving tap: eight frames.
const FLOOR_S: f64 = 8.0 / RATE;

/// Checks both channels against an equation in the time and the input, which is a tone that can be read at any time.
#[track_caller]
fn assert_follows(text: &str, hz: f64, equation: impl Fn(f64, &dyn Fn(f64) -> f64) -> [f64; 2]) {
    let output = play(&mut engine(text), &sine(hz, 1.0, 0.6));
    for (side, output) in output.iter().enumerate() {
        let expected = signal(0.6, |time| equation(time, &|time| sin(hz, time))[side]);
        let error = worst_difference(&output[at(0.1)..], &expected[at(0.1)..]);
        assert!(db(error) < -66.0, "{text} at {hz} Hz, side {side}: {} dB", db(error));
    }
}

#[test]
fn a_still_flanger_has_notches_at_odd_multiples_of_half_its_inverse_delay() {
    let output = render("effect=flanger flanger_delay=2.4 flanger_depth=0", &impulse(1.0, 0.01));
    for multiple in 0..20 {
        let expected = if multiple % 2 == 1 { 0.0 } else { 1.0 };
        assert_near(response(&output, f64::from(multiple) / 0.0048).norm(), expected, 1e-3, multiple);
    }
}

#[test]
fn the_flangers_feedback_is_recursive() {
    let output = render("effect=flanger flanger_delay=2 flanger_depth=0 flanger_feedback=60", &impulse(1.0, 0.02));
    // w is 1, -0.6, 0.36 at each 2 ms, and each of the two gains is 0.8 / 2.
    for (trip, w) in [1.0, 0.4, -0.24, 0.144].into_iter().enumerate() {
        assert_near(output[96 * trip].into(), 0.4 * w, 1e-6, trip);
    }
}

#[test]
fn the_flangers_tap_swings_about_its_centre() {
    let text = "effect=flanger flanger_delay=5 flanger_depth=50 flanger_rate=5 flanger_spread=180";
    assert_follows(text, 700.0, |time, x| {
        [1.0, -1.0].map(|sign| (x(time) + x(time - 0.005 - sign * 0.0025 * sin(5.0, time))) / 2.0)
    });
}

#[test]
fn a_still_chorus_is_three_voices_of_a_third_each() {
    let output = render("effect=chorus chorus_depth=0 chorus_delay1=10 chorus_delay2=25", &impulse(3.0, 0.05));
    let heard: Vec<(usize, f32)> = output.into_iter().enumerate().filter(|(_, sample)| *sample != 0.0).collect();
    assert_eq!(heard, [(0, 1.0), (480, 1.0), (1200, 1.0)]);
}

#[test]
fn the_chorus_voices_use_their_whole_depth_independently() {
    let clicks: Vec<f32> = impulse(1.0, 0.05).repeat(400);
    let output = render("effect=chorus chorus_rate=3 chorus_depth=4 chorus_delay1=15 chorus_delay2=30", &clicks);
    let swings = [0.015, 0.030].map(|centre_s| -> Vec<f64> {
        let swing = |block: &[f32]| {
            let loudest = (at(centre_s - 0.006)..at(centre_s + 0.006)).max_by(|a, b| block[*a].total_cmp(&block[*b]));
            loudest.unwrap() as f64 / RATE - centre_s
        };
        output.chunks(at(0.05)).map(swing).collect()
    });
    for swing in &swings {
        assert_near(swing.iter().copied().fold(0.0, f64::max), 0.004, 5e-5, "longest");
        assert_near(swing.iter().copied().fold(0.0, f64::min), -0.004, 5e-5, "shortest");
    }
    let product = |a: usize, b: usize| swings[a].iter().zip(&swings[b]).map(|(a, b)| a * b).sum::<f64>();
    assert_near(product(0, 1) / product(0, 0), 0.0, 0.1, "correlation");
}

#[test]
fn vibrato_of_one_millisecond_at_five_hertz_swings_by_pi_percent() {
    let output = render("effect=vibrato vibrato_rate=5 vibrato_depth=1", &sine(1000.0, 0.5, 0.5));
    let rising = output.windows(2).enumerate().skip(at(0.1)).filter(|(_, pair)| pair[0] <= 0.0 && pair[1] > 0.0);
    let crossings: Vec<f64> = rising.map(|(at, pair)| at as f64 + f64::from(pair[0] / (pair[0] - pair[1]))).collect();
    let swings = crossings.windows(2).map(|pair| 100.0 * (RATE / (pair[1] - pair[0]) / 1000.0 - 1.0));
    assert_near(swings.clone().fold(0.0, f64::max), PI, 0.01, "up");
    assert_near(swings.fold(0.0, f64::min), -PI, 0.01, "down");
}

#[test]
fn a_moving_tap_is_clean_from_the_bass_to_the_treble() {
    for hz in [40.0, 1000.0, 15_000.0] {
        assert_follows("effect=vibrato vibrato_rate=14 vibrato_depth=3", hz, |time, x| {
            [x(time - FLOOR_S - 0.003 * (1.0 + sin(14.0, time))); 2]
        });
    }
}

#[test]
fn tremolo_spans_from_one_less_its_depth_to_one() {
    assert_follows("effect=tremolo tremolo_rate=7 tremolo_depth=80", 440.0, |time, x| {
        [x(time) * (1.0 - 0.8 * (1.0 - sin(7.0, time)) / 2.0); 2]
    });
    let gains = render("effect=tremolo tremolo_rate=5 tremolo_depth=80 tremolo_phase=-90", &signal(0.2, |_| 1.0));
    assert_near(gains[0].into(), 0.2, 1e-6, "lowest");
    assert_near(peak(&gains), 1.0, 1e-6, "highest");
}

#[test]
fn pan_keeps_the_power_and_goes_left_first() {
    assert_follows("effect=pan pan_rate=4 pan_depth=60", 440.0, |time, x| {
        let angle = FRAC_PI_4 * (1.0 - 0.6 * sin(4.0, time));
        [x(time) * angle.cos(), x(time) * angle.sin()]
    });
    let input = noise(0.25);
    let [left, right] = play(&mut engine("effect=pan pan_rate=4 pan_depth=100"), &input);
    for ((left, right), input) in left.iter().zip(&right).zip(&input) {
        assert_near(left.hypot(*right).into(), input.abs().into(), 1e-7, "power");
    }
    assert!(rms(&left[..at(0.125)]) > 2.0 * rms(&right[..at(0.125)]));
}

#[test]
fn rotary_mixes_two_opposite_horns_unequally() {
    assert_follows("effect=rotary rotary_rate=6 rotary_doppler=1 rotary_depth=50", 800.0, |time, x| {
        let swing = sin(6.0, time);
        let [p, q] = [swing, -swing].map(|swing| (1.0 + 0.5 * swing) * x(time - FLOOR_S - 0.001 + 0.001 * swing));
        [(p + 0.7 * q) / 1.7, (q + 0.7 * p) / 1.7]
    });
}

#[test]
fn wah_has_unity_gain_at_its_centre_and_the_width_of_its_q() {
    for (hz, q) in [(200.0, 10.0), (700.0, 4.0), (2500.0, 2.0)] {
        let output = render(&format!("effect=wah wah_freq={hz} wah_q={q}"), &impulse(1.0, 0.3));
        assert_near(response(&output, hz).norm(), 1.0, 1e-4, hz);
        let edge = 0.5 / q + f64::hypot(1.0, 0.5 / q);
        let warped = |ratio: f64| (ratio * (PI * hz / RATE).tan()).atan() * RATE / PI;
        for edge_hz in [edge, 1.0 / edge].map(warped) {
            assert_near(db(response(&output, edge_hz).norm()), -3.01, 0.01, edge_hz);
        }
    }
    let half = render("effect=wah wah_freq=2500 wah_q=10 mix=50", &impulse(1.0, 0.1));
    assert_near(response(&half, 50.0).norm(), 0.5, 1e-3, "the dry half");
}

#[test]
fn the_auto_wahs_envelope_moves_its_band_geometrically() {
    let text = "effect=auto-wah auto_wah_low=250 auto_wah_high=2000 auto_wah_q=10 auto_wah_sensitivity=0";
    // A constant holds the envelope still and is itself rejected; a faint tone probes the band.
    for (level, centre_hz) in [(0.0, 250.0), (1.0 / 3.0, 500.0), (2.0 / 3.0, 1000.0), (1.5, 2000.0)] {
        let output = render(text, &signal(0.6, |time| level + 1e-3 * sin(centre_hz, time)));
        assert_near(amplitude(&output[at(0.4)..], centre_hz), 1e-3, 1e-5, centre_hz);
    }
}

#[test]
fn the_auto_wahs_oscillator_passes_a_tone_when_the_band_crosses_it() {
    let text =
        "effect=auto-wah auto_wah_source=lfo auto_wah_rate=0.5 auto_wah_low=300 auto_wah_high=2400 auto_wah_q=10";
    let output = render(text, &sine(1200.0, 0.5, 0.4));
    // 1200 Hz is two thirds of the way up, so the sine must reach a third.
    let crossing_s = (1.0f64 / 3.0).asin() / (TAU * 0.5);
    let loudest = (0..output.len()).max_by(|a, b| output[*a].total_cmp(&output[*b])).unwrap();
    assert_near(loudest as f64 / RATE, crossing_s, 0.008, "time");
    assert_near(peak(&output), 0.5, 0.02, "level");
}
