//! What starts a duck: kicks alone, MIDI notes, and the song's grid.

use fundament_dsp::preset::HasPresets;
use fundament_dsp::{Bar, Id, Layout, Timeline};

use super::duck::{gains, kicks, lowest_db};
use super::*;
use crate::recordings::{KICKS, RECORDED_RATE, SNARES_AND_HATS, mono};
use crate::signal::*;
use crate::subject::settings;

const PUMP: &str = "harmonics=off duck_target=all duck=12 duck_release=20";

/// The gain at each frame of the input. `cue` is called ahead of each block, with the block's first frame.
fn cued_gains(text: &str, seconds: f64, block_frames: usize, mut cue: impl FnMut(&mut Engine, usize)) -> Vec<f32> {
    let mut engine = Engine::with(RATE, Layout::Mono, &format!("{PUMP} {text}"));
    let mut samples = vec![1.0; at(seconds) + engine.latency_frames()];
    for (index, block) in samples.chunks_mut(block_frames).enumerate() {
        cue(&mut engine, index * block_frames);
        engine.process(&mut [block], &[]);
    }
    samples.split_off(engine.latency_frames())
}

/// When each duck has gone 99 % of the way, which the attack takes 8.4 ms for.
fn landings_s(gains: &[f32]) -> Vec<f64> {
    let is_down = |frame: usize| db(gains[frame].into()) < -0.99 * 12.0;
    (1..gains.len()).filter(|frame| is_down(*frame) && !is_down(frame - 1)).map(|frame| frame as f64 / RATE).collect()
}

#[track_caller]
fn assert_land_at(gains: &[f32], expected_s: &[f64], what: &str) {
    let landings_s = landings_s(gains);
    assert_eq!(landings_s.len(), expected_s.len(), "{what}: {landings_s:?}");
    landings_s.iter().zip(expected_s).for_each(|(actual, expected)| assert_near(*actual, *expected, 0.001, what));
}

#[test]
fn kick_ignores_hats_snares_and_clicks_that_are_as_loud() {
    let white = noise(1.0);
    let burst = |time: f64, decay_s: f64| {
        if time < 0.0 { 0.0 } else { 4.0 * f64::from(white[at(time)]) * (-time / decay_s).exp() }
    };
    let tone =
        |time: f64, hz: f64, decay_s: f64| if time < 0.0 { 0.0 } else { sin(hz, time) * (-time / decay_s).exp() };
    let others = |time: f64| {
        let snare = 0.7 * tone(time - 0.45, 185.0, 0.05) + 0.5 * burst(time - 0.45, 0.06);
        burst(time - 0.3, 0.02) + snare + tone(time - 0.7, 1000.0, 0.005) + f64::from(at(time) == at(0.85))
    };
    let drums = signal(3.0, |time| others(time % 1.0) + if time > 1.0 { kick(time % 1.0 - 0.1) } else { 0.0 });
    assert_eq!(landings_s(&gains(PUMP, &drums)).len(), 3 * 4 + 2);
    for mode in ["mode=studio", "mode=poly"] {
        assert_land_at(&gains(&format!("{mode} {PUMP} duck_trigger=kick"), &drums), &[1.1, 2.1], mode);
    }
    let live_s = landings_s(&gains(&format!("mode=live {PUMP} duck_trigger=kick"), &drums));
    assert!(live_s.len() == 2 && live_s.iter().all(|time_s| (0.1..0.125).contains(&(time_s % 1.0))), "{live_s:?}");
}

#[test]
fn kick_takes_each_of_a_fast_roll_at_any_level() {
    for level in [0.01, 1.0] {
        let roll = signal(1.0, |time| if (0.1..0.6).contains(&time) { level * kick((time - 0.1) % 0.1) } else { 0.0 });
        assert_eq!(landings_s(&gains(&format!("{PUMP} duck_trigger=kick"), &roll)).len(), 5);
    }
}

/// How often these settings duck for recordings that are played 0.6 s apart, each at its own gain.
fn count_ducks(mut values: fundament_dsp::Settings, hits: &[(Vec<f32>, f32)]) -> usize {
    let played = |(samples, gain): &(Vec<f32>, f32)| -> Vec<f32> {
        let frames = (0.6 * RECORDED_RATE) as usize;
        let sample = |frame: usize| samples.get(frame).unwrap_or(&0.0) * ((frames - frame) as f32 / 4000.0).min(1.0);
        (0..frames).map(|frame| gain * sample(frame)).collect()
    };
    let (sidechain, mut count): (Vec<f32>, _) = (hits.iter().flat_map(played).collect(), 0);
    values.set(Id::Harmonics, -60.0);
    let mut engine = Engine::start(RECORDED_RATE, Layout::Mono, &values);
    engine.process_watched(&mut [&mut vec![0.0; sidechain.len()]], &[&sidechain], &mut |taps| {
        count += usize::from(taps.duck_hit_frame.is_some());
    });
    count
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn kick_fires_once_for_each_recorded_kick_and_for_no_snare_snap_or_hat() {
    let by_kicks = settings("duck=6 duck_trigger=kick");
    for (names, expected) in [(&KICKS[..], 1), (&SNARES_AND_HATS, 0)] {
        names.iter().for_each(|name| assert_eq!(count_ducks(by_kicks, &[(mono(name), 1.0)]), expected, "{name}"));
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn bass_under_a_kick_ducks_for_soft_kicks_and_not_for_a_kick_microphones_bleed() {
    let preset = Id::FACTORY.iter().find(|preset| preset.name == "bass-under-kick").unwrap();
    let [kick, snare, tom] = ["drum_bass_hard", "drum_snare_hard", "drum_tom_lo_hard"].map(mono);
    let hits = [(kick.clone(), 1.0), (snare, 0.4), (kick.clone(), 0.3), (tom, 0.13), (kick, 0.8)];
    assert_eq!(count_ducks(preset.load().unwrap().values, &hits), 3);
}

#[test]
fn a_note_ducks_on_its_frame_and_only_with_the_midi_trigger() {
    let play = |engine: &mut Engine, frame: usize| {
        if [at(0.2), at(0.26), at(0.5)].contains(&frame) {
            engine.note_on(36, 1.0);
        }
    };
    for (mode, late_s) in MODES.into_iter().zip([0.008, 0.0, 0.0]) {
        let gains = cued_gains(&format!("{mode} duck_trigger=midi"), 0.7, 480, play);
        assert_land_at(&gains, &[0.2, 0.26, 0.5].map(|time_s| time_s + late_s), mode);
        assert_eq!(lowest_db(&cued_gains(mode, 0.7, 480, play)), 0.0);
    }
}

#[test]
fn the_grid_is_on_time_in_every_mode_and_at_any_block_size() {
    let rates = [("1/1", 4.0), ("1/2", 2.0), ("1/4", 1.0), ("1/8", 0.5), ("1/16", 0.25)];
    for (mode, (rate, beats)) in MODES.into_iter().flat_map(|mode| rates.map(|rate| (mode, rate))) {
        let [whole, other] = [4096, 37].map(|block_frames| {
            cued_gains(&format!("{mode} duck_trigger=tempo duck_rate={rate}"), 2.0, block_frames, |engine, frame| {
                engine.set_timeline(Timeline::new(133.0, Some(-0.1 + frame as f64 / RATE * 133.0 / 60.0)));
            })
        });
        let lines_s =
            (0..).map(|line| (0.1 + f64::from(line) * beats) * 60.0 / 133.0).take_while(|time_s| *time_s < 2.0);
        assert_land_at(&whole, &lines_s.collect::<Vec<_>>(), mode);
        assert!(whole == other, "{mode} {rate}");
    }
}

#[test]
fn the_grid_stays_in_step_through_a_loop_a_jump_a_ramp_and_a_stop() {
    let song = |time_s: f64| match time_s {
        ..1.3 => (120.0, Some((0.4 + 2.0 * time_s) % 2.0)),
        1.3..1.7 => (120.0, Some(17.0 + 2.0 * (time_s - 1.3))),
        1.7..2.0 => (120.0, Some(8.6 + 2.0 * (time_s - 1.7))),
        2.0..3.0 => (120.0 * (time_s - 1.0), Some(8.2 + (time_s - 1.0).powi(2))),
        _ => (120.0, None),
    };
    let expected_s = [0.3, 0.8, 1.3, 1.9, 1.0 + 1.8f64.sqrt(), 1.0 + 2.8f64.sqrt(), 1.0 + 3.8f64.sqrt()];
    for mode in MODES {
        let gains = cued_gains(&format!("{mode} duck_trigger=tempo"), 4.0, 480, |engine, frame| {
            let (tempo_bpm, position_beats) = song(frame as f64 / RATE);
            engine.set_timeline(Timeline::new(tempo_bpm, position_beats));
        });
        assert_land_at(&gains, &expected_s, mode);
    }
}

/// The gains in a song at 120 BPM that starts at `start_beats`, and goes round `loop_beats` if there is one. As some
/// hosts do, this one cuts no block at a bar line or at the loop's end.
fn gains_in_metres(
    text: &str,
    seconds: f64,
    block_frames: usize,
    start_beats: f64,
    loop_beats: Option<[f64; 2]>,
) -> Vec<f32> {
    // One bar each of 4/4, 7/8, 4/4 and 5/16, and then 3/4.
    let bars = [(0.0, 4.0), (4.0, 3.5), (7.5, 4.0), (11.5, 1.25), (12.75, 3.0)];
    cued_gains(&format!("duck_trigger=tempo {text}"), seconds, block_frames, |engine, frame| {
        let beats = start_beats + 2.0 * frame as f64 / RATE;
        let beats = loop_beats
            .filter(|[_, end]| beats >= *end)
            .map_or(beats, |[start, end]| start + (beats - end) % (end - start));
        let (start_beats, length_beats) = bars.into_iter().rfind(|(start, _)| *start <= beats).unwrap();
        let bar = Bar { number: 0.0, start_beats, length_beats }.at(beats);
        engine.set_timeline(Timeline { bar, loop_beats, ..Timeline::new(120.0, Some(beats)) });
    })
}

#[test]
fn the_grid_starts_anew_in_each_bar_of_any_metre() {
    let quarters = [3.0, 4.0, 5.0, 6.0, 7.0, 7.5, 8.5, 9.5, 10.5, 11.5, 12.5, 12.75, 13.75, 14.75, 15.75];
    let rates: [(&str, &[f64]); 3] = [
        ("1/4", &quarters),
        ("1/2", &[4.0, 6.0, 7.5, 9.5, 11.5, 12.75, 14.75, 15.75]),
        ("1/1", &[4.0, 7.5, 11.5, 12.75, 15.75]),
    ];
    for (mode, (rate, lines)) in MODES.into_iter().flat_map(|mode| rates.map(|rate| (mode, rate))) {
        let text = format!("{mode} duck_rate={rate}");
        let [whole, other] = [4096, 37].map(|block_frames| gains_in_metres(&text, 6.8, block_frames, 2.5, None));
        assert_land_at(&whole, &lines.iter().map(|beats| (beats - 2.5) / 2.0).collect::<Vec<_>>(), &text);
        assert!(whole == other, "{text}");
    }
}

#[test]
fn a_loop_ducks_for_each_beat_in_it_and_for_none_beyond_its_end() {
    let loops: [(f64, [f64; 2], &[f64]); 4] = [
        // It ends on a beat and starts between two, and then the other way round.
        (0.5, [0.5, 2.0], &[0.25, 1.0, 1.75, 2.5, 3.25, 4.0]),
        (0.5, [0.0, 1.5], &[0.25, 0.5, 1.0, 1.25, 1.75, 2.0, 2.5, 2.75, 3.25, 3.5, 4.0]),
        // The host has rounded its end up by a tick.
        (0.5, [0.5, 2.0 + 1.0 / 1920.0], &[0.25, 1.0, 1.75, 2.501, 3.251, 4.001]),
        // It starts in one metre and ends in another.
        (2.5, [2.0, 7.5], &[0.25, 0.75, 1.25, 1.75, 2.25, 2.5, 3.0, 3.5, 4.0]),
    ];
    for (mode, (start_beats, loop_beats, expected_s)) in MODES.into_iter().flat_map(|mode| loops.map(|it| (mode, it))) {
        for block_frames in [4096, 480, 37] {
            let gains = gains_in_metres(mode, 4.2, block_frames, start_beats, Some(loop_beats));
            let what = format!("{mode} {loop_beats:?} {block_frames}");
            assert_land_at(&gains, expected_s, &what);
            let is_ducked =
                |frame: usize| expected_s.iter().any(|hit_s| (-0.01..0.1).contains(&(frame as f64 / RATE - hit_s)));
            assert!(gains.iter().enumerate().all(|(frame, gain)| *gain > 0.99 || is_ducked(frame)), "{what}");
        }
    }
}

#[test]
fn a_senseless_bar_or_loop_is_ignored() {
    let gains = |timeline: Timeline| {
        cued_gains("duck_trigger=tempo", 1.0, 4096, |engine, frame| {
            engine.set_timeline(timeline.after(frame as f64 / RATE))
        })
    };
    let plain = Timeline::new(120.0, Some(0.5));
    for bad in [f64::NAN, f64::INFINITY, 1e300, 0.0, 1e-9, -4.0] {
        let bar = Bar { length_beats: bad, ..Bar::default() };
        assert_land_at(
            &gains(Timeline { bar, loop_beats: Some([0.0, bad]), ..plain }),
            &[0.25, 0.75],
            &bad.to_string(),
        );
    }
}

#[test]
fn a_jump_into_a_duck_joins_it_where_it_would_have_been() {
    let [played_through, jumped_into] = [0.0, 0.6].map(|start_s| {
        cued_gains("duck_trigger=tempo duck_release=500", 1.0, 480, |engine, frame| {
            engine.set_timeline(Timeline::new(120.0, (frame >= at(start_s)).then_some(2.0 * frame as f64 / RATE)));
        })
    });
    assert!(lowest_db(&jumped_into[at(0.61)..at(0.9)]) < -6.0);
    assert!(worst_difference(&played_through[at(0.61)..], &jumped_into[at(0.61)..]) < 1e-3);
}

#[test]
fn raising_the_duck_makes_no_false_hit_and_misses_no_true_one() {
    let raised = |text: &str, sidechain: &[f32], was_connected: bool| {
        let mut engine = Engine::with(RATE, Layout::Mono, &format!("{PUMP} {text} duck=0"));
        let mut samples = vec![1.0; sidechain.len()];
        let (before, after) = samples.split_at_mut(at(0.75));
        engine.process(&mut [before], &[sidechain][..usize::from(was_connected)]);
        engine.set(&settings(&format!("{PUMP} {text}")));
        engine.process(&mut [after], &[&sidechain[at(0.75)..]]);
        lowest_db(&samples[at(0.7)..])
    };
    for (mode, trigger) in MODES.into_iter().flat_map(|mode| ["sidechain", "kick"].map(|trigger| (mode, trigger))) {
        let text = format!("{mode} duck_trigger={trigger}");
        for (steady, was_connected) in [sine(50.0, 0.5, 1.2), noise(1.2)].iter().flat_map(|x| [(x, true), (x, false)]) {
            assert!(raised(&text, steady, was_connected) > -0.01, "{text} {was_connected}");
        }
        assert!(raised(&text, &kicks(0.5, 1.2), true) < -8.0, "{text}");
    }
}

#[test]
fn choosing_the_kick_trigger_in_mid_sound_makes_no_false_hit() {
    let lowest_after_change_db = |mode: &str, sidechain: &[f32]| {
        let mut engine = Engine::with(RATE, Layout::Mono, &format!("{PUMP} {mode}"));
        let mut samples = vec![1.0; sidechain.len()];
        let (before, after) = samples.split_at_mut(at(0.65));
        engine.process(&mut [before], &[sidechain]);
        engine.set(&settings(&format!("{PUMP} {mode} duck_trigger=kick")));
        engine.process(&mut [after], &[&sidechain[at(0.65)..]]);
        lowest_db(after)
    };
    for mode in MODES {
        assert!(lowest_after_change_db(mode, &sine(50.0, 0.5, 1.2)) > -0.01, "{mode}");
        assert!(lowest_after_change_db(mode, &kicks(0.5, 1.2)) < -11.0, "{mode}");
    }
}
