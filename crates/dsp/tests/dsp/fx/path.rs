//! What surrounds every effect: `keep_lows`, `mix`, `bypass`, latency and changes of effect.

use fundament_dsp::params::Choice;
use fundament_effects::{Effect, Motion, latency_frames, response};

use super::*;
use crate::signal::*;

/// Settings under which every effect would wreck a 45 Hz tone: its period is 22.2 ms.
const HOSTILE: &str = "biquad_type=hp biquad_freq=2000 biquad_in=12 delay_time=11.11 delay_gain=1 echo_time=22.22 \
    echo_feedback=50 flanger_delay=11.11 flanger_feedback=90 chorus_delay1=11.11 chorus_delay2=33.33 vibrato_rate=14 \
    vibrato_depth=3 tremolo_depth=100 pan_depth=100 rotary_depth=100 rotary_doppler=1 pitch_shift=7 robot_freq=50";

#[test]
fn keep_lows_at_200_hz_passes_a_45_hz_tone_through_every_effect() {
    let input = sine(45.0, 0.5, 1.0);
    for effect in Effect::WORDS {
        for values in ["", HOSTILE] {
            let output = play(&mut engine(&format!("effect={effect} keep_lows=200 {values}")), &input);
            // Cycle by cycle, so that a wobble cannot average out.
            for cycle in output.iter().flat_map(|channel| channel[at(0.3)..].chunks_exact(at(1.0 / 45.0))) {
                assert_near(db(rms(cycle) / rms(&input)), 0.0, 0.3, (effect, values));
            }
        }
    }
}

#[test]
fn the_two_bands_sum_flat_and_the_lows_wait_for_an_effect_with_latency() {
    for hz in [40.0, 200.0, 400.0] {
        let plain = render(&format!("effect=delay delay_gain=0 keep_lows={hz}"), &impulse(1.0, 0.3));
        for probe_hz in [20.0, hz / 2.0, hz, 2.0 * hz, 10_000.0] {
            assert_near(response(&plain, probe_hz).norm(), 1.0, 1e-4, (hz, probe_hz));
        }
        let late = render(&format!("effect=pitch pitch_shift=0 keep_lows={hz}"), &impulse(1.0, 0.3));
        assert_near(worst_difference(&late, &plain), 0.0, 1e-5, hz);
    }
}

#[test]
fn no_mix_and_bypass_give_the_input_bit_for_bit_at_the_reported_latency() {
    let input = noise(0.2);
    for &effect in Effect::ALL {
        for rate in [22_050.0, 48_000.0, 192_000.0] {
            assert_eq!(latency_frames(effect, rate as f32) > 0, matches!(effect, Effect::Pitch | Effect::Robot));
        }
        for out in ["mix=0", "bypass=on keep_lows=100 output=6"] {
            assert!(render(&format!("effect={} {out} {HOSTILE}", effect.word()), &input) == input, "{effect:?} {out}");
        }
    }
}

#[test]
fn mix_weighs_the_whole_equation_against_the_dry_signal() {
    let output = render("effect=delay delay_time=1 delay_gain=0.5 mix=50", &impulse(1.0, 0.01));
    assert_eq!([output[0], output[48]], [1.0, 0.25]);
}

#[test]
fn a_change_between_effects_without_latency_leaves_the_lows_playing() {
    let (mut engine, input) = (engine("effect=chorus keep_lows=400"), sine(40.0, 0.5, 0.5));
    play(&mut engine, &input);
    engine.set(&settings("effect=wah keep_lows=400"));
    for cycle in play(&mut engine, &input)[0].chunks(at(0.025)) {
        assert_near(peak(cycle), 0.5, 1e-3, "peak");
    }
}

#[test]
fn a_change_of_latency_is_reported_once_the_sound_has_faded_out() {
    let mut engine = engine("effect=tremolo tremolo_depth=0");
    play(&mut engine, &signal(0.1, |_| 0.5));
    engine.set(&settings("effect=pitch"));
    let mut last = 0.5;
    for _ in 0..at(0.1) {
        let sample = play(&mut engine, &[0.5])[0][0];
        if engine.latency_frames() > 0 {
            break;
        }
        last = sample;
    }
    assert!(last.abs() <= 0.5 * 1e-4, "{last} is not 80 dB down");
    assert_eq!(engine.latency_frames(), latency_frames(Effect::Pitch, RATE as f32));
}

#[test]
fn an_effect_that_is_returned_to_has_forgotten_its_past() {
    for effect in Effect::WORDS {
        let text = format!("effect={effect} echo_feedback=95 delay_time=2000 biquad_freq=30 biquad_q=20");
        let mut engine = engine(&text);
        play(&mut engine, &noise(0.2));
        engine.set(&settings(if *effect == "pan" { "effect=tremolo" } else { "effect=pan" }));
        play(&mut engine, &noise(0.1));
        engine.set(&settings(&text));
        assert_eq!(peak(&play(&mut engine, &vec![0.0; at(2.1)])[0]), 0.0, "{effect}");
    }
}

#[test]
fn the_drawn_response_is_the_measured_one() {
    for text in [
        "effect=biquad biquad_type=bp biquad_freq=300 biquad_q=3 biquad_in=-6",
        "effect=delay delay_time=3.3 delay_gain=-0.7",
        "effect=echo echo_time=2.1 echo_feedback=60 echo_spread=40",
        "effect=flanger flanger_depth=0 flanger_feedback=-70",
        "effect=chorus chorus_depth=0 chorus_feedback=40",
        "effect=rotary rotary_depth=0 rotary_doppler=0",
        "effect=pan pan_depth=0",
        "effect=wah",
    ] {
        let text = format!("{text} keep_lows=120 mix=80 output=-3");
        let [measured, _] = play(&mut engine(&text), &impulse(0.25, 0.4));
        let drawn = response::at_instant(&settings(&text), &Motion::default(), RATE).unwrap();
        for hz in [30.0, 120.0, 333.0, 1234.0, 9000.0] {
            assert_near((4.0 * response(&measured, hz) - drawn(hz)).norm(), 0.0, 2e-3, (&text, hz));
        }
    }
}
