//! The locked generator, in every mode.

use std::f64::consts::{PI, TAU};

use fundament_dsp::response::speaker;

use super::*;
use crate::signal::*;

const SOLO: &str = "listen=harmonics cutoff=150 speaker=150";

fn added(text: &str, input: &[f32]) -> Vec<f32> {
    steady(&format!("{SOLO} {text}"), input)
}

#[test]
fn a_sine_gets_pure_harmonics_at_the_level_asked_for_however_loud_it_is() {
    for (mode, level) in MODES.into_iter().flat_map(|mode| [0.004, 0.7].map(|level| (mode, level))) {
        let output = settled(&format!("{SOLO} {mode}"), 61.0, level);
        assert_near(db(harmonics(&output, 61.0, 2..=32) / level), -9.0, 0.1, mode);
        assert!(db(amplitude(&output, 61.0) / level) < -60.0, "{mode}");
        assert!(off_lines_db(&output, |hz| is_multiple(hz, 61.0)) < -75.0, "{mode}");
    }
}

#[test]
fn the_whole_range_of_the_cutoff_is_served() {
    for (mode, hz) in MODES.into_iter().flat_map(|mode| [55.0, 310.0, 690.0, 700.0].map(|hz| (mode, hz))) {
        let output = settled(&format!("{SOLO} {mode} cutoff=1000 speaker=1000"), hz, 0.3);
        assert_near(db(rms(&output) * 2f64.sqrt() / 0.3), -9.0, 1.0, (mode, hz));
        // So high a note is left to the hit voice, which is least exact at the top of so wide a band.
        let most_db = if hz > 600.0 { -45.0 } else { -60.0 };
        assert!(off_lines_db(&output, |line| is_multiple(line, hz)) < most_db, "{mode} {hz}");
    }
}

#[test]
fn a_tone_far_above_the_lows_is_not_taken_for_its_alias() {
    for (mode, hz) in MODES.into_iter().flat_map(|mode| [800.0, 850.0].map(|hz| (mode, hz))) {
        let output = settled(&format!("{SOLO} {mode} cutoff=1000 speaker=1000"), hz, 0.3);
        assert_near(db(harmonics(&output, hz, 2..=5) / 0.3), -9.0, 1.0, (mode, hz));
    }
}

#[test]
fn low_and_high_notes_come_through_the_small_speaker_equally_loud() {
    for (mode, speaker_hz) in MODES.into_iter().flat_map(|mode| [150.0, 500.0].map(|hz| (mode, hz))) {
        let levels_db = [33.0, 46.0, 69.0, 116.0].map(|hz| {
            let output = added(&format!("{mode} speaker={speaker_hz}"), &sine(hz, 0.25, 1.25));
            db(rms(&filtered(speaker(speaker_hz), RATE, &output)))
        });
        let spread_db = levels_db.into_iter().fold(f64::MIN, f64::max) - levels_db.into_iter().fold(f64::MAX, f64::min);
        assert!(spread_db < 3.0, "{mode} {levels_db:?}");
    }
}

#[test]
fn without_focus_every_note_has_the_same_series_and_drive_tilts_it() {
    for (drive, slope) in [(0, 2.5), (50, 1.5), (100, 0.5)] {
        for hz in [45.0, 90.0] {
            let output = added(&format!("focus=0 drive={drive}"), &sine(hz, 0.25, STEADY_S));
            assert_near(
                db(amplitude(&output, 2.0 * hz) / amplitude(&output, 8.0 * hz)),
                slope * db(4.0),
                0.2,
                (drive, hz),
            );
        }
    }
}

#[test]
fn a_trim_moves_its_own_harmonic_alone() {
    let input = sine(50.0, 0.25, STEADY_S);
    for generator in ["generator=locked", "generator=multiplier"] {
        let [before, after] =
            ["", "h3=off h5=6 h_upper=-10"].map(|trims| added(&format!("{generator} {trims}"), &input));
        let change_db = |order: f64| db(amplitude(&after, 50.0 * order) / amplitude(&before, 50.0 * order));
        assert!(change_db(3.0) < -40.0);
        for (order, expected_db) in [(2.0, 0.0), (4.0, 0.0), (5.0, 6.0), (8.0, 0.0), (9.0, -10.0), (11.0, -10.0)] {
            assert_near(change_db(order), expected_db, 0.1, (generator, order));
        }
    }
}

#[test]
fn dynamics_tilts_the_level_around_the_reference_and_adds_12_db_at_most() {
    for setup in MODES.into_iter().chain(["generator=tanh"]) {
        for (slope, input_db, expected_db) in
            [(0.5, -20.0, 0.0), (0.5, -32.0, 6.0), (0.25, -60.0, 12.0), (1.5, -30.0, -5.0)]
        {
            let input = sine(60.0, 10f64.powf(input_db / 20.0), 1.0);
            let [plain, tilted] =
                [1.0, slope].map(|slope| added(&format!("{setup} reference=-20 dynamics={slope}"), &input));
            assert_near(db(rms(&tilted) / rms(&plain)), expected_db, 0.1, (setup, slope, input_db));
        }
    }
}

#[test]
fn harmonics_6_db_under_a_tone_raise_its_peak_by_1_db_at_most() {
    // The harmonics follow the shelf down, so that they stay 6 dB under what is left of the note.
    for (mode, bass_db) in MODES.iter().flat_map(|mode| [0.0, -12.0].map(|bass_db| (mode, bass_db))) {
        for hz in [45.0, 60.0, 80.0, 100.0] {
            let (input, text) = (sine(hz, 0.25, 1.25), format!("{mode} cutoff=150 speaker=150 bass={bass_db}"));
            let bare = peak(&steady(&format!("{text} harmonics=off"), &input));
            let whole = peak(&steady(&format!("{text} harmonics={}", db(bare / 0.25) - 6.0), &input));
            assert!(db(whole / bare) < 1.05, "{text} {hz}: {}", db(whole / bare));
        }
    }
}

#[test]
fn align_adds_to_a_partial_that_is_there_whatever_its_phase() {
    for (mode, bass) in MODES.into_iter().flat_map(|mode| ["0", "-12", "off"].map(|bass| (mode, bass))) {
        for (hz, order, speaker_hz) in [(82.0, 3.0, 150), (55.0, 11.0, 500)] {
            let text = format!("{mode} cutoff=150 speaker={speaker_hz} bass={bass}");
            let own = amplitude(&steady(&format!("{text} dry=off"), &sine(hz, 0.25, 1.25)), order * hz);
            for phase in [0.0, 1.5, PI, 4.5] {
                let input = signal(1.75, |time| 0.25 * sin(hz, time) + own * (TAU * order * hz * time + phase).sin());
                let gain_db = db(amplitude(&steady(&text, &input)[at(0.5)..], order * hz) / own);
                // Equal partials 46° apart add up to 5.3 dB. The partial also moves the note's level and phase a little.
                assert!(gain_db > 4.5, "{text} {hz} {phase}: {gain_db}");
            }
        }
    }
}

#[test]
fn without_align_a_partial_in_opposite_phase_is_cancelled() {
    let text = "cutoff=150 speaker=150 align=off";
    let third = tone_at(RATE, &steady(text, &sine(82.0, 0.25, STEADY_S)), 246.0);
    let input =
        signal(STEADY_S, |time| 0.25 * sin(82.0, time) - third.norm() * (TAU * 246.0 * time + third.arg()).cos());
    assert!(amplitude(&steady(text, &input), 246.0) < 0.05 * third.norm());
}

#[test]
fn a_tone_above_the_band_makes_no_products() {
    for (mode, hz) in MODES.into_iter().flat_map(|mode| [300.0, 330.0].map(|hz| (mode, hz))) {
        let output = added(mode, &tones(&[(80.0, 0.35), (hz, 0.14)], STEADY_S + 1.0)).split_off(at(1.0));
        assert!(off_lines_db(&output, |line| is_multiple(line, 80.0)) < -60.0, "{mode} {hz}");
    }
}

#[test]
fn the_floor_fades_out_rumble() {
    for mode in MODES {
        let [rumble, note] = [10.0, 60.0].map(|hz| rms(&added(mode, &sine(hz, 0.5, STEADY_S))));
        assert!(db(rumble / note) < -40.0, "{mode}");
    }
}

#[test]
fn nothing_comes_ahead_of_a_hit_and_every_hit_gets_the_same() {
    let starts = [at(0.3), at(1.1) + 37, at(1.9) + 203];
    let input = signal(2.5, |time| starts.iter().map(|&start| 0.5 * kick(time - start as f64 / RATE)).sum());
    for mode in MODES {
        let output = render(&format!("{SOLO} {mode}"), &input);
        let hit = |start: usize| &output[start..start + at(0.4)];
        for start in starts {
            assert!(db(peak(&output[start - at(0.06)..start - at(0.003)]) / peak(hit(start))) < -60.0, "{mode}");
            assert!(correlation(hit(start), hit(starts[0])) > 0.98, "{mode}");
        }
    }
}

/// How much of the harmonics of Bergen's 70 to 30 Hz chirp follow its own phase, and the delay at which most do.
pub fn chirp_lock(text: &str) -> (f64, f64) {
    let chirp = |time_s: f64| {
        let time_s = (time_s - 0.2).clamp(0.0, 0.1);
        let envelope = (PI / 2.0 * (time_s / 0.005).min((0.1 - time_s) / 0.02).min(1.0)).sin().powi(2);
        (envelope, TAU * (70.0 * time_s - 200.0 * time_s * time_s))
    };
    let output = render(text, &signal(0.5, |time| 0.5 * chirp(time).0 * chirp(time).1.sin()));
    // The waves are near enough orthogonal for their projections to add up.
    let fraction = |delay_s: f64| {
        let explained = (2..=16).map(|order| {
            let (mut product, mut power) = (num_complex::Complex64::ZERO, 0.0);
            for frame in (at(0.15)..at(0.4)).step_by(16) {
                let (envelope, phase) = chirp(frame as f64 / RATE - delay_s);
                product +=
                    num_complex::Complex64::from_polar(envelope * f64::from(output[frame]), f64::from(order) * phase);
                power += envelope * envelope / 2.0;
            }
            16.0 * product.norm_sqr() / power
        });
        explained.sum::<f64>() / (rms(&output).powi(2) * output.len() as f64)
    };
    let delays_s = (-10..40).map(|step| f64::from(step) * 0.0005);
    (
        fraction(0.0),
        delays_s.map(|delay_s| (fraction(delay_s), delay_s)).fold((0.0, 0.0), |a, b| if b.0 > a.0 { b } else { a }).1,
    )
}

#[test]
fn the_harmonics_are_locked_to_a_sweep_where_bergens_lag() {
    for mode in &MODES[1..] {
        let (fraction, delay_s) = chirp_lock(&format!("{SOLO} {mode}"));
        assert!(fraction > 0.85 && delay_s.abs() <= 0.001, "{mode}: {fraction} {delay_s}");
    }
    let (fraction, delay_s) = chirp_lock(&format!("{SOLO} mode=live"));
    assert!(fraction > 0.7 && delay_s.abs() <= 0.0015, "{fraction} {delay_s}");
    let (fraction, delay_s) =
        chirp_lock(&format!("{SOLO} generator=integrate-dump floor=37.5 tone_hp=150 tone_lp1=400 tone_lp2=400"));
    assert!(fraction < 0.7 && delay_s > 0.001, "{fraction} {delay_s}");
}
