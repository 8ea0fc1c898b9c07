//! `pitch`, `robot` and time stretching.

use std::f64::consts::TAU;

use fundament_dsp::Layout;
use fundament_effects::{StretchError, Stretcher};

use super::*;
use crate::signal::*;

fn stretch_in_blocks(block: usize, ratio: f64, channels: &[&[f32]]) -> Vec<Vec<f32>> {
    let layout = if channels.len() == 1 { Layout::Mono } else { Layout::Stereo };
    let mut stretcher = Stretcher::new(RATE as f32, layout, ratio).unwrap();
    let mut output = vec![Vec::new(); channels.len()];
    for start in (0..channels[0].len()).step_by(block) {
        let parts: Vec<&[f32]> = channels.iter().map(|all| &all[start..all.len().min(start + block)]).collect();
        stretcher.process(&parts, &mut output);
    }
    stretcher.finish(&mut output);
    output
}

fn stretch(ratio: f64, input: &[f32]) -> Vec<f32> {
    stretch_in_blocks(4096, ratio, &[input]).remove(0)
}

fn shift(semitones: f64, input: &[f32]) -> Vec<f32> {
    render(&format!("effect=pitch pitch_shift={semitones}"), input)
}

/// A kick that falls from 200 to 50 Hz, this long after it was struck.
fn kick(time: f64) -> f64 {
    let cycles = 50.0 * time + 150.0 * 0.02 * (1.0 - (-time / 0.02).exp());
    if time < 0.0 { 0.0 } else { 0.8 * (TAU * cycles).sin() * (-time / 0.08).exp() }
}

fn bass(hz: f64, time: f64) -> f64 {
    (1..=8).map(|k| 0.25 * sin(hz * f64::from(k), time) / f64::from(k)).sum()
}

#[test]
fn unity_settings_return_the_input() {
    let input: Vec<f32> = noise(0.7).iter().zip(signal(0.7, |time| kick(time - 0.3))).map(|(a, b)| a + b).collect();
    assert_near(worst_difference(&stretch(1.0, &input), &input), 0.0, 1e-5, "stretch");
    for rate in [8000.0, 44_100.0, 48_000.0, 192_000.0] {
        assert_near(worst_difference(&render_at(rate, "effect=pitch", &input), &input), 0.0, 1e-5, rate);
    }
}

#[test]
fn a_stretch_changes_the_length_and_keeps_440_hz() {
    for (ratio, frames) in [(2.0, 96_000), (0.5, 24_000), (1.2345, 59_256)] {
        let output = stretch(ratio, &sine(440.0, 0.5, 1.0));
        assert_eq!(output.len(), frames);
        let middle = &output[at(0.1)..frames - at(0.1)];
        assert_near(cents_from(RATE, middle, 440.0), 0.0, 0.1, ratio);
        assert_near(amplitude(middle, 440.0), 0.5, 1e-3, ratio);
    }
}

#[test]
fn an_octave_up_gives_880_hz_and_nothing_else() {
    let output = shift(12.0, &sine(440.0, 0.5, 1.0));
    let middle = &output[at(0.2)..at(0.8)];
    assert_near(amplitude(middle, 880.0), 0.5, 1e-3, "level");
    assert_near(rms(middle), 0.5f64.powf(1.5), 1e-3, "all of the power");
}

#[test]
fn pitch_is_right_within_two_cents_from_40_hz_up_and_a_bass_keeps_its_body() {
    for (rate, hz) in [(48_000.0, 40.0), (44_100.0, 41.2), (96_000.0, 49.0), (22_050.0, 61.7), (48_000.0, 1000.0)] {
        let input = signal_at(rate, 1.3, |time| bass(hz, time));
        for semitones in [-12.0, -7.0, -0.3, 1.0, 5.0, 12.0] {
            let output = render_at(rate, &format!("effect=pitch pitch_shift={semitones}"), &input);
            let middle = &output[(0.2 * rate) as usize..(1.1 * rate) as usize];
            for k in [1.0, 2.0, 3.0] {
                let (wanted_hz, what) = (k * hz * (semitones / 12.0f64).exp2(), (rate, hz, semitones, k));
                assert_near(cents_from(rate, middle, wanted_hz), 0.0, 2.0, what);
                assert_near(db(tone_at(rate, middle, wanted_hz).norm() * k / 0.25), 0.0, 0.5, what);
            }
        }
    }
}

#[test]
fn what_a_shift_would_push_past_nyquist_does_not_fold_back() {
    assert!(db(peak(&shift(7.0, &sine(18_000.0, 1.0, 0.6))[at(0.2)..at(0.4)])) < -80.0);
}

#[test]
fn a_stretched_kick_starts_on_time_with_its_own_attack_and_no_pre_echo() {
    let input = signal(0.8, |time| kick(time - 0.3));
    for ratio in [0.5, 0.8, 1.5, 2.0] {
        let (output, due) = (stretch(ratio, &input), at(0.3 * ratio));
        // Onsets are placed to the millisecond, so allow for that much of a slip.
        let errors =
            (due - 48..=due + 48).map(|start| worst_difference(&output[start..][..480], &input[at(0.3)..][..480]));
        assert_near(errors.fold(1.0, f64::min), 0.0, 0.02, ratio);
        assert!(db(peak(&output[..due - 48])) < -60.0, "{ratio}");
    }
}

#[test]
fn a_shifted_kick_starts_on_time_at_its_full_height() {
    let input = signal(0.8, |time| kick(time - 0.3));
    for semitones in [-12.0, -5.0, 7.0, 12.0] {
        let output = shift(semitones, &input);
        assert_near(db(peak(&output[..at(0.306)]) / peak(&input)), 0.0, 0.2, semitones);
        assert!(db(peak(&output[..at(0.299)])) < -60.0, "{semitones}");
    }
}

#[test]
fn a_held_note_carries_on_unbroken_under_hits() {
    let hiss = noise(1.5);
    let mut input = sine(50.0, 0.3, 1.5);
    for (frame, sample) in input.iter_mut().enumerate().skip(1) {
        *sample += (hiss[frame] - hiss[frame - 1]) * (-((frame % at(0.2)) as f32) / 500.0).exp();
    }
    for part in stretch(1.37, &input)[at(0.2)..at(1.8)].chunks(at(0.04)) {
        assert_near(db(amplitude(part, 50.0) / 0.3), 0.0, 0.1, "level");
    }
}

#[test]
fn a_stretch_keeps_the_stereo_image_at_any_block_size() {
    let left = signal(0.5, |time| bass(55.0, time) + kick(time - 0.2));
    let right: Vec<f32> = left.iter().map(|sample| -0.5 * sample).collect();
    let output = stretch_in_blocks(4096, 1.7, &[&left, &right]);
    assert!(output == stretch_in_blocks(1, 1.7, &[&left, &right]));
    let restored: Vec<f32> = output[1].iter().map(|sample| -2.0 * sample).collect();
    assert_near(worst_difference(&restored, &output[0]), 0.0, 1e-6, "right against left");
}

#[test]
fn a_stretch_takes_any_length_and_refuses_a_wild_ratio() {
    for frames in [0, 1, 3, 1000] {
        assert_eq!(stretch(2.0, &vec![0.5; frames]).len(), 2 * frames);
    }
    assert_eq!(peak(&stretch(0.5, &[f32::NAN, f32::INFINITY, 1e38, 0.0])), 0.0);
    for ratio in [0.49, 2.01, f64::NAN] {
        assert!(matches!(Stretcher::new(48_000.0, Layout::Mono, ratio), Err(StretchError::Ratio(_))));
    }
}

#[test]
fn a_robot_at_100_hz_turns_440_hz_into_mainly_400_and_500() {
    let output = render("effect=robot robot_freq=100", &sine(440.0, 0.5, 0.7));
    let middle = &output[at(0.1)..at(0.6)];
    let fraction = |hz: f64| (amplitude(middle, hz) / rms(middle)).powi(2) / 2.0;
    assert!(fraction(400.0) > fraction(500.0) && fraction(500.0) > 0.05 && fraction(400.0) + fraction(500.0) > 0.99);
    assert!(fraction(100.0) < 1e-4 && fraction(440.0) < 1e-4);
}

#[test]
fn a_robot_is_in_tune_between_whole_frames_and_adds_no_dc() {
    for (rate, hz) in [(48_000.0, 50.0), (44_100.0, 493.9), (192_000.0, 130.8)] {
        let input = signal_at(rate, 0.6, |time| 0.5 * sin(2.0 * hz, time) + 0.3 * sin(15.0, time));
        let output = render_at(rate, &format!("effect=robot robot_freq={hz}"), &input);
        let middle = &output[(0.1 * rate) as usize..(0.5 * rate) as usize];
        assert_near(cents_from(rate, middle, 2.0 * hz), 0.0, 0.1, (rate, hz));
        assert_near(db(tone_at(rate, middle, 2.0 * hz).norm() / 0.5), 0.0, 0.3, (rate, hz));
        assert_near(tone_at(rate, middle, 0.0).norm(), 0.0, 1e-4, (rate, hz));
    }
}

#[test]
fn a_robot_is_centred_on_its_reported_latency() {
    for hz in [50, 140, 500] {
        let input = signal(0.6, |time| sin(3000.0, time) * (-((time - 0.3) / 0.04).powi(2)).exp());
        let power: Vec<f64> =
            render(&format!("effect=robot robot_freq={hz}"), &input).iter().map(|it| f64::from(it * it)).collect();
        let moment: f64 = power.iter().enumerate().map(|(frame, power)| frame as f64 * power).sum();
        assert_near(moment / power.iter().sum::<f64>(), at(0.3) as f64, 1.0, hz);
    }
}
