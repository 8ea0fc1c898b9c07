//! MIDI notes, the song's grid and the side-chain duck on time in both formats.

use fundament_dsp::{Engine, Id, Layout};
use fundament_tests::{Audio, Note, Setup, Sidechain, Song, Take, bounce, cut};

use crate::signals::{assert_same, bass, kicks};
use crate::subjects::{FUNDAMENT, bundles_of, set_arguments};

#[test]
fn notes_duck_on_their_frames_also_in_a_block_that_automation_cuts_up() {
    const NOTES: [usize; 4] = [3_000, 9_001, 9_001, 14_500];
    let (text, input) = ("duck=12 duck_trigger=midi duck_release=30", bass(0.4, 48_000, 2));
    let mut settings = fundament_dsp::Settings::default().with(Id::Duck, 12.0).with(Id::DuckRelease, 30.0);
    settings.set_text("duck_trigger", "midi").unwrap();
    let (mut engine, mut expected) = (Engine::new(48_000.0, Layout::Stereo, &settings).unwrap(), input.clone());
    for frame in 0..input[0].len() {
        if NOTES.contains(&frame) {
            engine.note_on(36, 1.0);
        }
        engine.process(&mut expected.iter_mut().map(|channel| &mut channel[frame..=frame]).collect::<Vec<_>>(), &[]);
    }
    let notes = NOTES.map(|frame| Note { frame, key: 36, velocity: 0.8 });
    for bundle in bundles_of(&FUNDAMENT) {
        let mut plugin = bundle.open(text);
        // These change nothing.
        let points: Vec<_> = [2_000, 3_000, 3_500]
            .iter()
            .flat_map(|frame| plugin.points(*frame, &FUNDAMENT.settings("output=0")))
            .collect();
        let mut play = |notes| {
            Take { notes, points: &points, ..Take::of(&input) }
                .through(&mut *plugin.activate(Setup::default()).unwrap())
        };
        assert_same(&play(&notes), &expected, bundle);
        assert!(play(&[]) != expected, "{bundle}");
    }
}

#[test]
fn the_grid_ducks_as_in_the_command_and_only_while_the_song_plays() {
    let input = bass(0.7, 48_000, 2);
    for mode in FUNDAMENT.choices("mode") {
        let settings = format!("{mode} duck=12 duck_trigger=tempo duck_rate=1/8");
        let [ducked, plain] = [&["--tempo=137".to_owned()][..], &[]]
            .map(|tempo| FUNDAMENT.render(&[&set_arguments(&settings), tempo].concat(), &input, None, 48_000));
        assert!(ducked != plain, "{settings}");
        for bundle in bundles_of(&FUNDAMENT) {
            for (song, expected) in [(Some(Song::new(137.0, 16.0)), &ducked), (None, &plain)] {
                let output = bounce(&mut *bundle.open(&settings), Setup { song, ..Setup::default() }, Take::of(&input));
                assert_same(&output, expected, format_args!("{bundle}, {settings}, {song:?}"));
            }
        }
    }
}

#[test]
fn the_grid_follows_the_hosts_bars_and_its_loop_also_in_blocks_that_automation_cuts_up() {
    let odd = Song { metres: &[[4, 4], [7, 8], [4, 4]], ..Song::new(120.0, 6.5) };
    let plain = Song::new(120.0, 0.5);
    let songs: [(Song, &[f64]); 4] = [
        (odd, &[0.25, 0.5, 1.0, 1.5, 2.0]),
        (Song { metres: &[[3, 8]], ..plain }, &[0.25, 0.5, 1.0, 1.25, 1.75, 2.0]),
        (Song { loop_beats: Some([0.5, 2.0]), ..plain }, &[0.25, 1.0, 1.75]),
        (Song { loop_beats: Some([0.0, 0.25]), ..plain }, &[0.25, 0.75, 1.25, 1.75]),
    ];
    let input = vec![vec![0.5; 100_800]; 2];
    for (bundle, mode) in
        bundles_of(&FUNDAMENT).into_iter().flat_map(|bundle| ["live", "studio"].map(|mode| (bundle, mode)))
    {
        let mut plugin = bundle
            .open(&format!("mode={mode} harmonics=off duck=12 duck_target=all duck_release=20 duck_trigger=tempo"));
        // These change nothing.
        let points: Vec<_> =
            (0..100).flat_map(|step| plugin.points(1001 * step, &FUNDAMENT.settings("output=0"))).collect();
        for (song, expected_s) in songs {
            let setup = Setup { song: Some(song), ..Setup::default() };
            let output = &bounce(&mut *plugin, setup, Take { points: &points, ..Take::of(&input) })[0];
            // A duck is half way down 6 ms before its beat.
            let beats_s: Vec<_> = (1..output.len())
                .filter(|at| output[*at] < 0.25 && output[at - 1] >= 0.25)
                .map(|at| at as f64 / 48_000.0 + 0.006)
                .collect();
            let is_on_time = beats_s.iter().zip(expected_s).all(|(actual, expected)| (actual - expected).abs() < 0.002);
            assert!(is_on_time && beats_s.len() == expected_s.len(), "{bundle}, {mode}, {song:?}: {beats_s:?}");
        }
    }
}

#[test]
fn automating_the_duck_up_over_a_steady_sidechain_makes_no_hit() {
    let (input, setup) = (bass(1.2, 48_000, 2), Setup { sidechain: Sidechain::On, ..Setup::default() });
    let late = |audio: &Audio| cut(audio, 40_000..57_000);
    for bundle in bundles_of(&FUNDAMENT) {
        let mut plugin = bundle.open("harmonics=off duck_release=10");
        let points = plugin.points(43_003, &FUNDAMENT.settings("duck=24"));
        let output = bounce(&mut *plugin, setup, Take { key: Some(&input), points: &points, ..Take::of(&input) });
        assert_same(&late(&output), &late(&input), bundle);
    }
}

#[test]
fn a_kick_just_after_the_duck_was_first_automated_up_ducks_in_both_formats() {
    let (input, key) = (vec![vec![0.5; 24_000]; 2], kicks(0.5, 48_000, 2));
    let setup = Setup { sidechain: Sidechain::On, ..Setup::default() };
    let [clap, vst3] = bundles_of(&FUNDAMENT).map(|bundle| {
        let mut plugin = bundle.open("harmonics=off duck_target=all duck_trigger=kick duck_hold=100");
        // The second kick comes 10 ms later, at 0.3 s.
        let points = plugin.points(13_920, &FUNDAMENT.settings("duck=12"));
        bounce(&mut *plugin, setup, Take { key: Some(&key), points: &points, ..Take::of(&input) })
    });
    assert_same(&vst3, &clap, "the VST3");
    assert!((vst3[0][18_000] - 0.5 / 3.98).abs() < 0.02, "{}", vst3[0][18_000]);
}
