//! What the tracker makes of notes as instruments play them.

use std::f64::consts::TAU;

use fundament_dsp::filter::Section;
use fundament_dsp::response::speaker;

use super::*;
use crate::signal::*;

const HARMONICS: &str = "listen=harmonics cutoff=150";
const SUB: &str = "listen=sub sub=0 sub_floor=16 sub_lp=200";

/// A stiff string with a weak fundamental, whose pitch follows `pitch_hz`.
fn string(seconds: f64, pitch_hz: impl Fn(f64) -> f64) -> Vec<f32> {
    let mut cycles = 0.0;
    signal(seconds, |time| {
        cycles += pitch_hz(time) / RATE;
        let partial = |(order, level): (f64, f64)| {
            level * (-0.2 * order * time).exp() * (TAU * order * (1.0 + 1e-4 * order * order) * cycles + order).sin()
        };
        let partials = [(1.0, 0.06), (2.0, 0.15), (3.0, 0.1), (4.0, 0.05), (5.0, 0.04), (6.0, 0.02), (7.0, 0.01)];
        (time / 0.003).min(1.0) * partials.map(partial).iter().sum::<f64>()
    })
}

/// The correlation of a signal with itself, a period of this pitch later.
fn likeness(samples: &[f32], hz: f64) -> f64 {
    let period = at(hz.recip());
    correlation(&samples[period..], &samples[..samples.len() - period])
}

/// The time and the pitch of each cycle.
fn cycles(samples: &[f32], from_s: f64, to_s: f64) -> Vec<(f64, f64)> {
    let rises: Vec<_> =
        (at(from_s)..at(to_s)).filter(|&frame| samples[frame - 1] < 0.0 && samples[frame] >= 0.0).collect();
    assert!(rises.len() > 5);
    rises.windows(2).map(|pair| ((pair[0] + pair[1]) as f64 / 2.0 / RATE, RATE / (pair[1] - pair[0]) as f64)).collect()
}

fn cents(hz: f64, from_hz: f64) -> f64 {
    1200.0 * (hz / from_hz).log2()
}

/// The largest change of level from one stretch of 60 ms to the next.
fn largest_step_db(samples: &[f32]) -> f64 {
    let levels_db: Vec<_> = samples.chunks_exact(at(0.06)).map(|stretch| db(rms(stretch))).collect();
    levels_db.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
}

#[test]
fn a_string_gets_clean_harmonics_of_its_own_note_while_another_rings_below() {
    for (mode, hz) in MODES.into_iter().flat_map(|mode| [49.0, 61.7, 77.8].map(|hz| (mode, hz))) {
        let ringing = signal(1.0, |time| 0.02 * (-4.0 * time).exp() * sin(41.2, time));
        let output = render(&format!("{HARMONICS} {mode}"), &sum(&string(1.0, |_| hz), &ringing));
        let heard = &filtered(speaker(200.0), RATE, &output)[at(0.12)..at(0.8)];
        assert!(likeness(heard, hz) > 0.97, "{mode} {hz}: {}", likeness(heard, hz));
        assert!(likeness(heard, 2.0 * hz) < 0.6 && likeness(heard, 3.0 * hz) < 0.6, "{mode} {hz}");
    }
}

#[test]
fn the_sub_stays_on_the_note_while_another_string_rings_below() {
    let ringing = signal(1.0, |time| 0.03 * (-4.0 * time).exp() * sin(41.2, time));
    for mode in MODES {
        let output = render(&format!("{SUB} {mode}"), &sum(&string(1.0, |_| 77.8), &ringing));
        for (time, hz) in cycles(&output, 0.1, 0.7) {
            assert_near(cents(hz, 38.9), 0.0, 50.0, (mode, time));
        }
    }
}

#[test]
fn the_sub_is_back_at_half_the_notes_phase_after_slides() {
    let pitch_hz = |time: f64| {
        let lap_s = (time.clamp(0.8, 2.8) - 0.8) % 1.0;
        82.4 - 27.4 * ((lap_s / 0.08).min(1.0) - ((lap_s - 0.5) / 0.08).clamp(0.0, 1.0))
    };
    let phases: Vec<f64> = (0..at(3.5))
        .scan(0.0, |phase, frame| {
            *phase += TAU * pitch_hz(frame as f64 / RATE) / RATE;
            Some(*phase)
        })
        .collect();
    let wave = |phase: &f64| {
        let overtones = (2..13).map(f64::from).map(|order| 0.25 / order * (order * (phase + 0.3 * order)).sin());
        (0.08 * phase.sin() + overtones.sum::<f64>()) as f32
    };
    // With no look-ahead, so fast a slide is heard too late for its cycles to be counted.
    for mode in &MODES[1..] {
        let output = render(&format!("{SUB} {mode}"), &phases.iter().map(wave).collect::<Vec<_>>());
        let against_half_phase = |from_s: f64| -> num_complex::Complex64 {
            let frames = at(from_s)..at(from_s + 10.0 / 41.2);
            frames.map(|frame| num_complex::Complex64::from_polar(output[frame].into(), -phases[frame] / 2.0)).sum()
        };
        assert_near((against_half_phase(3.0) / against_half_phase(0.4)).arg().to_degrees(), 0.0, 20.0, mode);
    }
}

#[test]
fn vibrato_a_slur_and_a_glide_make_no_thump_and_no_dropout() {
    type Pitch = fn(f64) -> f64;
    let lines: [(&str, Pitch); 3] = [
        ("vibrato", |time| 73.4 * (0.03 * sin(5.5, time)).exp()),
        ("slur", |time| if time < 0.7 { 49.0 } else { 51.9 }),
        ("glide", |time| 98.0 * (-((time - 0.5) / 0.3).clamp(0.0, 1.0)).exp2()),
    ];
    for (mode, (line, pitch_hz)) in MODES.into_iter().flat_map(|mode| lines.map(|line| (mode, line))) {
        let input = string(1.5, pitch_hz);
        let [harmonics, sub] = [HARMONICS, SUB].map(|solo| render(&format!("{solo} {mode}"), &input));
        for output in [&harmonics, &sub] {
            let step_db = largest_step_db(&output[at(0.15)..at(1.3)]);
            assert!(step_db < 4.0, "{line} in {mode}: {step_db}");
        }
        // With no look-ahead, the sub trails a moving pitch by a period or so.
        let most_cents = if mode == "mode=live" { 170.0 } else { 60.0 };
        for (time, hz) in cycles(&sub, 0.15, 1.3) {
            assert_near(cents(2.0 * hz, pitch_hz(time)), 0.0, most_cents, (line, mode, time));
        }
    }
}

#[test]
fn a_reese_and_a_bass_in_a_mix_keep_their_note() {
    let saw = |hz: f64, time: f64| (1..20).map(f64::from).map(|order| 0.1 / order * sin(order * hz, time)).sum::<f64>();
    let reese = signal(1.5, |time| saw(54.8, time) + 0.6 * saw(55.2, time + 0.003));
    let chord = tones(&[(261.6, 0.04), (329.6, 0.04), (392.0, 0.04), (523.3, 0.03)], 1.5);
    let mix =
        sum(&sum(&string(1.5, |_| 55.0), &chord), &noise(1.5).iter().map(|sample| sample / 3.0).collect::<Vec<_>>());
    for (mode, (what, input)) in
        MODES.into_iter().flat_map(|mode| [("reese", &reese), ("mix", &mix)].map(|case| (mode, case)))
    {
        let harmonics = &render(&format!("{HARMONICS} {mode}"), input)[at(0.2)..at(1.3)];
        assert!(likeness(harmonics, 55.0) > 0.9 && largest_step_db(harmonics) < 4.0, "{what} in {mode}");
        for (time, hz) in cycles(&render(&format!("{SUB} {mode}"), input), 0.2, 1.3) {
            assert_near(cents(hz, 27.5), 0.0, 60.0, (what, mode, time));
        }
    }
}

#[test]
fn a_double_stop_gets_even_harmonics() {
    for (mode, ratio) in MODES.into_iter().flat_map(|mode| [1.498, 2.52].map(|ratio| (mode, ratio))) {
        let input = sum(&string(1.5, |_| 55.0), &string(1.5, |_| 55.0 * ratio));
        let step_db = largest_step_db(&render(&format!("{HARMONICS} {mode}"), &input)[at(0.2)..at(1.3)]);
        assert!(step_db < 4.0, "{ratio} in {mode}: {step_db}");
    }
}

#[test]
fn a_dead_note_gets_little_sub() {
    let thud = |(frame, sample): (usize, &f32)| 4.0 * sample * (-(frame as f64 / RATE % 0.25) / 0.015).exp() as f32;
    let thuds: Vec<f32> = noise(2.0).iter().enumerate().map(thud).collect();
    let input = filtered([Section::high_pass(30.0, 0.7), Section::low_pass(600.0, 0.7)], RATE, &thuds);
    for mode in MODES {
        let level_db = db(rms(&render(&format!("{SUB} {mode}"), &input)) / rms(&input));
        // With no look-ahead, a thud cannot yet be told from the start of a kick.
        assert!(level_db < if mode == "mode=live" { -7.0 } else { -10.0 }, "{mode}: {level_db}");
    }
}

#[test]
fn a_note_gets_the_same_wherever_it_falls_in_the_stream() {
    let note = string(0.6, |_| 61.7);
    for (mode, solo) in MODES.into_iter().flat_map(|mode| [HARMONICS, SUB].map(|solo| (mode, solo))) {
        let [first, others @ ..] = [0, 13, 1001, 9999].map(|start| {
            render(&format!("{solo} {mode}"), &[vec![0.0; start], note.clone()].concat()).split_off(start)
        });
        for other in others {
            assert!(correlation(&first, &other) > 0.98, "{solo} {mode}: {}", correlation(&first, &other));
        }
    }
}

#[test]
fn the_unison_is_a_sine_in_phase_with_the_fundamental_at_its_level_against_the_band() {
    // Two partials lie in the band, and make an amplitude of 0.125.
    let input =
        signal(STEADY_S, |time| 0.075 * sin(41.0, time + 0.004) + 0.1 * sin(82.0, time) + 0.05 * sin(205.0, time));
    for (mode, bass) in MODES.into_iter().flat_map(|mode| ["0", "-9"].map(|bass| (mode, bass))) {
        let text = format!("{mode} harmonics=off bass={bass}");
        let (original, unison) = (steady(&text, &input), steady(&format!("{text} sub_unison=-6 listen=sub"), &input));
        let [original_tone, unison_tone] = [&original, &unison].map(|samples| tone_at(RATE, samples, 41.0));
        assert_near(db(unison_tone.norm() / 0.125), -6.0, 0.3, &text);
        assert_near((unison_tone / original_tone).arg().to_degrees(), 0.0, 5.0, &text);
        assert!(off_lines_db(&unison, |line| (line - 41.0).abs() < 0.1) < -50.0, "{text}");
    }
}
