//! The plugins give the command's audio, however the host drives them.

use fundament_tests::{Point, Setup, Sidechain, Song, Take, bounce, cut};

use crate::isolation::isolated;
use crate::signals::{assert_same, bass, first_difference, kicks, peak};
use crate::subjects::{
    Bundle, FUNDAMENT, FUNDAMENT_FX, Format, SUBJECTS, bundles, bundles_of, set_arguments, vst3_bundles,
};

const SIDECHAINS: [Sidechain; 4] = [Sidechain::On, Sidechain::Off, Sidechain::Unconnected, Sidechain::Null];

#[test]
fn every_mode_and_generator_equals_the_command_in_mono_and_stereo() {
    for subject in SUBJECTS {
        let mut cases = vec![String::new()];
        for first in subject.choices(subject.latency_choice) {
            let others = subject.other_choice.map_or(vec![String::new()], |id| subject.choices(id));
            cases.extend(others.iter().map(|second| format!("{} {first} {second}", subject.busy)));
        }
        for (settings, channels) in cases.iter().flat_map(|settings| [(settings, 1), (settings, 2)]) {
            let setup = Setup { channels, rate_hz: 44_100, ..Setup::default() };
            let input = bass(0.3, setup.rate_hz, channels);
            let expected = subject.render(&set_arguments(settings), &input, None, setup.rate_hz);
            for bundle in bundles_of(subject) {
                let output = bounce(&mut *bundle.open(settings), setup, Take::of(&input));
                assert_same(&output, &expected, format_args!("{bundle}, {channels} channels, {settings}"));
            }
        }
    }
}

#[test]
fn the_sidechain_ducks_as_in_the_command_and_only_when_connected() {
    for (mode, channels) in FUNDAMENT.choices("mode").iter().flat_map(|mode| [(mode, 1), (mode, 2)]) {
        let settings = format!("{mode} duck=12");
        let (input, key) = (bass(0.4, 48_000, channels), kicks(0.4, 48_000, channels));
        let [ducked, plain] =
            [Some(&key), None].map(|key| FUNDAMENT.render(&set_arguments(&settings), &input, key, 48_000));
        assert!(ducked != plain, "{settings} does not duck");
        for (bundle, sidechain) in bundles_of(&FUNDAMENT).into_iter().flat_map(|bundle| SIDECHAINS.map(|s| (bundle, s)))
        {
            let setup = Setup { channels, sidechain, ..Setup::default() };
            let output = bounce(&mut *bundle.open(&settings), setup, Take { key: Some(&key), ..Take::of(&input) });
            let expected = if sidechain == Sidechain::On { &ducked } else { &plain };
            assert_same(&output, expected, format_args!("{bundle}, {settings}, {setup:?}"));
        }
    }
}

#[test]
fn a_vst3_takes_a_mono_key_on_a_stereo_track() {
    let (input, key) = (bass(0.3, 48_000, 2), kicks(0.3, 48_000, 1));
    let mut plugin = Bundle { subject: &FUNDAMENT, format: Format::Vst3 }.open("duck=12");
    let setup = Setup { sidechain: Sidechain::On, ..Setup::default() };
    let output = bounce(&mut *plugin, setup, Take { key: Some(&key), ..Take::of(&input) });
    assert_same(&output, &FUNDAMENT.render(&set_arguments("duck=12"), &input, Some(&key), 48_000), "mono key");
}

#[test]
fn any_order_of_layouts_rates_and_resets_equals_a_fresh_instance() {
    let mut random = fastrand::Rng::with_seed(1);
    for bundle in bundles() {
        let mut veteran = bundle.open("");
        for _ in 0..12 {
            let setup = Setup {
                rate_hz: random.choice([22_050, 44_100, 48_000, 96_000, 192_000]).unwrap(),
                channels: random.usize(1..=2),
                sidechain: random.choice(SIDECHAINS).unwrap(),
                ..Setup::default()
            };
            let (input, key) = (bass(0.25, setup.rate_hz, setup.channels), kicks(0.25, setup.rate_hz, setup.channels));
            let take = Take { key: Some(&key), ..Take::of(&input) };
            let (settings, mut fresh) = (bundle.subject.random_settings(&mut random), bundle.open(""));
            fresh.apply(&settings);
            let expected = take.through(&mut *fresh.activate(setup).unwrap());

            veteran.apply(&settings);
            let mut processor = veteran.activate(setup).unwrap();
            assert_same(&take.through(&mut *processor), &expected, format_args!("{bundle}, {setup:?}"));
            if random.bool() {
                processor.reset();
                assert_same(
                    &take.through(&mut *processor),
                    &expected,
                    format_args!("{bundle} after a reset, {setup:?}"),
                );
            }
        }
    }
}

#[test]
fn at_an_impossible_rate_the_audio_passes_through_and_the_next_rate_works() {
    for bundle in bundles() {
        let (mut plugin, input) = (bundle.open(bundle.subject.busy), bass(0.05, 48_000, 2));
        let processed = bounce(&mut *plugin, Setup::default(), Take::of(&input));
        for rate_hz in [0, 1234, 10_000_000] {
            let mut processor = plugin.activate(Setup { rate_hz, ..Setup::default() }).unwrap();
            assert_eq!((plugin.latency_frames(), processor.tail_frames()), (0, 0), "{bundle} at {rate_hz} Hz");
            assert_same(&Take::of(&input).through(&mut *processor), &input, bundle);
        }
        assert_same(&bounce(&mut *plugin, Setup::default(), Take::of(&input)), &processed, bundle);
    }
}

#[test]
fn automation_lands_on_its_frame_whatever_the_blocks() {
    const FRAMES: [usize; 3] = [5_003, 5_004, 7_777];
    for bundle in bundles() {
        let input = bass(0.25, 48_000, 2);
        let render = |gains: &[&str], blocks: &[usize]| {
            let mut plugin = bundle.open("");
            let steps = FRAMES.iter().zip(gains).map(|(frame, gain)| (*frame, bundle.subject.settings(gain)));
            let points: Vec<_> = steps.flat_map(|(frame, settings)| plugin.points(frame, &settings)).collect();
            Take { points: &points, blocks, ..Take::of(&input) }
                .through(&mut *plugin.activate(Setup::default()).unwrap())
        };
        let gains = ["output=-12", "output=6", "output=-3"];
        let automated = render(&gains, &[4096]);
        // In blocks of one frame, every point is at the start of its block.
        assert_same(&automated, &render(&gains, &[1]), bundle);
        assert!(first_difference(&automated, &render(&[], &[4096])).unwrap() >= FRAMES[0], "{bundle} moves early");
    }
}

#[test]
fn automating_everything_at_once_neither_allocates_nor_depends_on_the_format() {
    let mut random = fastrand::Rng::with_seed(2);
    for subject in SUBJECTS {
        let input = bass(1.5, 48_000, 2);
        let steps: Vec<_> = (0..60).map(|step| (1200 * step + 7, subject.random_settings(&mut random))).collect();
        let [clap, vst3] = bundles_of(subject).map(|bundle| {
            let mut plugin = bundle.open("");
            let points: Vec<Point> =
                steps.iter().flat_map(|(frame, settings)| plugin.points(*frame, settings)).collect();
            Take { points: &points, ..Take::of(&input) }.through(&mut *plugin.activate(Setup::default()).unwrap())
        });
        assert!(clap.iter().flatten().all(|sample| sample.is_finite()));
        assert_same(&vst3, &clap, subject.name);
    }
}

#[test]
fn a_synchronised_effect_follows_the_songs_tempo_and_position() {
    // A quarter of a beat at 90 beats a minute.
    const LEAD_IN: usize = 8000;
    let (settings, input) = ("effect=tremolo tremolo_sync=1/8", bass(0.8, 48_000, 2));
    let arguments = [set_arguments(settings), vec!["--tempo=90".to_owned()]].concat();
    let rest = LEAD_IN..input[0].len();
    let expected = cut(&FUNDAMENT_FX.render(&arguments, &input, None, 48_000), rest.clone());
    for bundle in bundles_of(&FUNDAMENT_FX) {
        let mut plugin = bundle.open(settings);
        // This point changes nothing, but splits a block.
        let points = plugin.points(1500, &FUNDAMENT_FX.settings("output=0"));
        let setup = Setup { song: Some(Song::new(90.0, 16.25)), ..Setup::default() };
        let output = bounce(&mut *plugin, setup, Take { points: &points, ..Take::of(&cut(&input, rest.clone())) });
        let errors: Vec<f32> = output[0].iter().zip(&expected[0]).map(|(a, b)| a - b).collect();
        assert!(peak(&errors) < 1e-4, "{bundle}: {}", peak(&errors));
    }
}

#[test]
fn a_synchronised_effect_starts_anew_with_the_bar_after_one_of_seven_eight() {
    let (settings, input) = ("effect=tremolo tremolo_sync=1/4", bass(0.8, 48_000, 2));
    let arguments = [set_arguments(settings), vec!["--tempo=120".to_owned()]].concat();
    let expected = FUNDAMENT_FX.render(&arguments, &input, None, 48_000);
    for bundle in bundles_of(&FUNDAMENT_FX) {
        let mut plugin = bundle.open(settings);
        let points = plugin.points(1500, &FUNDAMENT_FX.settings("output=0"));
        let song = Some(Song { metres: &[[4, 4], [7, 8], [4, 4]], ..Song::new(120.0, 7.5) });
        let output =
            bounce(&mut *plugin, Setup { song, ..Setup::default() }, Take { points: &points, ..Take::of(&input) });
        let errors: Vec<f32> = output[0].iter().zip(&expected[0]).map(|(a, b)| a - b).collect();
        assert!(peak(&errors) < 1e-4, "{bundle}: {}", peak(&errors));
    }
}

#[test]
fn a_vst3_takes_empty_blocks_and_longer_ones_than_announced() {
    for bundle in vst3_bundles() {
        let (input, setup) =
            (bass(0.4, 48_000, 2), Setup { max_frames: 32, sidechain: Sidechain::On, ..Setup::default() });
        let take = Take { blocks: &[32], ..Take::of(&input) };
        let mut well_hosted = bundle.open("output=-6");
        let expected = take.through(&mut *well_hosted.activate(setup).unwrap());

        let mut plugin = bundle.open("");
        let mut processor = plugin.activate(setup).unwrap();
        let points = plugin.points(0, &bundle.subject.settings("output=-6"));
        processor.process(&mut cut(&input, 0..0), &mut cut(&input, 0..0), &points);
        assert_same(&Take { blocks: &[10_000], ..take }.through(&mut *processor), &expected, bundle);
    }
}

/// Ardour activates a VST3 on its audio thread, which has a stack of this size.
#[test]
fn a_plugin_activates_and_plays_on_a_thread_with_a_small_stack() {
    const STACK_BYTES: usize = 512 << 10;
    isolated(|| {
        for bundle in bundles() {
            for choice in bundle.subject.choices(bundle.subject.latency_choice) {
                let play = move || {
                    let (mut plugin, mut audio) =
                        (bundle.open(&format!("{} {choice}", bundle.subject.busy)), Vec::new());
                    let mut processor =
                        plugin.activate(Setup { sidechain: Sidechain::On, ..Setup::default() }).unwrap();
                    for _ in 0..3 {
                        audio = bass(0.08, 48_000, 2);
                        processor.process(&mut audio, &mut kicks(0.08, 48_000, 2), &[]);
                    }
                    audio
                };
                let cramped = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(play.clone()).unwrap();
                assert_same(&cramped.join().unwrap(), &play(), bundle);
            }
        }
    });
}
