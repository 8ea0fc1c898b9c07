//! Ducking from the side-chain.

use fundament_dsp::filter::{BUTTERWORTH_Q, Section};

use super::*;
use crate::signal::*;

fn kicks(level: f64, seconds: f64) -> Vec<f32> {
    signal(seconds, |time| if time < 0.25 { 0.0 } else { level * kick((time - 0.25) % 0.5) })
}

/// The ducker's gain at each frame, read off a constant input.
fn gains(text: &str, sidechain: &[f32]) -> Vec<f32> {
    Engine::render_with(RATE, &format!("harmonics=off duck_target=all {text}"), &vec![1.0; sidechain.len()], sidechain)
}

fn lowest_db(gains: &[f32]) -> f64 {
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
fn each_target_ducks_its_own_share() {
    let input = tones(&[(60.0, 0.2), (2000.0, 0.2)], 1.0);
    // Hits so close together, with so long a release, that the duck stays down.
    let sidechain = signal(1.0, |time| if time % 0.08 < 0.002 { sin(1000.0, time) } else { 0.0 });
    for (target, expected) in [("lows", [1.0, 0.0, 0.0, 1.0]), ("added", [0.0, 0.0, 1.0, 1.0]), ("all", [1.0; 4])] {
        let [before, after] = [0, 12].map(|duck_db| {
            let text = format!("sub=0 duck={duck_db} duck_release=1000 duck_target={target}");
            Engine::render_with(RATE, &text, &input, &sidechain)[at(0.4)..at(0.9)].to_vec()
        });
        for (hz, share) in [60.0, 2000.0, 480.0, 30.0].into_iter().zip(expected) {
            assert_near(db(amplitude(&after, hz) / amplitude(&before, hz)), -12.0 * share, 1.0, (target, hz));
        }
    }
}
