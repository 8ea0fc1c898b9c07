//! The kick shaper.

use std::f64::consts::TAU;

use fundament_dsp::Layout;
use fundament_dsp::filter::{BUTTERWORTH_4_Q, Section};
use fundament_dsp::kick::Figures;

use super::*;
use crate::recordings::{KICKS, RECORDED_RATE, SNARES_AND_HATS, mono};
use crate::signal::*;

const LOOKING_AHEAD: [&str; 2] = ["mode=studio", "mode=poly"];
const START_S: f64 = 0.2;

fn shaped(text: &str, input: &[f32]) -> Vec<f32> {
    render(&format!("harmonics=off {text}"), input)
}

/// An 808 on 50 Hz that falls by 4 dB a second, with overtones if it is driven.
fn eight_o_eight(drive: f64, seconds: f64) -> Vec<f32> {
    signal(seconds, |time| {
        let age = (time - START_S).max(0.0);
        0.4 * (-0.5 * age).exp() * (drive * sin(50.0, age)).tanh() / drive.tanh()
    })
}

/// A stretch between two ages.
fn aged(samples: &[f32], [from_s, to_s]: [f64; 2]) -> &[f32] {
    &samples[at(START_S + from_s)..at(START_S + to_s)]
}

fn change_db(output: &[f32], input: &[f32], ages_s: [f64; 2]) -> f64 {
    db(rms(aged(output, ages_s)) / rms(aged(input, ages_s)))
}

fn above(hz: f64, rate: f64, samples: &[f32]) -> Vec<f32> {
    let sections = BUTTERWORTH_4_Q.map(|q| Section::high_pass(hz, q));
    filtered(sections, rate, &filtered(sections, rate, samples))
}

/// A second of a recording, faded out, after a moment of silence.
fn recorded(name: &str) -> Vec<f32> {
    let samples = mono(name).into_iter().chain(std::iter::repeat(0.0)).zip((0..RECORDED_RATE as u32).rev());
    let samples = samples.map(|(sample, frames_left)| sample * (frames_left as f32 / 4000.0).min(1.0));
    std::iter::repeat_n(0.0, (START_S * RECORDED_RATE) as usize).chain(samples).collect()
}

fn shaped_recording(text: &str, input: &[f32]) -> Vec<f32> {
    Engine::render_with(RECORDED_RATE, &format!("harmonics=off {text}"), input, &[])
}

#[test]
fn punch_lifts_the_attack_at_any_level_and_has_gone_by_60_ms() {
    for (mode, level) in MODES.into_iter().flat_map(|mode| [0.002, 0.5].map(|level| (mode, level))) {
        let input = signal(0.6, |time| level * kick(time - START_S));
        for punch_db in [-12.0, 6.0] {
            let output = shaped(&format!("{mode} kick_punch={punch_db}"), &input);
            // With no look-ahead, the gain takes 3 ms to arrive.
            let from_s = if mode == "mode=live" { 0.003 } else { 0.0 };
            assert_near(change_db(&output, &input, [from_s, 0.015]), punch_db, 0.1, (mode, level));
            assert!(aged(&output, [0.06, 0.4]) == aged(&input, [0.06, 0.4]), "{mode}");
        }
    }
}

#[test]
fn click_lifts_only_the_highs_of_the_attack() {
    let tick = |age: f64| if age < 0.0 { 0.0 } else { 0.2 * (-age / 0.004).exp() * sin(3000.0, age) };
    let input = signal(0.6, |time| 0.5 * kick(time - START_S) + tick(time - START_S));
    for click_db in [-9.0, 9.0] {
        let output = shaped(&format!("kick_click={click_db}"), &input);
        let [highs_after, highs_before] = [&output, &input].map(|samples| above(1500.0, RATE, samples));
        assert_near(change_db(&highs_after, &highs_before, [0.0, 0.015]), click_db, 0.3, "highs");
        assert_near(change_db(&output, &input, [0.015, 0.06]), 0.0, 0.2, "lows");
    }
}

#[test]
fn the_lows_are_30_db_down_at_the_length_and_a_shorter_kick_is_left_alone() {
    let (long, short) = (eight_o_eight(1.0, 1.4), signal(1.0, |time| kick(time - START_S)));
    for (mode, length_s) in MODES.into_iter().flat_map(|mode| [0.2, 0.8].map(|length_s| (mode, length_s))) {
        let output = shaped(&format!("{mode} kick_length={}", 1e3 * length_s), &long);
        let level_db =
            |age_s: f64| db(rms(aged(&output, [age_s - 0.005, age_s + 0.005])) / rms(aged(&long, [0.0, 0.02])));
        // There the level falls by 3 dB in a fortieth of the length.
        assert_near(level_db(length_s), -30.0, 3.0, (mode, length_s));
        assert!(level_db(1.3 * length_s) < -60.0, "{mode}");
        assert_near(change_db(&output, &long, [0.0, length_s / 3.0]), 0.0, 0.01, (mode, length_s));
        // It has fallen by 30 dB after 242 ms.
        assert!(shaped(&format!("{mode} kick_length=300"), &short) == short, "{mode}");
    }
}

#[test]
fn tune_moves_a_note_with_all_its_overtones_and_keeps_its_envelope() {
    let input = eight_o_eight(3.0, 1.4);
    for (mode, semitones) in LOOKING_AHEAD.into_iter().flat_map(|mode| [-12.0, -2.5, 3.0, 12.0].map(|it| (mode, it))) {
        let (output, hz) =
            (shaped(&format!("{mode} kick_tune={semitones}"), &input), 50.0 * (semitones / 12.0f64).exp2());
        let [after, before] = [&output, &input].map(|samples| aged(samples, [0.1, 1.0]));
        for order in [1.0, 3.0] {
            assert_near(cents_from(RATE, after, order * hz), 0.0, 1.0, (mode, semitones, order));
            assert_near(
                db(amplitude(after, order * hz) / amplitude(before, order * 50.0)),
                0.0,
                0.1,
                (mode, semitones),
            );
        }
        assert!(db(amplitude(after, 50.0) / amplitude(before, 50.0)) < -45.0, "{mode} {semitones}");
        assert_eq!(peak(&output[..at(START_S - 0.002)]), 0.0);
    }
    let live = shaped("mode=live kick_tune=3", &eight_o_eight(0.01, 1.4));
    assert_near(cents_from(RATE, aged(&live, [0.1, 1.0]), 50.0 * 0.25f64.exp2()), 0.0, 1.0, "live");
}

#[test]
fn sweep_adds_cycles_at_the_hit_and_none_after_it() {
    let input = eight_o_eight(0.01, 1.0);
    let output = shaped("kick_sweep=12", &input);
    // The integral of 50 Hz · (2^exp(−t / 13.3 ms) − 1).
    let expected_cycles: f64 =
        (0..2000).map(|step| 50e-4 * ((-(f64::from(step) + 0.5) / 133.0).exp().exp2() - 1.0)).sum();
    let [after, before] = [&output, &input].map(|samples| tone_at(RATE, aged(samples, [0.1, 0.7]), 50.0));
    // The split delays the lows by 0.9 ms.
    let cycles = ((after / before).arg() / TAU + 50.0 * 0.0009).rem_euclid(1.0);
    assert_near(cycles, expected_cycles, 0.06, "cycles");
    assert_near(cents_from(RATE, aged(&output, [0.1, 0.7]), 50.0), 0.0, 1.0, "after the sweep");
}

#[test]
fn the_harmonics_and_the_sub_follow_the_shaped_kick() {
    let (input, hz) = (eight_o_eight(0.01, 1.2), 50.0 * (5.0 / 12.0f64).exp2());
    let added =
        ["", "generator=tanh", "generator=integrate-dump"].map(|more| (format!("listen=harmonics {more}"), 5.0));
    let subs = ["", "sub_generator=divider"].map(|more| (format!("sub=0 listen=sub {more}"), 0.5));
    for (mode, (text, ratio)) in MODES.into_iter().flat_map(|mode| added.iter().chain(&subs).map(move |it| (mode, it)))
    {
        let tuned = render(&format!("{mode} {text} kick_tune=5"), &input);
        let tuned = aged(&tuned, [0.2, 0.8]);
        assert_near(cents_from(RATE, tuned, ratio * hz), 0.0, 5.0, (mode, text));
        assert!(amplitude(tuned, ratio * hz) > 30.0 * amplitude(tuned, ratio * 50.0), "{mode} {text}");
        let short = render(&format!("{mode} {text} kick_length=200"), &input);
        assert!(db(peak(aged(&short, [0.4, 0.8])) / peak(&short)) < -50.0, "{mode} {text}");
    }
}

#[test]
fn the_unison_and_phase_keep_their_angles_to_a_tuned_kick() {
    let (input, hz) = (eight_o_eight(0.01, 1.4), 50.0 * (-2.0 / 12.0f64).exp2());
    let tone = |text: &str| tone_at(RATE, aged(&shaped(&format!("kick_tune=-2 {text}"), &input), [0.5, 1.0]), hz);
    // The split's delay of 0.9 ms is 15° at this pitch.
    assert_near((tone("sub_unison=0 listen=sub") / tone("")).arg().to_degrees(), 0.0, 20.0, "unison");
    assert_near((tone("phase=90") / tone("")).arg().to_degrees(), 90.0, 4.0, "phase");
}

#[test]
fn rolls_and_a_kick_over_a_tail_make_no_click() {
    let soft = |age: f64| {
        let cycles = 50.0 * age + 1.5 * (1.0 - (-age / 0.025).exp());
        if age < 0.0 {
            0.0
        } else {
            0.3 * (TAU * cycles).sin() * (-age / 0.2).exp() * sin(62.5, age.min(0.004)).powi(2)
        }
    };
    for gap_s in [0.0625, 0.125, 0.25] {
        let input = signal(1.4, |time| (0..4).map(|hit| soft(time - START_S - f64::from(hit) * gap_s)).sum());
        for mode in MODES {
            for text in ["kick_punch=12", "kick_length=60", "kick_tune=5", "kick_tune=-7 kick_sweep=24"] {
                let output = shaped(&format!("{mode} {text}"), &input);
                let burst_db = db(peak(&above(2000.0, RATE, &output)[..at(1.2)]) / peak(&output));
                assert!(burst_db < -60.0, "{mode} {text} every {gap_s} s: {burst_db}");
            }
        }
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn equal_hits_stay_equal_in_both_channels_at_any_block_size() {
    const GAP: usize = 30_011;
    let text = "harmonics=off kick_punch=5 kick_click=3 kick_length=150 kick_tune=-3 kick_sweep=7";
    for (mode, name) in MODES.into_iter().flat_map(|mode| ["bd_haus", "bd_fat", "bd_808"].map(|name| (mode, name))) {
        let left = recorded(name)[..GAP].repeat(3);
        let right: Vec<f32> = left.iter().map(|sample| sample / 2.0).collect();
        let [[output, half], other] = [4096, 37].map(|block_frames| {
            Engine::with(RECORDED_RATE, Layout::Stereo, &format!("{mode} {text}")).play(
                [&left, &right],
                &[],
                block_frames,
            )
        });
        assert!(other[0] == output && output.iter().zip(half).all(|(left, right)| (left - 2.0 * right).abs() < 1e-6));
        for later in [1, 2] {
            let difference = worst_difference(&output[later * GAP..][..GAP], &output[..GAP]);
            assert!(db(difference / peak(&output)) < -40.0, "{mode} {name}: {}", db(difference / peak(&output)));
        }
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn recorded_kicks_are_tuned_shortened_and_punched_as_asked() {
    let (start, mut errors_cents) = ((START_S * RECORDED_RATE) as usize, Vec::new());
    let figures = |samples: &[f32]| Figures::of(&samples[start..], RECORDED_RATE as f32);
    // The body's frequency, but for a factor. Its top moves with the pitch, so that the same part of a sweep counts.
    let pitch = |samples: &[f32], semitones: f64| {
        let top = BUTTERWORTH_4_Q.map(|q| Section::low_pass(130.0 * (semitones / 12.0).exp2(), q));
        let backwards = |samples: &[f32]| filtered(top, RECORDED_RATE, samples).into_iter().rev().collect::<Vec<_>>();
        let lows = backwards(&backwards(samples));
        let body = lows[start + (0.02 * RECORDED_RATE) as usize..].array_windows().zip(0..);
        let (of_slope, of_level) = body.fold((0.0, 0.0), |(of_slope, of_level), ([earlier, later], frame)| {
            // It fades in, or the phase at its start would count.
            let weight = sin(5.0, (f64::from(frame) / RECORDED_RATE).min(0.05)).powi(2);
            (of_slope + weight * f64::from(later - earlier).powi(2), of_level + weight * f64::from(*later).powi(2))
        });
        (of_slope / of_level).sqrt()
    };
    for name in KICKS {
        let input = recorded(name);
        let before = figures(&input);
        for semitones in [-3.0, 3.0] {
            let output = shaped_recording(&format!("kick_tune={semitones}"), &input);
            let moved_cents = 1200.0 * (pitch(&output, semitones) / pitch(&input, 0.0)).log2();
            errors_cents.push((moved_cents - 100.0 * semitones).abs());
            assert_near(db(rms(&output) / rms(&input)), 0.0, 1.0, (name, semitones));
        }
        let length_s = figures(&shaped_recording("kick_length=120", &input)).length_s;
        assert!((before.length_s.min(0.09)..0.136).contains(&length_s), "{name}: {length_s}");
        let (punched, attack) =
            (shaped_recording("kick_punch=6", &input), start..start + (0.015 * RECORDED_RATE) as usize);
        assert_near(db(rms(&punched[attack.clone()]) / rms(&input[attack])), 6.0, 1.0, name);
    }
    errors_cents.sort_by(f64::total_cmp);
    assert!(errors_cents[errors_cents.len() / 2] < 15.0, "{errors_cents:?}");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn hats_and_snares_between_kicks_change_by_less_than_a_decibel() {
    let (beat, kick) = ((0.3 * RECORDED_RATE) as usize, recorded("bd_haus"));
    for name in SNARES_AND_HATS {
        let input = sum(&kick, &[&vec![0.0; beat], &recorded(name)[..kick.len() - beat]].concat());
        let output = shaped_recording("kick_punch=12 kick_click=12 kick_length=80 kick_tune=5", &input);
        let hit = (START_S * RECORDED_RATE) as usize + beat..kick.len();
        assert_near(db(rms(&output[hit.clone()]) / rms(&input[hit])), 0.0, 1.0, name);
    }
}

#[test]
fn a_snare_over_a_faded_tail_keeps_its_body_and_lets_little_of_the_tail_back() {
    let hiss = noise(1.2);
    let snare = signal(1.2, |time| {
        let age = time - START_S - 0.5;
        if age < 0.0 { 0.0 } else { (0.3 * sin(200.0, age) + f64::from(hiss[at(time)])) * (-age / 0.05).exp() }
    });
    let output = shaped("kick_length=200", &sum(&eight_o_eight(0.01, 1.2), &snare));
    assert_near(change_db(&output, &snare, [0.5, 0.6]), 0.0, 1.0, "snare");
    assert!(db(peak(aged(&output, [0.85, 0.95])) / 0.4) < -50.0);
}
