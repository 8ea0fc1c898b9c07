//! The limited biquad. Its two limiters' own curves are tested beside their code.

use std::f64::consts::TAU;

use fundament_dsp::params::ParamId;
use fundament_effects::{BiquadType, Coefficients, Engine, Id};

use super::*;
use crate::signal::*;

const WILDEST: &str = "biquad_a0=0.0001 biquad_a1=2 biquad_a2=2 biquad_b0=2 biquad_b1=2 biquad_b2=2";

#[test]
fn under_minus_three_dbfs_it_is_bristow_johnsons_filter() {
    let input = noise(0.2);
    for (hz, q) in [(60.0, 5.0), (1000.0, 0.75), (20_000.0, 0.2)] {
        let (sin, c) = (TAU * hz / RATE).sin_cos();
        let s = sin / (2.0 * q);
        let (low, high) = ((1.0 - c) / 2.0, (1.0 + c) / 2.0);
        for (kind, b) in [("lp", [low, 2.0 * low, low]), ("hp", [high, -2.0 * high, high]), ("bp", [s, 0.0, -s])] {
            let (mut x, mut y) = ([0.0; 3], [0.0; 2]);
            let filter = |sample: &f32| {
                x = [f64::from(*sample), x[0], x[1]];
                y = [(b[0] * x[0] + b[1] * x[1] + b[2] * x[2] + 2.0 * c * y[0] - (1.0 - s) * y[1]) / (1.0 + s), y[0]];
                y[0] as f32
            };
            let expected: Vec<f32> = input.iter().map(filter).collect();
            let output = render(&format!("effect=biquad biquad_type={kind} biquad_freq={hz} biquad_q={q}"), &input);
            assert_near(worst_difference(&output, &expected), 0.0, 1e-5, (kind, hz));
        }
    }
}

#[test]
fn the_default_coefficients_pass_the_input_through() {
    assert_eq!(render("effect=biquad biquad_type=custom", &noise(0.1)), noise(0.1));
}

#[test]
fn the_input_gain_drives_the_loop_limiter_along_its_curve() {
    for (in_db, out_db) in [(-3.0, -3.0), (0.0, -0.75), (3.0, 0.0), (12.0, 0.0)] {
        let output = render(&format!("effect=biquad biquad_type=custom biquad_in={in_db}"), &signal(1.5, |_| 1.0));
        assert_near(db(peak(&output[at(1.4)..])), out_db, 1e-3, in_db);
    }
}

#[test]
fn a_resonant_low_pass_settles_where_the_published_design_does() {
    let text = "effect=biquad biquad_freq=60 biquad_q=5";
    let output = render(text, &sine(60.0, 0.5, 4.0));
    // The loop is chaotic: peaks scatter by a tenth of a decibel about the figure.
    let peaks_db = output[at(0.5)..].chunks(at(0.5)).map(|part| db(peak(part)));
    assert_near(peaks_db.sum::<f64>() / 7.0, -2.65, 0.05, "settled");
    assert_near(db(peak(&output)), -2.09, 0.01, "onset");
    let linear = Coefficients::of(&settings(text), RATE).response(60.0, RATE).norm();
    assert_near(db(0.5 * linear), 7.96, 0.01, "without the limiter");
}

#[test]
fn no_filter_passes_plus_three_dbfs() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut random = || {
        let values = Coefficients::IDS.map(|id| format!("{}={} ", id.param().id, id.param().denormalize(rng.f32())));
        values.concat()
    };
    for filter in [WILDEST.to_owned()].into_iter().chain((0..12).map(|_| random())) {
        for rate in [48_000.0, 192_000.0] {
            let output =
                render_at(rate, &format!("effect=biquad biquad_type=custom biquad_in=24 {filter}"), &noise(0.5));
            assert!(peak(&output) <= 1.413, "{filter} at {rate} Hz reached {}", peak(&output));
        }
    }
}

#[test]
fn an_unstable_filter_sustains_itself_and_recovers_once_it_is_stable() {
    let mut engine = engine("effect=biquad biquad_type=custom biquad_a1=-1.9 biquad_a2=1.01");
    assert!(peak(&play(&mut engine, &impulse(0.1, 0.5))[0][at(0.4)..]) > 0.5);
    engine.set(&settings("effect=biquad"));
    let [output, _] = play(&mut engine, &sine(60.0, 0.25, 2.0));
    assert_near(db(amplitude(&output[at(1.5)..], 60.0) / 0.25), 0.0, 0.01, "level");
}

#[test]
fn stability_is_judged_as_the_poles_have_it() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..1000 {
        let [a1, a2, b0, b1, b2] = [(); 5].map(|()| 4.0 * rng.f64() - 2.0);
        let filter = Coefficients { a: [2.0 * rng.f64() + 1e-4, a1, a2], b: [b0, b1, b2] };
        assert_eq!(filter.is_stable(), filter.poles().iter().all(|pole| pole.norm() < 1.0), "{filter:?}");
        for zero in filter.zeros() {
            assert_near(((b0 * zero + b1) * zero + b2).norm(), 0.0, 1e-6, filter);
        }
    }
}

#[test]
fn a_copy_into_the_coefficients_keeps_even_a_bass_filter() {
    for kind in ["lp", "hp", "bp"] {
        let designed = settings(&format!("biquad_type={kind} biquad_freq=100 biquad_q=2"));
        let filter = Coefficients::of(&designed, RATE);
        let custom = filter.copied_into(&designed);
        assert_eq!(custom.choice::<BiquadType>(Id::BiquadType), BiquadType::Custom);
        for hz in [50.0, 100.0, 400.0] {
            let change = Coefficients::of(&custom, RATE).response(hz, RATE) / filter.response(hz, RATE);
            assert_near(db(change.norm()), 0.0, 0.3, (kind, hz));
        }
    }
}

#[test]
fn going_over_to_a_copy_is_not_heard() {
    let text = "effect=biquad biquad_freq=300 biquad_q=1";
    let (mut kept, mut changed, input) = (engine(text), engine(text), noise(0.3));
    assert_eq!(play(&mut kept, &input), play(&mut changed, &input));
    changed.set(&Coefficients::of(&settings(text), RATE).copied_into(&settings(text)));
    assert_near(worst_difference(&play(&mut kept, &input)[0], &play(&mut changed, &input)[0]), 0.0, 1e-4, "change");
}

#[test]
fn the_light_shows_for_a_tenth_of_a_second_after_limiting() {
    let lit_after = |engine: &mut Engine, mut samples: Vec<f32>| {
        let mut lit = false;
        engine.process_watched(&mut [&mut samples], &mut |taps| lit = taps.motion.limiting);
        lit
    };
    let mut engine = engine("effect=biquad biquad_type=custom");
    assert!(!lit_after(&mut engine, sine(60.0, 0.7, 0.1)));
    assert!(lit_after(&mut engine, impulse(2.0, 0.099)));
    assert!(!lit_after(&mut engine, vec![0.0; at(0.002)]));
}
