//! `delay` and `echo`.

use super::*;
use crate::signal::*;

#[test]
fn a_delay_is_a_comb_with_peaks_at_multiples_of_its_inverse() {
    // The second time falls between two samples.
    for (time_ms, gain) in [(10.0, 0.5), (1.01, 1.0), (25.0, -0.8)] {
        let output = render(&format!("effect=delay delay_time={time_ms} delay_gain={gain}"), &impulse(1.0, 0.05));
        for multiple in [1.0, 2.0, 9.0] {
            let gain_at = |multiple: f64| response(&output, multiple * 1e3 / time_ms).norm();
            assert_near(gain_at(multiple), 1.0 + gain, 1e-3, (time_ms, multiple));
            assert_near(gain_at(multiple + 0.5), 1.0 - gain, 1e-3, (time_ms, multiple));
        }
    }
}

#[test]
fn the_published_delay_is_the_mean_of_the_input_and_its_repeat() {
    let input = noise(0.1);
    let earlier = [&vec![0.0; 480], &input[..input.len() - 480]].concat();
    let mean: Vec<f32> = input.iter().zip(earlier).map(|(now, earlier)| (now + earlier) / 2.0).collect();
    let output = render("effect=delay delay_time=10 delay_gain=1 output=-6.0206", &input);
    assert_near(worst_difference(&output, &mean), 0.0, 2e-5, "difference");
}

#[test]
fn an_impulse_returns_each_taps_gain_at_its_multiple_of_the_time() {
    let gains = [1.0, 0.9, 0.0, 0.7, 0.2, 1.0];
    for time_ms in [1, 60, 2000] {
        let taps: String = (1..=5).map(|tap| format!(" echo_tap{tap}={}", gains[tap])).collect();
        let output = render(&format!("effect=echo echo_time={time_ms}{taps}"), &impulse(1.0, 0.0052 * time_ms as f64));
        let mut expected = vec![0.0; output.len()];
        for (tap, gain) in gains.into_iter().enumerate() {
            expected[tap * time_ms * 48] = gain;
        }
        assert!(output == expected, "{time_ms} ms");
    }
}

#[test]
fn spread_sends_odd_taps_left_and_even_taps_right() {
    let text = "effect=echo echo_time=10 echo_spread=100";
    let taps = |output: &[f32]| [1, 2, 3, 4, 5].map(|tap| output[480 * tap]);
    let [left, right] = play(&mut engine(text), &impulse(1.0, 0.1));
    assert_eq!([taps(&left), taps(&right)], [[0.5, 0.0, 0.18, 0.0, 0.06], [0.0, 0.3, 0.0, 0.1, 0.0]]);
    assert_eq!(taps(&render(text, &impulse(1.0, 0.1))), [0.5, 0.3, 0.18, 0.1, 0.06], "mono keeps every tap");
}

#[test]
fn feedback_repeats_a_tap_in_a_geometric_series() {
    let text = "effect=echo echo_time=10 echo_feedback=50 echo_tap1=1 echo_tap2=0 echo_tap3=0 echo_tap4=0 echo_tap5=0";
    let output = render(text, &impulse(1.0, 0.1));
    assert_eq!([1, 2, 3, 4].map(|trip| output[480 * trip]), [1.0, 0.5, 0.25, 0.125]);
}

#[test]
fn the_most_feedback_stays_bounded_and_dies_within_the_reported_tail() {
    let all_taps = "echo_tap1=1 echo_tap2=1 echo_tap3=1 echo_tap4=1 echo_tap5=1";
    for (text, most_gain) in [
        (format!("effect=echo echo_time=1.01 echo_feedback=95 {all_taps}"), 1.0 + 5.0 / 0.05),
        ("effect=flanger flanger_feedback=-90 flanger_rate=10 flanger_depth=100".to_owned(), 0.436 / 0.1),
        ("effect=chorus chorus_feedback=-90 chorus_rate=3 chorus_depth=5".to_owned(), 0.436 / 0.1),
    ] {
        // Every trip round these loops adds a constant in phase.
        let mut engine = engine(&text);
        let [held, _] = play(&mut engine, &signal(2.0, |time| 0.01 * (time / 0.01).min(1.0)));
        assert_near(peak(&held), 0.01 * most_gain, 1e-4 * most_gain, &text);
        let tail = engine.tail_frames();
        let [after, _] = play(&mut engine, &vec![0.0; tail + at(0.1)]);
        assert!(peak(&after[tail..]) < 1e-6, "{text}");
    }
}

#[test]
fn a_new_time_is_faded_to_without_bending_the_pitch() {
    let (mut engine, input) = (engine("effect=delay delay_time=10 delay_gain=1"), sine(100.0, 0.25, 1.0));
    play(&mut engine, &input[..at(0.6)]);
    // Both times are whole cycles, so a fade changes nothing, where a slide would.
    engine.set(&settings("effect=delay delay_time=500 delay_gain=1"));
    let [output, _] = play(&mut engine, &input[at(0.6)..]);
    assert_near(worst_difference(&output, &sine(100.0, 0.5, 0.4)), 0.0, 1e-6, "during the fade");
    play(&mut engine, &vec![0.0; at(0.5)]);
    assert_eq!(play(&mut engine, &impulse(1.0, 0.6))[0][at(0.5)], 1.0);
}
