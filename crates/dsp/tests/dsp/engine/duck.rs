//! Ducking from the side-chain.

use fundament_dsp::Layout;
use fundament_dsp::filter::{BUTTERWORTH_Q, Section};
use fundament_dsp::response::{Curve, DuckCourse};

use super::*;
use crate::signal::*;
use crate::subject::settings;

pub fn kicks(level: f64, seconds: f64) -> Vec<f32> {
    signal(seconds, |time| if time < 0.25 { 0.0 } else { level * kick((time - 0.25) % 0.5) })
}

/// The ducker's gain at each frame, read off a constant input.
pub fn gains(text: &str, sidechain: &[f32]) -> Vec<f32> {
    Engine::render_with(RATE, &format!("harmonics=off duck_target=all {text}"), &vec![1.0; sidechain.len()], sidechain)
}

pub fn lowest_db(gains: &[f32]) -> f64 {
    db(gains.iter().copied().fold(1.0, f32::min).into())
}

#[test]
fn quiet_and_loud_kicks_duck_by_the_amount_asked_for_and_in_time() {
    for (mode, level) in MODES.into_iter().flat_map(|mode| [0.0316, 1.0].map(|level| (mode, level))) {
        for duck_db in [6.0, 24.0] {
            let gains = gains(&format!("{mode} duck={duck_db}"), &kicks(level, 1.7));
            for start_s in [0.25, 0.75, 1.25] {
                assert_near(lowest_db(&gains[at(start_s)..at(start_s + 0.1)]), -duck_db, 0.1, (mode, level));
                assert!(lowest_db(&gains[at(start_s - 0.1)..at(start_s - 0.01)]) > -0.1);
                let landing_s = if mode == "mode=live" { 0.008 } else { 0.001 };
                assert_near(db(gains[at(start_s + landing_s)].into()), -duck_db, 0.5, (mode, level));
            }
        }
    }
}

#[test]
fn the_release_lets_go_of_nine_tenths_in_its_time() {
    let gains = gains("duck=20 duck_release=200", &signal(0.6, |time| kick(time - 0.1)));
    assert_near(db(gains[at(0.4)].into()) / db(gains[at(0.2)].into()), 0.1, 0.002, "release");
}

#[test]
fn steady_sounds_duck_nothing_once_they_have_begun() {
    let rumble = filtered([Section::low_pass(200.0, BUTTERWORTH_Q)], RATE, &noise(10.0));
    for sidechain in [noise(10.0), rumble, sine(40.0, 0.5, 10.0), vec![0.5; at(10.0)], vec![0.0; at(10.0)]] {
        assert!(lowest_db(&gains("duck=24", &sidechain)[at(0.6)..]) > -0.01);
    }
}

#[test]
fn bleed_30_db_under_recent_hits_ducks_nothing() {
    let alone = signal(3.0, |time| kick(time % 1.0));
    let with_bleed = signal(3.0, |time| kick(time % 1.0) + 0.0316 * kick(time % 1.0 - 0.6));
    assert!(worst_difference(&gains("duck=24", &alone), &gains("duck=24", &with_bleed)) < 1e-3);
}

#[test]
fn each_target_ducks_its_own_part() {
    let input = tones(&[(60.0, 0.2), (2000.0, 0.2)], 1.0);
    // Hits so close together, with so long a release, that the duck stays down.
    let sidechain = signal(1.0, |time| if time % 0.08 < 0.002 { sin(1000.0, time) } else { 0.0 });
    for (target, expected) in [("lows", [1.0, 0.0, 0.0, 1.0]), ("added", [0.0, 0.0, 1.0, 1.0]), ("all", [1.0; 4])] {
        let [before, after] = [0, 12].map(|duck_db| {
            let text = format!("sub=0 duck={duck_db} duck_release=1000 duck_target={target}");
            Engine::render_with(RATE, &text, &input, &sidechain)[at(0.4)..at(0.9)].to_vec()
        });
        for (hz, fraction) in [60.0, 2000.0, 480.0, 30.0].into_iter().zip(expected) {
            assert_near(db(amplitude(&after, hz) / amplitude(&before, hz)), -12.0 * fraction, 1.0, (target, hz));
        }
    }
}

#[test]
fn a_hit_stays_down_for_its_hold_and_has_the_shape_that_is_drawn() {
    for (trigger, hold_ms) in
        ["sidechain", "kick"].into_iter().flat_map(|trigger| [80.0, 400.0].map(|ms| (trigger, ms)))
    {
        let text = format!("duck=20 duck_trigger={trigger} duck_hold={hold_ms} duck_release=100");
        let gains = gains(&text, &signal(0.9, |time| kick(time - 0.1)));
        let depth_db = |time_s: f64| -db(gains[at(0.1 + time_s)].into());
        assert_near(depth_db(hold_ms / 1e3 - 0.002), 20.0, 0.01, &text);
        assert_near(depth_db(hold_ms / 1e3 + 0.1), 2.0, 0.2, &text);
        for time_s in (0..700).map(|ms| f64::from(ms) / 1e3) {
            assert_near(
                depth_db(time_s),
                20.0 * f64::from(DuckCourse::of(&settings(&text), 120.0).share(time_s as f32)),
                0.6,
                time_s,
            );
        }
    }
}

/// Its lows fall by 6 dB in 350 ms, and then stop.
fn long_kick(time_s: f64) -> f64 {
    let level =
        if (0.0..0.35).contains(&time_s) { (-2.0 * time_s).exp() * ((0.35 - time_s) / 0.01).min(1.0) } else { 0.0 };
    level * sin(50.0, time_s)
}

#[test]
fn follow_holds_the_bass_down_for_as_long_as_the_kick_rings() {
    for (mode, trigger) in MODES.into_iter().flat_map(|mode| ["sidechain", "kick"].map(|trigger| (mode, trigger))) {
        let text = format!("{mode} duck=12 duck_release=40 duck_shape=follow duck_trigger={trigger}");
        let gains = gains(&text, &signal(2.0, |time| 0.3 * long_kick(time % 1.0 - 0.2)));
        for start_s in [0.2, 1.2] {
            let landed_s = start_s + if mode == "mode=live" { 0.02 } else { 0.003 };
            assert!(db(peak(&gains[at(landed_s)..at(start_s + 0.35)])) < -11.0, "{text}");
            assert!(lowest_db(&gains[at(start_s + 0.48)..at(start_s + 0.8)]) > -0.5, "{text}");
            assert!(lowest_db(&gains[at(start_s - 0.15)..at(start_s - 0.02)]) > -0.01, "{text}");
        }
    }
}

#[test]
fn follow_ducks_less_under_a_ghost_kick() {
    let sidechain = signal(2.0, |time| long_kick(time - 0.2) + 0.126 * long_kick(time - 1.2));
    // 18 dB down is 12 of the 30 dB over which the duck runs out.
    assert_near(lowest_db(&gains("duck=10 duck_shape=follow", &sidechain)[at(1.1)..]), -6.0, 0.3, "ghost");
}

#[test]
fn the_lows_that_duck_end_at_duck_freq_as_the_curve_shows() {
    let sidechain = signal(1.0, |time| kick(time - 0.1));
    for (more, top_hz) in [("cutoff=200", 200.0), ("duck_freq=50", 50.0), ("duck_freq=600", 600.0)] {
        let text = format!("harmonics=off duck=12 duck_hold=1000 {more}");
        let gain = |hz: f64| {
            amplitude(&Engine::render_with(RATE, &text, &sine(hz, 1.0, 1.0), &sidechain)[at(0.4)..at(0.9)], hz)
        };
        assert_near(db(gain(top_hz / 2.0)), -12.0, 0.5, &text);
        assert_near(db(gain(top_hz * 5.0)), 0.0, 0.1, &text);
        assert_near(gain(top_hz * 1.5), Curve::Duck.gain(&settings(&text), top_hz * 1.5, RATE), 0.002, &text);
    }
}

#[test]
fn a_side_chain_that_starts_from_digital_silence_ducks_like_one_that_was_awake() {
    let (bass, kicks) = (sine(55.0, 0.5, 0.7), kicks(0.5, 0.7));
    let never_silent: Vec<f32> = kicks.iter().map(|sample| sample + 1e-9).collect();
    for mode in MODES {
        let play = |sidechain: &[f32], block_frames: usize| {
            let mut engine = Engine::with(RATE, Layout::Stereo, &format!("{mode} harmonics=off duck=12"));
            let [left, _] = engine.play([&bass, &bass], sidechain, block_frames);
            left
        };
        let woken = play(&kicks, 512);
        assert!(worst_difference(&woken, &play(&[], 512)) > 0.2, "{mode}");
        assert!(worst_difference(&woken, &play(&never_silent, 512)) < 0.025, "{mode}");
        assert!([1, 37].iter().all(|block_frames| play(&kicks, *block_frames) == woken), "{mode}");
    }
}
