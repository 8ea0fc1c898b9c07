//! `--tune`, and the kick that `analyze` names.

use std::f64::consts::TAU;

use fundament_files::SampleType::Float32;
use serde_json::Value;

use crate::support::*;

/// It sweeps down to this pitch within 30 ms, and falls by 30 dB in 345 ms.
fn kick(hz: f64) -> Vec<f64> {
    let sample = |age_s: f64| 0.5 * (-age_s / 0.1).exp() * (TAU * (hz * age_s + 1.0 - (-age_s / 0.005).exp())).sin();
    (0..48_000).map(|frame| sample(f64::from(frame) / RATE_HZ)).collect()
}

/// By the upward zero crossings from 50 to 300 ms.
fn pitch_hz(studio: &Studio, name: &str) -> f64 {
    let samples = studio.read(name).channels.remove(0);
    let crossings: Vec<_> = (2400..14_400).filter(|frame| samples[frame - 1] < 0.0 && samples[*frame] >= 0.0).collect();
    (crossings.len() - 1) as f64 * RATE_HZ / (crossings[crossings.len() - 1] - crossings[0]) as f64
}

#[test]
fn a_pack_lands_on_the_nearest_such_note_and_what_has_no_pitch_is_named() {
    let studio = Studio::new();
    for (name, samples) in [("low", kick(43.0)), ("high", kick(80.0)), ("beep", sine(2000.0, 0.5, 0.3))] {
        studio.write(&format!("pack/{name}.wav"), Float32, &[samples]);
    }
    let remarks = studio.run("render pack --out-dir out --tune g --set harmonics=off").stderr;
    for (name, expected_hz) in [("out/low.wav", 49.0), ("out/high.wav", 98.0)] {
        assert!((1200.0 * (pitch_hz(&studio, name) / expected_hz).log2()).abs() < 10.0, "{name}");
    }
    let left_alone: Vec<_> = remarks.lines().filter(|line| line.contains("left alone")).collect();
    assert!(matches!(left_alone[..], [line] if line.contains("beep.wav")), "{remarks}");
    assert_eq!(studio.read("out/beep.wav").channels, studio.read("pack/beep.wav").channels);
}

#[test]
fn a_high_kick_goes_down_to_the_note_if_that_is_the_smaller_move() {
    let studio = Studio::new();
    // Its first cycles lie at the top of the body's band, and its later ones a fifth lower.
    let cycles = |age_s: f64| 105.0 * age_s.min(0.068) + 62.0 * (age_s - 0.068).max(0.0);
    let sample = |age_s: f64| 0.7 * (1.0 - (age_s / 0.125).powi(2)).max(0.0) * (TAU * cycles(age_s)).sin();
    studio.write("in.wav", Float32, &[(0..24_000).map(|frame| sample(f64::from(frame) / RATE_HZ)).collect()]);
    let remark = studio.run("render in.wav out.wav --tune A --set harmonics=off").stderr;
    assert!(remark.contains("to A1") && !remark.contains("left alone"), "{remark}");
    assert!(studio.run("analyze out.wav").stdout.contains("Kick: A1 "));
}

#[test]
fn an_octave_is_kept_to_and_one_out_of_reach_is_named() {
    let studio = Studio::new();
    studio.write("in.wav", Float32, &[kick(80.0)]);
    studio.run("render in.wav out.wav --tune G#1 --set harmonics=off");
    assert!((pitch_hz(&studio, "out.wav") - 51.9).abs() < 0.3);
    assert!(studio.run("render in.wav far.wav --tune C1").stderr.contains("cannot take it from D#2"));
    assert!(studio.expect("render in.wav none.wav --tune H", false).stderr.contains("such as F"));
    studio.refuses("render in.wav none.wav --tune G --set kick_tune=1", "kick_tune");
}

#[test]
fn analyze_gives_a_kicks_note_cents_and_length() {
    let studio = Studio::new();
    studio.write("in.wav", Float32, &[kick(55.0 * (20f64 / 1200.0).exp2())]);
    let report: Value = serde_json::from_str(&studio.run("analyze in.wav --json").stdout).unwrap();
    let (note, length_ms) = (&report[0]["kick"]["note"], report[0]["kick"]["length_ms"].as_f64().unwrap());
    assert!(note["name"] == "A1" && (note["cents"].as_f64().unwrap() - 20.0).abs() < 2.0, "{note}");
    // Its lows only peak once it has swept down to them.
    assert!((345.0..360.0).contains(&length_ms), "{length_ms}");
    let text = studio.run("analyze in.wav").stdout;
    assert!(text.contains("Kick: A1 +") && text.contains(&format!("{length_ms} ms long")), "{text}");
}
