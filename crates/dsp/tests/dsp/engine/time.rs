//! A change of settings belongs to the frame of the music at which it arrives.

use fundament_dsp::Layout;
use fundament_dsp::params::ParamId;
use fundament_effects as fx;

use super::*;
use crate::signal::*;
use crate::subject::settings;

const MOVE_S: f64 = 0.4;

/// How long after a move the music first differs by `least`.
fn delay_s<S: Subject>(
    before: &str,
    change: impl Fn(&mut fundament_dsp::params::Values<S::Id>),
    least: f32,
) -> Option<f64> {
    let bass = signal(0.65, |time| 0.25 * sin(60.0, time) + 0.1 * sin(180.0, time) + 0.05 * sin(700.0, time));
    let (right, sidechain) = (sine(60.0, 0.1, 0.65), signal(0.65, |time| kick(time - MOVE_S + 0.01)));
    let [still, moved] = [false, true].map(|moves| {
        let (mut engine, mut after) = (S::with(RATE, Layout::Stereo, before), settings(before));
        let [first, _] = engine.play([&bass[..at(MOVE_S)], &right[..at(MOVE_S)]], &sidechain, 512);
        if moves {
            change(&mut after);
        }
        engine.apply(&after);
        let [rest, _] = engine.play([&bass[at(MOVE_S)..], &right[at(MOVE_S)..]], &sidechain[at(MOVE_S)..], 512);
        [first, rest].concat().split_off(engine.latency())
    });
    still.iter().zip(&moved).position(|(a, b)| (a - b).abs() > least).map(|frame| frame as f64 / RATE - MOVE_S)
}

#[test]
fn no_control_acts_ahead_of_its_frame() {
    use fundament_dsp::Id;
    // The generators hear `source` ahead, as they hear the music itself.
    let timed = Id::ALL.iter().filter(|id| ![Id::Mode, Id::Source].contains(id));
    for (mode, &id) in ["mode=studio", "mode=poly"].into_iter().flat_map(|mode| timed.clone().map(move |id| (mode, id)))
    {
        let before = format!("{mode} sub=-6 duck=6 res=on tone_bell=3");
        let far_end = id.param().denormalize((id.param().normalize(settings(&before)[id]) < 0.5).into());
        let delay_s = delay_s::<Engine>(&before, |values| values.set(id, far_end), 0.0);
        assert!(delay_s.is_none_or(|delay_s| delay_s > -1e-9), "{id:?} in {mode}: {delay_s:?}");
    }
}

#[test]
fn a_move_is_heard_at_once_even_where_it_starts_a_stage() {
    let moves = [
        ("", "output=-12"),
        ("", "bypass=on"),
        ("", "listen=added"),
        ("", "dry=-12"),
        ("", "amount=0"),
        ("", "duck=12"),
        ("", "sub=0"),
        ("", "phase=90"),
        ("", "leveller=6"),
        ("harmonics=off", "harmonics=0"),
    ];
    for (mode, (before, after)) in
        ["mode=studio", "mode=poly"].into_iter().flat_map(|mode| moves.map(|pair| (mode, pair)))
    {
        let (id, text) = after.split_once('=').unwrap();
        let delay_s = delay_s::<Engine>(&format!("{mode} {before}"), |values| _ = values.set_text(id, text), 1e-3);
        assert!(delay_s.is_some_and(|delay_s| (0.0..0.022).contains(&delay_s)), "{after} in {mode}: {delay_s:?}");
    }
}

#[test]
fn an_effect_with_latency_takes_a_move_on_its_frame() {
    let moves =
        [("pitch", "output", "-12"), ("pitch", "mix", "0"), ("pitch", "pitch_shift", "7"), ("robot", "bypass", "on")];
    for (effect, id, text) in moves {
        let before = format!("effect={effect} pitch_shift=-5");
        let delay_s = delay_s::<fx::Engine>(&before, |values| _ = values.set_text(id, text), 1e-6);
        let most_s = if id == "pitch_shift" { 0.04 } else { 0.001 };
        assert!(delay_s.is_some_and(|delay_s| (0.0..most_s).contains(&delay_s)), "{id}: {delay_s:?}");
    }
}

#[test]
fn a_new_value_at_every_frame_arrives_in_time_and_ends_on_the_last() {
    let text = "mode=poly harmonics=off";
    let (mut engine, mut samples) = (Engine::with(RATE, Layout::Mono, text), vec![1.0; at(1.0)]);
    for (frame, sample) in samples.chunks_mut(1).enumerate() {
        let level_db = -24.0 * (frame as f32 / at(0.5) as f32).min(1.0);
        engine.set(&settings(text).with(fundament_dsp::Id::Output, level_db));
        engine.process(&mut [sample], &[]);
    }
    // The smoother lags a ramp by the sum of its time constants, 14 ms.
    assert_near(db(samples[engine.latency_frames() + at(0.25 + 0.014)].into()), -12.0, 0.05, "half way");
    assert_near(db(samples[at(0.99)].into()), -24.0, 1e-3, "at the end");
}
