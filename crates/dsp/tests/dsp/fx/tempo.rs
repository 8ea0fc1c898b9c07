//! Following the host's tempo and position.

use fundament_dsp::params::{Choice, ParamId};
use fundament_dsp::{Bar, Timeline};
use fundament_effects::{Division, Effect, Engine, response};

use super::*;
use crate::signal::*;

/// Plays as a host does: it gives the position before each block, rounded to a frame.
fn play_from(engine: &mut Engine, tempo_bpm: f64, start_s: f64, block: usize, input: &[f32]) -> Vec<f32> {
    let mut output = Vec::new();
    for part in input.chunks(block) {
        engine.set_timeline(Timeline::new(
            tempo_bpm,
            Some((at(start_s) + output.len()) as f64 / RATE * tempo_bpm / 60.0),
        ));
        output.extend(&play(engine, part)[0]);
    }
    output
}

#[test]
fn each_note_value_has_the_length_that_its_name_says() {
    for division in &Division::ALL[1..] {
        let (count, rest) = division.word().split_once('/').unwrap();
        let factor =
            [('t', 2.0 / 3.0), ('d', 1.5)].iter().find(|(mark, _)| rest.ends_with(*mark)).map_or(1.0, |it| it.1);
        let wholes = count.parse::<f64>().unwrap() / rest.trim_end_matches(['t', 'd']).parse::<f64>().unwrap();
        assert_near(division.beats().unwrap(), 4.0 * wholes * factor, 1e-12, division);
    }
}

#[test]
fn a_synced_repeat_lands_on_its_note_value() {
    for (text, tempo_bpm, expected_s) in [
        ("effect=delay delay_sync=1/8d", 100.0, 0.45),
        ("effect=echo echo_sync=1/4t", 160.0, 0.25),
        // Four seconds are too long, and half of that is still in time.
        ("effect=delay delay_sync=1/1", 60.0, 2.0),
    ] {
        let output = play_from(&mut engine(text), tempo_bpm, 0.0, 512, &impulse(1.0, expected_s + 0.01));
        assert_eq!(output[at(expected_s)], 0.5, "{text}");
    }
}

#[test]
fn a_synced_rate_too_fast_for_its_effect_is_halved_until_it_fits() {
    // 1/32 at 120 is 16 Hz, and the chorus goes up to 3 Hz.
    assert_near(response::period_s(&settings("effect=chorus chorus_sync=1/32"), 120.0), 0.5, 1e-12, "period");
}

#[test]
fn a_synced_tremolo_takes_its_phase_from_the_position() {
    let mut engine = engine("effect=tremolo tremolo_sync=1/8 tremolo_depth=100");
    let gains = play_from(&mut engine, 90.0, 12.345, 480, &signal(1.0, |_| 1.0));
    let expected = signal(1.0, |time| (1.0 + sin(3.0, time + 12.345)) / 2.0);
    assert_near(worst_difference(&gains, &expected), 0.0, 1e-5, "gain");
}

#[test]
fn a_synced_tremolo_starts_anew_in_each_bar_and_a_slow_one_counts_bars() {
    // 4/4 with one bar of 7/8, at 120 BPM.
    let bars = [(0.0, 0.0, 4.0), (1.0, 4.0, 3.5), (2.0, 7.5, 4.0), (3.0, 11.5, 4.0)]
        .map(|(number, start_beats, length_beats)| Bar { number, start_beats, length_beats });
    let bar_at = |time_s: f64| bars.into_iter().rfind(|bar| bar.start_beats <= 2.0 * time_s).unwrap();
    for (division, beats) in [("1/4", 1.0), ("1/8d", 0.75), ("1/1", 4.0), ("2/1", 8.0)] {
        let (mut engine, mut gains) =
            (engine(&format!("effect=tremolo tremolo_sync={division} tremolo_depth=100")), Vec::new());
        for block in signal(7.0, |_| 1.0).chunks(1000) {
            let time_s = gains.len() as f64 / RATE;
            engine.set_timeline(Timeline { bar: bar_at(time_s), ..Timeline::new(120.0, Some(2.0 * time_s)) });
            gains.extend(&play(&mut engine, block)[0]);
        }
        let expected = signal(7.0, |time_s| {
            let bar = bar_at(time_s);
            let earlier_beats = if division == "2/1" { bar.number * bar.length_beats } else { 0.0 };
            (1.0 + sin(1.0 / beats, 2.0 * time_s - bar.start_beats + earlier_beats)) / 2.0
        });
        for bar in bars {
            let settled = at(bar.start_beats / 2.0 + 0.2)..at(bar.end_beats() / 2.0).min(gains.len());
            assert_near(worst_difference(&gains[settled.clone()], &expected[settled]), 0.0, 1e-4, division);
        }
        assert!(gains.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 2e-3), "{division} clicks");
    }
}

#[test]
fn playback_after_a_jump_equals_a_bounce_and_does_not_click() {
    let input = sine(60.0, 0.5, 1.0);
    for &effect in Effect::ALL.iter().filter(|effect| !matches!(effect, Effect::Delay | Effect::Echo)) {
        let Some((_, sync)) = effect.timing() else { continue };
        let text = format!("effect={} {}=1/4 auto_wah_source=lfo", effect.word(), sync.param().id);
        let bounce = play_from(&mut engine(&text), 128.0, 7.0, 2048, &input);
        assert!(bounce == play_from(&mut engine(&text), 128.0, 7.0, 37, &input), "{text}: block size");

        let mut live = engine(&text);
        let mut playback = play_from(&mut live, 128.0, 31.3, 256, &input[..at(0.5)]);
        playback.extend(play_from(&mut live, 128.0, 7.0, 256, &input));
        assert_near(worst_difference(&playback[at(0.8)..], &bounce[at(0.3)..]), 0.0, 1e-5, &text);
        let bends: Vec<f32> =
            playback[at(0.2)..].windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect();
        assert!(peak(&bends) < 1e-4, "{text}: {}", peak(&bends));
    }
}

#[test]
fn a_senseless_tempo_or_position_is_ignored() {
    let text = "effect=vibrato vibrato_sync=1/8";
    let expected = play(&mut engine(text), &noise(0.1));
    for (tempo_bpm, position) in [(f64::NAN, f64::NAN), (0.0, f64::INFINITY), (-120.0, -1e300), (f64::INFINITY, 1e300)]
    {
        let mut engine = engine(text);
        engine.set_timeline(Timeline::new(tempo_bpm, Some(position)));
        assert!(play(&mut engine, &noise(0.1)) == expected, "{tempo_bpm} at {position}");
    }
}
