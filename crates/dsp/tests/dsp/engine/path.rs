//! Latency, the untouched path, solos and taps.

use fundament_dsp::engine::{UnsupportedRate, latency_frames};
use fundament_dsp::params::Mode;
use fundament_dsp::{Engine, Layout, Settings};

use super::*;
use crate::signal::*;
use crate::subject::settings;

#[test]
fn with_nothing_added_the_output_is_the_input_delayed_by_the_reported_latency() {
    let (left, right) = (noise(0.5), sine(55.0, 1.5, 0.5));
    for rate in [8000.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        for (mode, most_s) in MODES.into_iter().zip([0.0, 0.04, 0.11]) {
            for idle in ["harmonics=off", "bypass=on sub=6 bass=off output=9 limiter=on"] {
                let mut engine = Engine::with(rate, Layout::Stereo, &format!("{mode} {idle}"));
                let (output, latency) = (engine.play([&left, &right], &[], 100), engine.latency());
                assert!(latency as f64 <= most_s * rate);
                for (output, input) in output.iter().zip([&left, &right]) {
                    assert_eq!(peak(&output[..latency]), 0.0);
                    assert!(output[latency..].iter().zip(input).all(|(a, b)| a.to_bits() == b.to_bits()));
                }
            }
        }
    }
}

#[test]
fn a_change_of_mode_fades_out_and_then_delays_by_the_new_latency() {
    let mut engine = Engine::with(RATE, Layout::Stereo, "mode=live harmonics=off");
    let input = noise(0.4);
    engine.play([&input, &input], &[], 64);
    for (text, mode) in [("mode=poly", Mode::Poly), ("mode=studio", Mode::Studio), ("mode=live", Mode::Live)] {
        let before = engine.latency();
        engine.set(&settings(&format!("{text} harmonics=off")));
        assert_eq!(engine.latency(), before);
        let [output, _] = engine.play([&input, &input], &[], 64);
        assert_eq!(engine.latency(), latency_frames(mode, RATE as f32));
        assert_eq!(output[at(0.2)..], input[at(0.2) - engine.latency()..input.len() - engine.latency()]);
    }
}

#[test]
fn an_unsupported_rate_is_refused() {
    for rate in [0.0, 7999.0, 1e6] {
        assert_eq!(Engine::new(rate, Layout::Mono, &Settings::default()).err(), Some(UnsupportedRate(rate)));
    }
    assert!(Engine::new(f32::NAN, Layout::Mono, &Settings::default()).is_err());
}

#[test]
fn source_picks_what_is_heard_and_both_channels_get_the_same() {
    // In 16 bits, so that every way to take their mean gives the same.
    let rounded = |samples: Vec<f32>| samples.iter().map(|sample| (sample * 32_768.0).round() / 32_768.0).collect();
    let [left, right]: [Vec<f32>; 2] = [sine(50.0, 0.4, 1.0), sine(70.0, 0.2, 1.0)].map(rounded);
    let mid: Vec<f32> = left.iter().zip(&right).map(|(left, right)| (left + right) / 2.0).collect();
    for (source, heard) in [("left", &left), ("right", &right), ("mid", &mid)] {
        let text = format!("mode=live listen=added sub=0 source={source}");
        let output = Engine::with(RATE, Layout::Stereo, &text).play([&left, &right], &[], 512);
        assert_eq!(output[0], output[1]);
        assert!(worst_difference(&output[0], &render(&text, heard)) < 1e-3, "{source}");
    }
}

#[test]
fn the_solos_add_up_to_the_whole_and_skip_res_and_match() {
    let input = signal(0.5, |time| 0.5 * kick(time));
    let heard = |text: &str| render(&format!("sub=0 {text}"), &input);
    let [harmonics, sub] = ["harmonics", "sub"].map(|solo| heard(&format!("listen={solo} res=on match=on")));
    assert!(peak(&harmonics) > 0.05 && peak(&sub) > 0.05);
    assert!(worst_difference(&heard("listen=added"), &sum(&harmonics, &sub)) < 1e-6);
    assert!(worst_difference(&heard(""), &sum(&input, &sum(&harmonics, &sub))) < 1e-6);
}

#[test]
fn the_taps_line_up_with_the_output_and_watching_changes_nothing() {
    let input = signal(0.5, |time| 0.5 * kick(time));
    for mode in MODES {
        let text = format!("{mode} sub=0");
        let (mut watched, mut frames) = (input.clone(), 0);
        Engine::with(RATE, Layout::Mono, &text).process_watched(&mut [&mut watched], &[&input], &mut |taps| {
            for frame in 0..taps.output[0].len() {
                let sum = taps.input[1][frame] + taps.harmonics[frame] + taps.sub[frame];
                assert_near(taps.output[1][frame].into(), sum.into(), 1e-6, mode);
                assert_near(taps.sidechain[frame].into(), taps.input[0][frame].into(), 1e-9, mode);
            }
            frames += taps.sub.len();
        });
        let mut unwatched = input.clone();
        Engine::with(RATE, Layout::Mono, &text).process(&mut [&mut unwatched], &[]);
        assert_eq!((frames, watched), (input.len(), unwatched));
    }
}

#[test]
fn odd_buffers_are_taken_as_they_come() {
    let mut engine = Engine::with(RATE, Layout::Stereo, "mode=live harmonics=off duck=12");
    let (mut long, mut short, mut extra) = (vec![0.5; 600], vec![0.5; 300], vec![0.5; 10]);
    engine.process(&mut [], &[]);
    engine.process(&mut [&mut []], &[&[]]);
    engine.process(&mut [&mut long], &[&[0.0; 3], &[], &[1.0; 700]]);
    engine.process(&mut [&mut long, &mut short, &mut extra], &[]);
    assert!([long, short, extra].concat().iter().all(|&sample| sample == 0.5));
}

#[test]
fn amount_scales_all_that_is_added_in_amplitude() {
    let input = sine(60.0, 0.3, 0.5);
    let added = |amount: u32| render(&format!("sub=-6 sub2=-9 sub_unison=-6 listen=added amount={amount}"), &input);
    let (whole, steady) = (added(100), at(0.2)..at(0.4));
    for amount in [50, 200] {
        let scaled: Vec<f32> = whole.iter().map(|sample| sample * amount as f32 / 100.0).collect();
        assert!(worst_difference(&added(amount)[steady.clone()], &scaled[steady.clone()]) < 0.01 * peak(&scaled));
    }
    assert_eq!(render("sub=0 amount=0", &input), input);
}
