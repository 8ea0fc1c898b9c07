//! The engine stops working in digital silence, which must not be heard.

use fundament_dsp::Layout;

use super::*;
use crate::signal::*;
use crate::subject::settings;

const CHAIN: &str = "sub=-6 sub_release=20 bass=-3 duck=9 leveller=4 peak_budget=0.5 match=on limiter=on";
/// The longest tail here is 0.7 s, and the engine sleeps after two tails and a second.
const SECOND_NOTE_S: f64 = 4.0;
/// Far below hearing, and enough to keep the engine awake.
const WAKING_NOISE: f64 = 1e-20;

fn two_notes(floor: f64) -> Vec<f32> {
    let note = |age_s: f64| if (0.0..0.5).contains(&age_s) { sin(60.0, age_s) + 0.3 * sin(120.0, age_s) } else { 0.0 };
    signal(SECOND_NOTE_S + 0.5, |time| 0.5 * note(time) + 0.1 * note(time - SECOND_NOTE_S) + floor)
}

fn kick_ahead_of_the_second_note() -> Vec<f32> {
    signal(SECOND_NOTE_S + 0.5, |time| kick(time - SECOND_NOTE_S + 0.02))
}

#[test]
fn a_note_after_a_sleep_is_as_loud_and_as_ducked_as_if_the_engine_had_stayed_awake() {
    for mode in MODES {
        let [slept, awake] = [0.0, WAKING_NOISE].map(|floor| {
            let text = format!("{mode} {CHAIN}");
            Engine::render_with(RATE, &text, &two_notes(floor), &kick_ahead_of_the_second_note())
        });
        let pause = at(SECOND_NOTE_S - 0.5)..at(SECOND_NOTE_S - 0.2);
        assert!(peak(&slept[pause.clone()]) == 0.0 && peak(&awake[pause]) < 1e-9, "{mode}");
        for start_s in [0.0, 0.1, 0.2, 0.3].map(|age_s| SECOND_NOTE_S + age_s) {
            let [slept, awake] = [&slept, &awake].map(|output| &output[at(start_s)..at(start_s + 0.1)]);
            assert_near(db(rms(slept) / rms(awake)), 0.0, 0.3, (mode, start_s));
        }
    }
}

#[test]
fn it_sleeps_and_wakes_on_the_same_frame_at_any_block_size() {
    let (input, sidechain) = (two_notes(0.0), kick_ahead_of_the_second_note());
    for mode in MODES {
        let [small, odd, whole] = [7, 1000, input.len()].map(|block_frames| {
            let mut engine = Engine::with(RATE, Layout::Stereo, &format!("{mode} {CHAIN}"));
            engine.play([&input, &vec![0.0; input.len()]], &sidechain, block_frames)
        });
        assert!(small == whole && odd == whole, "{mode}");
    }
}

#[test]
fn settings_that_come_during_a_sleep_are_in_force_when_it_ends() {
    let (mut engine, silence) = (Engine::with(RATE, Layout::Stereo, "harmonics=off"), vec![0.0; at(3.0)]);
    engine.play([&silence; 2], &[], 512);
    engine.set(&settings("harmonics=off mode=live output=-6"));
    engine.play([&silence; 2], &[], 512);
    assert_eq!(engine.latency_frames(), 0);
    let [output, _] = engine.play([&[1.0]; 2], &[], 512);
    assert_near(db(output[0].into()), -6.0, 1e-3, "the first frame");
}
