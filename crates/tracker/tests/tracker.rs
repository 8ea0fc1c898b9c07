//! What the tracker hears in made-up sounds whose notes are known.

use std::f64::consts::TAU;

use fundament_signal::resample::tick_frames;
use fundament_tracker::{Heard, Tracker};

/// The look-ahead of each mode.
const LEADS_S: [f64; 3] = [0.0, 0.037, 0.107];

/// What is heard at each tick, with the time that it is played at.
fn heard(rate_hz: f64, lead_s: f64, seconds: f64, sound: impl Fn(f64) -> f64) -> Vec<(f64, Heard)> {
    let (step, lead) = (tick_frames(rate_hz as f32), (lead_s * rate_hz) as usize);
    let mut tracker = Tracker::new(rate_hz as f32, step, lead);
    tracker.reset(lead);
    let tick = |start: usize| {
        tracker.hear(&(start..start + step).map(|frame| sound(frame as f64 / rate_hz) as f32).collect::<Vec<_>>());
        ((start + 2 * step) as f64 / rate_hz - lead_s, tracker.ticks()[0].note)
    };
    (0..((seconds + lead_s) * rate_hz) as usize).step_by(step).map(tick).collect()
}

fn between(heard: &[(f64, Heard)], from_s: f64, to_s: f64) -> impl Iterator<Item = &Heard> + Clone {
    heard.iter().filter(move |(time_s, _)| (from_s..to_s).contains(time_s)).map(|(_, heard)| heard)
}

fn fraction<'a>(heard: impl Iterator<Item = &'a Heard> + Clone, counts: impl Fn(&Heard) -> bool) -> f64 {
    heard.clone().filter(|heard| counts(heard)).count() as f64 / heard.count() as f64
}

fn cents(heard: &Heard, hz: f64) -> f64 {
    1200.0 * (f64::from(heard.hz) / hz).log2().abs()
}

/// A string whose second partial is its strongest.
fn string(hz: f64, age_s: f64) -> f64 {
    let partial =
        |(order, level): (f64, f64)| level * (-0.6 * order * age_s).exp() * (TAU * order * hz * age_s + order).sin();
    let partials = [(1.0, 0.12), (2.0, 0.15), (3.0, 0.08), (4.0, 0.04), (5.0, 0.02)];
    (age_s / 0.003).clamp(0.0, 1.0) * partials.map(partial).iter().sum::<f64>()
}

fn kick(age_s: f64) -> f64 {
    0.6 * (-age_s / 0.06).exp() * (TAU * (46.0 * age_s + 2.5 * (1.0 - (-age_s / 0.02).exp()))).sin()
}

/// An A minor chord from A3 up, struck four times a second.
fn guitar(time_s: f64) -> f64 {
    [220.0, 261.6, 329.6].map(|hz| 0.35 * string(hz, time_s % 0.25)).iter().sum()
}

#[test]
fn an_instrument_alone_is_followed_from_b0_to_600_hz() {
    for (lead_s, hz) in LEADS_S.into_iter().flat_map(|lead_s| [30.87, 82.4, 196.0, 329.6, 587.3].map(|hz| (lead_s, hz)))
    {
        let heard = heard(48_000.0, lead_s, 0.6, |time_s| string(hz, time_s));
        assert!(fraction(between(&heard, 0.15, 0.6), |it| it.is_note() && cents(it, hz) < 5.0) > 0.9, "{lead_s} {hz}");
    }
}

#[test]
fn a_note_runs_in_tune_through_kicks_and_under_a_chord() {
    for lead_s in LEADS_S {
        let heard =
            heard(48_000.0, lead_s, 1.2, |time_s| string(61.7, time_s) + kick((time_s + 0.1) % 0.4) + guitar(time_s));
        let in_tune = fraction(between(&heard, 0.2, 1.2), |it| it.is_note() && cents(it, 61.7) < 20.0);
        assert!(in_tune > 0.9, "{lead_s}: {in_tune}");
        assert!(fraction(between(&heard, 0.735, 0.76), |it| it.drums_share > 0.5) == 1.0, "{lead_s}");
        assert!(fraction(between(&heard, 0.6, 0.68), |it| it.drums_share < 0.2) == 1.0, "{lead_s}");
    }
}

#[test]
fn a_short_rest_does_not_hand_the_note_to_the_guitar() {
    for lead_s in LEADS_S {
        let bass = |time_s: f64| string(55.0, time_s % 0.5) * f64::from(!(2.0..2.75).contains(&time_s));
        let heard = heard(48_000.0, lead_s, 2.75, |time_s| bass(time_s) + guitar(time_s));
        assert_eq!(fraction(between(&heard, 2.1, 2.7), |it| it.has_pitch && it.hz > 100.0), 0.0, "{lead_s}");
    }
}

#[test]
fn a_kick_alone_has_a_pitch_and_is_no_note() {
    for lead_s in LEADS_S {
        let heard = heard(48_000.0, lead_s, 0.3, kick);
        assert_eq!(fraction(between(&heard, 0.0, 0.25), Heard::is_note), 0.0, "{lead_s}");
        assert_eq!(fraction(between(&heard, 0.16, 0.2), |it| it.has_pitch && cents(it, 46.0) < 100.0), 1.0, "{lead_s}");
    }
}

#[test]
fn neither_the_level_nor_the_sample_rate_changes_what_is_heard() {
    let song =
        |time_s: f64| string([49.0, 73.4][(time_s / 0.4) as usize % 2], time_s % 0.4) + kick((time_s + 0.2) % 0.4);
    let notes = |rate_hz: f64, gain: f64| {
        let heard = heard(rate_hz, LEADS_S[1], 1.2, |time_s| gain * song(time_s));
        [0.15, 0.3, 0.55, 0.7, 0.95].map(|time_s| *between(&heard, time_s, 2.0).next().unwrap())
    };
    let usual = notes(48_000.0, 1.0);
    for (rate_hz, gain) in [(48_000.0, 0.001), (48_000.0, 30.0), (8000.0, 1.0), (44_100.0, 1.0), (192_000.0, 1.0)] {
        for (heard, usual) in notes(rate_hz, gain).iter().zip(&usual) {
            assert!(heard.is_note() && cents(heard, usual.hz.into()) < 3.0, "{rate_hz} {gain}: {heard:?}");
            let level_db = 10.0 * (f64::from(heard.powers[1] / usual.powers[1]) / gain / gain).log10();
            assert!(level_db.abs() < 0.5, "{rate_hz} {gain}: {level_db}");
        }
    }
}
