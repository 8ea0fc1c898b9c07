//! `peak_budget`.

use fastrand::Rng;
use fundament_dsp::params::ParamId;
use fundament_dsp::response::speaker;
use fundament_dsp::{Id, Layout, Settings};

use super::*;
use crate::signal::*;

const LOUD: &str = "cutoff=150 harmonics=0";
const ROUNDING_DB: f64 = 1e-3;

/// Sounds whose peak the harmonics raise: clipped kicks, a saw and a square.
fn sounds() -> [Vec<f32>; 3] {
    let series = |step: usize, time: f64| -> f64 {
        (1..30u8).step_by(step).map(f64::from).map(|order| 0.2 / order * sin(55.0 * order, time)).sum()
    };
    [
        signal(1.0, |time| (2.0 * kick(time % 0.4)).clamp(-0.4, 0.4)),
        signal(1.0, |time| series(1, time)),
        signal(1.0, |time| series(2, time)),
    ]
}

#[test]
fn the_peak_stays_within_the_budget() {
    for (mode, input) in MODES.into_iter().flat_map(|mode| sounds().map(|input| (mode, input))) {
        for (more, budget_db) in [("", 0.0), ("", 0.5), ("sub=0 sub_unison=0", 0.5), ("harmonics=12", 3.0)] {
            let text = format!("{LOUD} {mode} {more}");
            let rise_db =
                |budget: &str| db(peak(&render(&format!("{text} peak_budget={budget}"), &input)) / peak(&input));
            assert!(rise_db("off") > budget_db + 0.5, "{text}");
            assert!(rise_db(&budget_db.to_string()) < budget_db + ROUNDING_DB, "{text}");
        }
    }
}

#[test]
fn it_holds_under_whatever_reshapes_the_original() {
    let [_, saw, square] = sounds();
    let (late_square, kicks) = ([&[0.0; 150], &square[150..]].concat(), signal(1.0, |time| kick(time % 0.3)));
    let cases = [
        ("bass=-6", [&square, &square]),
        ("bass=off", [&square, &square]),
        ("phase=90", [&saw, &saw]),
        ("mono_below=150", [&square, &late_square]),
        ("duck=12", [&square, &square]),
        ("leveller=12 reference=-48", [&square, &square]),
    ];
    for (mode, (text, input)) in MODES.into_iter().flat_map(|mode| cases.map(|case| (mode, case))) {
        let rise_db = |budget: &str| {
            let text = format!("{mode} harmonics=off {text} peak_budget={budget}");
            let output = Engine::with(RATE, Layout::Stereo, &text).play(input.map(Vec::as_slice), &kicks, 512);
            db(peak(&output.concat()) / peak(input[0]))
        };
        assert!(rise_db("off") > 0.6, "{mode} {text}");
        // It is met, so no more is taken than has to be.
        assert!((-0.3..0.2 + ROUNDING_DB).contains(&rise_db("0.2")), "{mode} {text}: {}", rise_db("0.2"));
    }
}

#[test]
fn a_deliberate_boost_comes_on_top() {
    let input = sine(40.0, 0.05, STEADY_S);
    for (mode, boost) in MODES.into_iter().flat_map(|mode| ["bass", "dry", "output", "leveller"].map(|id| (mode, id))) {
        let text = format!("{mode} cutoff=200 reference=-12 {boost}=6");
        let level_db = |more: &str| db(peak(&steady(&format!("{text} {more}"), &input)) / peak(&input));
        let boost_db = level_db("harmonics=off");
        assert_near(boost_db, 6.0, 0.5, &text);
        assert_near(level_db("harmonics=off peak_budget=0"), boost_db, 0.15, &text);
        assert!(level_db("harmonics=12 peak_budget=1") < 7.0 + ROUNDING_DB, "{text}");
    }
}

/// Notes, clipped hits, noise and rests in a row, at any level.
fn random_sound(rng: &mut Rng, rate: f64, frames: usize) -> Vec<f32> {
    let mut samples = Vec::new();
    while samples.len() < frames {
        let (kind, hz, level) = (rng.u8(..7), 20.0 * 20f64.powf(rng.f64()), 10f64.powf(-2.0 * rng.f64().powi(2)));
        samples.extend(signal_at(rate, 0.02 + 0.5 * rng.f64(), |time| {
            level
                * match kind {
                    0 => 0.0,
                    1 => 2.0 * rng.f64() - 1.0,
                    2 => 2.0 * (hz * time).fract() - 1.0,
                    3 => (4.0 * sin(hz, time)).clamp(-1.0, 1.0),
                    4 => (3.0 * kick(time)).clamp(-1.0, 1.0),
                    5 => (sin(hz, time) + sin(1.03 * hz, time)) / 2.0,
                    _ => sin(hz, time),
                }
        }));
    }
    samples.truncate(frames);
    samples
}

/// Moves some controls at random, but to no deliberate boost, and leaves the mode and the budget.
fn shuffled(rng: &mut Rng, settings: Settings, count: usize) -> Settings {
    let mut moved = settings;
    for id in std::iter::repeat_with(|| Id::ALL[rng.usize(..Id::ALL.len())]).take(count).collect::<Vec<_>>() {
        moved.set(id, id.param().denormalize((1.2 * rng.f32() - 0.1).clamp(0.0, 1.0)));
    }
    let kept = [Id::Mode, Id::PeakBudget, Id::Res, Id::Match, Id::Listen, Id::Bypass, Id::Reference];
    let moved = kept.into_iter().fold(moved, |moved, id| moved.with(id, settings[id]));
    [Id::Bass, Id::Dry, Id::KickPunch, Id::KickClick, Id::Output]
        .into_iter()
        .fold(moved, |moved, id| moved.with(id, moved[id].min(0.0)))
}

#[test]
fn random_signals_and_moving_settings_never_pass_it() {
    for seed in 0..90 {
        let mut rng = Rng::with_seed(seed);
        let (rate, budget_db) =
            ([8000.0, 44_100.0, 48_000.0, 96_000.0][rng.usize(..4)], [0.0, 0.5, 3.0][rng.usize(..3)]);
        let frames = (1.5 * rate) as usize;
        let [left, other, sidechain] = [(); 3].map(|()| random_sound(&mut rng, rate, frames));
        let right = if rng.bool() { other } else { left.clone() };
        // Under so low a reference, the leveller can only cut.
        let text = format!("{} peak_budget={budget_db} reference=-48", MODES[seed as usize % MODES.len()]);
        let mut values = shuffled(&mut rng, crate::subject::settings(&text), Id::ALL.len());
        let mut engine = Engine::start(rate, Layout::Stereo, &values);
        let (mut start, mut input_peak) = (0, 0.0f64);
        while start < frames {
            let span = start..frames.min(start + rng.usize(1..frames / 4));
            let input = [&left[span.clone()], &right[span.clone()]];
            let output = engine.play(input, &sidechain[span.clone()], rng.usize(1..2000));
            for frame in 0..span.len() {
                input_peak = input_peak.max(peak(&input.map(|channel| channel[frame])));
                let level = peak(&output.each_ref().map(|channel| channel[frame]));
                let ceiling = input_peak * 10f64.powf((budget_db + ROUNDING_DB) / 20.0);
                assert!(level <= ceiling, "seed {seed}, frame {}: {level} > {ceiling}, {values:?}", start + frame);
            }
            (start, values) = (span.end, shuffled(&mut rng, values, 8));
            engine.set(&values);
        }
    }
}

#[test]
fn it_costs_the_small_speaker_far_less_than_a_plain_gain_would() {
    for input in sounds() {
        let added = |budget: &str| render(&format!("{LOUD} listen=added peak_budget={budget}"), &input);
        let (whole, ceiling) = (added("off"), peak(&input) * 10f64.powf(0.5 / 20.0));
        let room =
            |(input, added): (&f32, &f32)| (ceiling - f64::from(input * added.signum())) / f64::from(added.abs());
        let plain_gain = input.iter().zip(&whole).map(room).fold(1.0, f64::min);
        let [whole, kept] = [whole, added("0.5")].map(|samples| rms(&filtered(speaker(200.0), RATE, &samples)));
        assert!(db(kept / (plain_gain * whole)) > 3.0, "{} {}", db(kept / whole), db(plain_gain));
    }
}

#[test]
fn it_touches_only_what_is_added_and_only_where_it_must() {
    for (mode, input) in MODES.into_iter().flat_map(|mode| sounds().map(|input| (mode, input))) {
        assert_eq!(render(&format!("{mode} peak_budget=12"), &input), render(mode, &input));
        assert_eq!(render(&format!("{mode} harmonics=off peak_budget=0"), &input), input);
    }
    for (mode, input) in MODES[1..].iter().flat_map(|mode| sounds().map(|input| (mode, input))) {
        let [whole, added] =
            ["all", "added"].map(|solo| render(&format!("{LOUD} {mode} peak_budget=0 listen={solo}"), &input));
        assert!(worst_difference(&whole, &sum(&input, &added)) < 1e-6, "{mode}");
    }
}

fn highs(samples: &[f32]) -> Vec<f32> {
    filtered(speaker(5000.0), RATE, &filtered(speaker(5000.0), RATE, samples))
}

#[test]
fn it_makes_no_click_at_the_start_of_a_note_or_a_kick() {
    // After a rest, each is louder than the last, and so smooth that it has no highs of its own.
    let swell = |age: f64, time_s: f64| sin(0.25, (age / time_s).min(1.0)).powi(2);
    let hits = |shape: &dyn Fn(f64) -> f64| {
        signal(1.6, |time| {
            let age = time % 0.4;
            0.15 * (time / 0.4).floor() * swell(age, 0.004) * swell(0.4 - age, 0.05) * shape(age)
        })
    };
    let inputs =
        [hits(&|age| sin(55.0, age)), hits(&|age| kick(age + 0.001)), hits(&|age| (3.0 * sin(49.0, age)).tanh())];
    // Nor have these generators.
    let texts = ["harmonics=-6 generator=multiplier", "harmonics=0 generator=tanh", "harmonics=off bass=-6 phase=90"];
    for (mode, text) in MODES.into_iter().flat_map(|mode| texts.map(|text| (mode, text))) {
        for (input, budget) in inputs.iter().flat_map(|input| [(input, "0"), (input, "1")]) {
            let output = render(&format!("{mode} {text} peak_budget={budget}"), input);
            let burst_db = db(peak(&highs(&output)) / peak(input));
            assert!(burst_db < -48.0, "{mode} {text} at {budget} dB: {burst_db} dB");
        }
    }
}

#[test]
fn it_makes_no_click_and_leaves_the_sub_a_sine() {
    for mode in MODES {
        let output = steady(&format!("{mode} harmonics=6 peak_budget=0.5"), &sine(60.0, 0.5, STEADY_S));
        assert!(db(peak(&highs(&output)[at(0.05)..])) < -70.0, "{mode}");
        let sub = steady(&format!("{mode} harmonics=off sub=0 peak_budget=2 listen=sub"), &sine(80.0, 0.25, STEADY_S));
        assert!(off_lines_db(&sub, |line| (line - 40.0).abs() < 0.1) < -40.0, "{mode}");
    }
}
