//! The duck's course in time, and where in the spectrum it acts.

use fundament_dsp::engine::CarveLoudness;
use fundament_dsp::response::{DuckCourse, duck_gain, speaker};
use fundament_dsp::{Layout, Timeline};

use super::duck::gains;
use super::*;
use crate::signal::*;
use crate::subject::settings;

const HIT_S: f64 = 0.2;

/// How far it is ducked at a time after one kick.
fn depths_db(text: &str) -> impl Fn(f64) -> f64 + use<> {
    let gains = gains(&format!("duck=20 {text}"), &signal(1.0, |time| kick(time - HIT_S)));
    move |time_s| -db(gains[at(HIT_S + time_s)].into())
}

#[test]
fn the_attack_ends_at_the_hit_and_the_offset_moves_the_whole_duck() {
    for trigger in ["sidechain", "kick"] {
        for (attack_s, offset_s) in [(0.001, 0.0), (0.03, 0.0), (0.02, -0.02), (0.008, 0.1)] {
            let times = format!("duck_attack={} duck_offset={}", 1e3 * attack_s, 1e3 * offset_s);
            let text = format!("mode=poly duck_trigger={trigger} duck_hold=50 duck_release=100 {times}");
            let (depth_db, course) = (depths_db(&text), DuckCourse::of(&settings(&text), 120.0));
            assert_eq!(depth_db(offset_s - attack_s - 0.001), 0.0, "{text}");
            assert_near(depth_db(offset_s + 0.001), 20.0, 0.4, &text);
            // The release passes the attack's three poles, each an eighth of it.
            assert_near(depth_db(offset_s + 0.15 + 3.0 * attack_s / 8.0), 2.0, 0.1, &text);
            for time_s in (1..400).map(|ms| offset_s + f64::from(ms) / 1e3) {
                assert_near(depth_db(time_s), 20.0 * f64::from(course.share(time_s as f32)), 1.3, (&text, time_s));
            }
        }
    }
}

#[test]
fn a_sidechain_that_comes_late_by_the_latency_ducks_at_the_same_moment() {
    let (key, constant) = (signal(1.0, |time| kick(time - HIT_S)), vec![1.0; at(1.0)]);
    for mode in MODES {
        // With no look-ahead left, the attack can start 3 ms after the hit at the soonest.
        let text = format!("{mode} harmonics=off duck_target=all duck=20 duck_attack=5 duck_offset=10");
        let [on_time, late] = [false, true].map(|is_late| {
            let mut engine = Engine::with(RATE, Layout::Mono, &text);
            engine.set_sidechain_late(is_late);
            let key = [&vec![0.0; usize::from(is_late) * engine.latency_frames()], &key[..]].concat();
            engine.play([&constant[..]; 2], &key[..constant.len()], 512)
        });
        assert!(late == on_time && late[0][at(0.12)..].iter().any(|gain| *gain < 0.11), "{mode}");
    }
}

#[test]
fn an_attack_of_20_ms_leaves_no_tick_within_45_db_of_a_ducked_sine() {
    for (mode, phase_s) in MODES.into_iter().flat_map(|mode| [0.0, 0.0045].map(|phase_s| (mode, phase_s))) {
        let (bass, kick) = (signal(0.8, |time| 0.5 * sin(55.0, time + phase_s)), signal(0.8, |time| kick(time - 0.4)));
        let output = Engine::render_with(RATE, &format!("{mode} harmonics=off duck=12 duck_attack=20"), &bass, &kick);
        let highs = filtered(speaker(300.0), RATE, &filtered(speaker(300.0), RATE, &output));
        assert!(db(peak(&highs[at(0.3)..at(0.7)]) / 0.5) < -45.0, "{mode}");
    }
}

#[test]
fn the_curve_bends_the_recovery_and_keeps_its_end() {
    for (curve, order) in [(100, 4.0), (50, 2.0), (-100, 0.4)] {
        let depth_db = depths_db(&format!("duck_hold=50 duck_release=400 duck_curve={curve}"));
        for fraction in [0.25, 0.5, 1.0f64] {
            assert_near(
                depth_db(0.053 + 0.4 * fraction),
                20.0 * 0.1f64.powf(fraction.powf(order)),
                0.15,
                (curve, fraction),
            );
        }
        let halfway = (depth_db(0.253) / 20.0) as f32;
        assert_near(DuckCourse::curve_through(0.5, halfway).into(), curve.into(), 3.0, "the handle");
    }
}

#[test]
fn hold_and_release_last_their_share_of_the_rate_at_any_tempo() {
    for (tempo_bpm, rate, beats) in [(80.0, "1/4", 1.0), (140.0, "1/4", 1.0), (140.0, "1/2", 2.0)] {
        let text = format!(
            "harmonics=off duck_target=all duck=20 duck_hold=100 duck_release=300 duck_sync=60 duck_rate={rate}"
        );
        let (mut engine, mut gains) = (Engine::with(RATE, Layout::Mono, &text), vec![1.0; at(1.0)]);
        engine.set_timeline(Timeline::new(tempo_bpm, None));
        engine.process(&mut [&mut gains], &[&signal(1.0, |time| kick(time - HIT_S))]);
        let depth_db = |time_s: f64| -db(gains[at(HIT_S + time_s) + engine.latency_frames()].into());
        let total_s = 0.6 * beats * 60.0 / tempo_bpm;
        assert_near(depth_db(total_s / 4.0 - 0.002), 20.0, 0.01, &text);
        assert_near(depth_db(total_s + 0.003), 2.0, 0.05, &text);
    }
}

#[test]
fn an_offset_that_moves_neither_drops_a_hit_nor_doubles_one() {
    for trigger in ["sidechain", "tempo"] {
        let text = format!("mode=live harmonics=off duck_target=all duck=20 duck_release=10 duck_trigger={trigger}");
        let (mut engine, mut gains) = (Engine::with(RATE, Layout::Mono, &text), vec![1.0; at(2.4)]);
        let kicks = signal(2.4, |time| if time < 0.25 { 0.0 } else { kick((time - 0.25) % 0.5) });
        engine.set_timeline(Timeline::new(120.0, Some(0.5)));
        for (block, (gains, kicks)) in gains.chunks_mut(900).zip(kicks.chunks(900)).enumerate() {
            engine.set(&settings(&format!("{text} duck_offset={}", if block % 2 == 0 { -20 } else { 100 })));
            engine.process(&mut [gains], &[kicks]);
        }
        let ducks = gains.array_windows().filter(|[before, now]| *before >= 0.2 && *now < 0.2).count();
        assert_eq!(ducks, 5, "{trigger}");
    }
}

#[test]
fn only_the_chosen_note_ducks_and_a_soft_one_ducks_less() {
    let depths_db = |text: &str, notes: &[&[(u8, f32)]]| -> Vec<f64> {
        let text = format!("mode=live harmonics=off duck_target=all duck=20 duck_trigger=midi duck_hold=150 {text}");
        let mut engine = Engine::with(RATE, Layout::Mono, &text);
        let play = |chord: &&[(u8, f32)]| {
            let mut gains = vec![1.0; at(0.05)];
            chord.iter().for_each(|(key, velocity)| engine.note_on(*key, *velocity));
            engine.process(&mut [&mut gains], &[]);
            (-100.0 * db(gains[at(0.04)].into())).round() / 100.0
        };
        notes.iter().map(play).collect()
    };
    assert_eq!(depths_db("duck_note=36", &[&[(38, 1.0)], &[(42, 1.0), (36, 0.1), (38, 1.0)]]), [0.0, 20.0]);
    assert_eq!(depths_db("duck_velocity=100", &[&[(0, 0.25)], &[(127, 0.1), (60, 0.5)]]), [5.0, 10.0]);
    assert_eq!(depths_db("duck_velocity=50", &[&[(36, 0.0)]]), [10.0]);
    // A soft note neither cuts a hard one short nor draws it out.
    let after_hard = depths_db("duck_velocity=100 duck_release=10", &[&[(36, 1.0)], &[], &[(36, 0.25)], &[]]);
    assert_eq!(after_hard, [20.0, 20.0, 20.0, 5.0]);
}

/// The gain of a tone while a long duck is fully down.
fn held_gain(text: &str, hz: f64, sidechain: &[f32]) -> f64 {
    let output = Engine::render_with(RATE, &format!("duck_hold=1000 {text}"), &sine(hz, 0.2, 1.0), sidechain);
    amplitude(&output[at(0.4)..at(0.9)], hz) / 0.2
}

#[test]
fn the_upper_part_and_the_harmonics_duck_by_their_own_depth() {
    let kick = signal(1.0, |time| kick(time - 0.1));
    for (lows_db, upper_db) in [(12.0, 6.0), (6.0, 18.0), (0.0, 9.0)] {
        let text = format!("duck={lows_db} duck_upper={upper_db}");
        let gain = |hz: f64| held_gain(&format!("harmonics=off {text}"), hz, &kick);
        assert_near(db(gain(40.0)), -lows_db, 0.2, &text);
        assert_near(db(gain(2000.0)), -upper_db, 0.05, &text);
        assert_near(gain(180.0), duck_gain(&settings(&text), 1.0, &[0.0; _], 180.0, RATE), 0.002, &text);
        let [ducked, free] = [&kick[..], &[]].map(|sidechain| {
            let text = format!("{text} duck_hold=1000 listen=harmonics");
            rms(&Engine::render_with(RATE, &text, &sine(60.0, 0.2, 1.0), sidechain)[at(0.4)..at(0.9)])
        });
        assert_near(db(ducked / free), -upper_db, 0.01, &text);
    }
    assert_eq!(
        held_gain("harmonics=off duck_upper=9 duck_target=all", 2000.0, &kick),
        held_gain("harmonics=off", 2000.0, &kick)
    );
}

#[test]
fn carving_ducks_only_where_the_side_chain_is_loud_as_the_curve_shows() {
    let tone = |hz: f64, until_s: f64| {
        signal(1.0, |time| if (0.1..until_s).contains(&time) { 0.5 * sin(hz, time - 0.1) } else { 0.0 })
    };
    for (mode, target) in MODES.into_iter().flat_map(|mode| ["lows", "all"].map(|target| (mode, target))) {
        let text = format!("{mode} harmonics=off duck=12 duck_carve=100 duck_target={target}");
        // The shape also lasts through the hold, after a short hit.
        for sidechain in [tone(52.0, 1.0), tone(52.0, 0.35)] {
            let [near_db, far_db] = [55.0, 220.0].map(|hz| db(held_gain(&text, hz, &sidechain)));
            assert!((-12.0..-9.0).contains(&near_db) && far_db > -3.0, "{text}: {near_db}, {far_db}");
        }
    }
    let (sidechain, mut loudness) = (tone(700.0, 1.0), CarveLoudness::new(RATE as f32));
    loudness.hear(&sidechain);
    for text in ["duck=12 duck_carve=100 duck_target=all", "duck=6 duck_upper=15 duck_carve=60"] {
        for hz in [60.0, 400.0, 700.0, 3000.0] {
            let drawn = duck_gain(&settings(text), 1.0, loudness.bands(), hz, RATE);
            assert_near(db(held_gain(&format!("harmonics=off {text}"), hz, &sidechain) / drawn), 0.0, 0.1, (text, hz));
        }
    }
    assert!(db(held_gain("harmonics=off duck=12 duck_carve=100 duck_target=all", 700.0, &sidechain)) < -9.0);
}

#[test]
fn carving_with_a_silent_side_chain_changes_no_bit() {
    let input = tones(&[(55.0, 0.3), (880.0, 0.1)], 0.6);
    for trigger in ["sidechain", "tempo"] {
        let text = format!("mode=live harmonics=off duck=24 duck_carve=100 duck_trigger={trigger}");
        let (mut engine, mut output) = (Engine::with(RATE, Layout::Mono, &text), input.clone());
        engine.set_timeline(Timeline::new(120.0, Some(0.0)));
        engine.process(&mut [&mut output], &[]);
        assert!(output == input, "{trigger}");
    }
}
