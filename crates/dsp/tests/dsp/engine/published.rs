//! The published generators inside the engine.

use fundament_dsp::params::{Choice, Generator};

use super::*;
use crate::signal::*;

fn setups() -> impl Iterator<Item = String> {
    Generator::WORDS[1..].iter().map(|generator| format!("generator={generator} cutoff=150 speaker=300"))
}

#[test]
fn each_adds_the_level_asked_for_with_no_dc_no_fundamental_and_little_aliasing() {
    for setup in setups() {
        let hz = if setup.contains("integrate-dump") { 83.0 } else { 61.0 };
        for (more, level) in [("mode=live drive=0", 0.01), ("mode=studio", 0.5), ("mode=poly drive=100", 0.5)] {
            let (text, input) = (format!("{setup} {more}"), sine(hz, level, STEADY_S));
            let output = steady(&format!("{text} listen=harmonics"), &input);
            assert_near(db(harmonics(&output, hz, 2..=40) / level), -9.0, 0.3, &text);
            assert!(amplitude(&output, 0.0) < 1e-3 * level, "{text}");
            assert!(off_lines_db(&output, |line| is_multiple(line, hz)) < -70.0, "{text}");
            assert_near(db(amplitude(&steady(&text, &input), hz) / level), 0.0, 0.25, &text);
        }
    }
}

#[test]
fn each_keeps_its_published_series() {
    let cases = [
        ("integrate-dump", 3.0, 2.0, -9.54 + 3.52),
        ("full-wave-integrator", 4.0, 2.0, -11.48 + 3.52),
        ("half-wave", 4.0, 2.0, db(0.2)),
        ("full-wave", 4.0, 2.0, db(0.2)),
        ("clipper", 5.0, 3.0, db(0.0276 / 0.1378)),
        ("tanh", 5.0, 3.0, db(0.0430 / 0.1887)),
    ];
    for (generator, upper, lower, expected_db) in cases {
        let output = steady(&format!("generator={generator} listen=harmonics"), &sine(55.0, 0.1, STEADY_S));
        assert_near(
            db(amplitude(&output, 55.0 * upper) / amplitude(&output, 55.0 * lower)),
            expected_db,
            0.15,
            generator,
        );
    }
}

#[test]
fn none_comes_ahead_of_a_hit() {
    for (setup, mode) in setups().flat_map(|setup| MODES.map(|mode| (setup.clone(), mode))) {
        let output = render(&format!("{setup} {mode} listen=harmonics"), &signal(0.4, |time| kick(time - 0.2)));
        assert_eq!(peak(&output[..at(0.2)]), 0.0, "{setup} {mode}");
        assert!(peak(&output[..at(0.23)]) > 0.05, "{setup} {mode}");
    }
}

#[test]
fn no_generator_adds_rumble_to_a_kick_or_starts_it_on_a_step() {
    let input = signal(1.0, |time| 0.9 * kick(time));
    for (generator, mode) in Generator::WORDS.iter().flat_map(|generator| MODES.map(|mode| (generator, mode))) {
        let output = render(&format!("generator={generator} {mode} listen=added"), &input);
        let rumble_db = off_lines_db(&output, |hz| hz > 15.0);
        assert!(rumble_db < -30.0 && db(peak(&output[..1])) < -60.0, "{generator} {mode}: {rumble_db} {}", output[0]);
    }
}
