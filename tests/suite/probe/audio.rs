//! What the VST3 and the CLAP bring a product, and what becomes of its panics.

use std::hint::black_box;
use std::sync::atomic::Ordering;
use std::time::Duration;

use fundament_dsp::Id;
use fundament_dsp::params::ParamId;
use fundament_host::lock;
use fundament_tests::{Audio, Note, Point, Setup, Take, cut};

use super::product::{LATENCY_FRAMES, MESSAGE, NOTES, PANICS, PARAMS, Place, panic_in};
use super::{FORMATS, open, open_vst3};
use crate::isolation::{isolated, set_variable};
use crate::signals::{assert_same, bass};
use crate::subjects::{Format, wait_until};

pub const CHORD: [Note; 4] = [
    Note { frame: 0, key: 0, velocity: 1.0 },
    Note { frame: 700, key: 36, velocity: 100.0 / 127.0 },
    Note { frame: 700, key: 42, velocity: 1.0 / 127.0 },
    Note { frame: 2399, key: 127, velocity: 64.0 / 127.0 },
];

pub fn halved(audio: &Audio) -> Audio {
    audio.iter().map(|channel| channel.iter().map(|sample| sample * 0.5).collect()).collect()
}

/// What follows when `audio` is played a second time, and passes through with the probe's latency.
pub fn repeated_late(audio: &Audio) -> Audio {
    let frames = audio[0].len();
    cut(&audio.iter().map(|channel| channel.repeat(2)).collect(), frames - LATENCY_FRAMES..2 * frames - LATENCY_FRAMES)
}

/// The log's file. Start it before any plugin is opened.
pub struct Log(tempfile::TempDir);

impl Log {
    pub fn start() -> Self {
        let log = Self(tempfile::tempdir().unwrap());
        set_variable("NICE_LOG", log.0.path().join("log").to_str().unwrap());
        log
    }

    fn text(&self) -> String {
        std::fs::read_to_string(self.0.path().join("log")).unwrap_or_default()
    }

    /// The probe has panicked exactly this often, and each time is logged. A thread of its own writes the file.
    #[track_caller]
    pub fn assert_panics(&self, count: usize) {
        assert_eq!(PANICS.load(Ordering::SeqCst) as usize, count);
        wait_until("each panic is logged", || self.text().matches(MESSAGE).count() == count);
    }
}

/// The plugin's panic hook sends a failed assertion there too.
impl Drop for Log {
    fn drop(&mut self) {
        if std::thread::panicking() {
            std::thread::sleep(Duration::from_millis(200));
            eprintln!("{}", self.text());
        }
    }
}

#[test]
fn each_note_arrives_on_its_frame_with_its_key_and_velocity() {
    isolated(|| {
        let (input, mute) = (bass(0.05, 48_000, 2), Note { frame: 2399, key: 60, velocity: 0.0 });
        let notes = [&CHORD[..], &[mute]].concat();
        for format in FORMATS {
            let mut plugin = open(format).unwrap();
            Take { notes: &notes, ..Take::of(&input) }.through(&mut *plugin.activate(Setup::default()).unwrap());
            // Only CLAP's own note events can start a note without velocity.
            assert_eq!(*lock(&NOTES), if format == Format::Clap { &notes[..] } else { &CHORD }, "{format:?}");
        }
    });
}

#[test]
fn subnormal_numbers_are_flushed_inside_the_plugin_and_not_in_the_host() {
    isolated(|| {
        for format in FORMATS {
            let (mut plugin, mut block) = (open(format).unwrap(), vec![vec![f32::MIN_POSITIVE, 1.0]; 2]);
            let mut key = block.clone();
            plugin.activate(Setup::default()).unwrap().process(&mut block, &mut key, &[]);
            assert_eq!([block[0][0].to_bits(), block[0][1].to_bits()], [0, 0.5f32.to_bits()], "{format:?}");
            assert!((black_box(f32::MIN_POSITIVE) * 0.5).is_subnormal(), "{format:?}");
        }
    });
}

#[test]
fn after_a_panic_on_the_audio_thread_the_input_passes_in_time_until_the_next_activation() {
    isolated(|| {
        let (log, input) = (Log::start(), bass(0.1, 48_000, 2));
        let places = [Place::Process, Place::Set, Place::Note, Place::Latency];
        for (count, (format, place)) in
            FORMATS.iter().flat_map(|format| places.map(|place| (*format, place))).enumerate()
        {
            let (mut plugin, case) = (open(format).unwrap(), format!("{format:?}, {place:?}"));
            let points = [Point { frame: 0, number: plugin.params()[Id::Output.index()].number, position: 0.25 }];
            let mut processor = plugin.activate(Setup::default()).unwrap();
            assert_same(&Take::of(&input).through(&mut *processor), &halved(&input), &case);

            panic_in(Some(place));
            let output = Take { points: &points, notes: &CHORD, ..Take::of(&input) }.through(&mut *processor);
            assert_same(&output, &repeated_late(&input), &case);
            assert_eq!(plugin.latency_frames(), LATENCY_FRAMES, "{case}");
            log.assert_panics(count + 1);
            assert!(lock(&PARAMS).as_ref().unwrap().has_failed() && !plugin.take_latency_notice(), "{case}");
            assert_eq!(plugin.position(points[0].number), 0.25, "{case}");

            panic_in(None);
            drop(processor);
            assert_same(
                &Take::of(&input).through(&mut *plugin.activate(Setup::default()).unwrap()),
                &halved(&input),
                &case,
            );
        }
    });
}

#[test]
fn a_panic_in_any_other_call_leaves_the_host_running_and_the_project_whole() {
    isolated(|| {
        let input = bass(0.05, 48_000, 2);
        for format in FORMATS {
            panic_in(Some(Place::Default));
            assert!(open(format).is_none(), "{format:?}");
            let late = input.iter().map(|channel| [&[0.0; LATENCY_FRAMES][..], channel].concat()).collect();
            let late = cut(&late, 0..input[0].len());
            for (place, expected) in [
                (Place::Editor, halved(&input)),
                (Place::Start, input.clone()),
                (Place::Latency, input.clone()),
                (Place::LatencyAt, if format == Format::Vst3 { late.clone() } else { halved(&input) }),
                (Place::Reset, late),
                (Place::Drop, halved(&input)),
            ] {
                panic_in(Some(place));
                let mut plugin = open(format).unwrap();
                let state = plugin.save();
                let output = Take::of(&input).through(&mut *plugin.activate(Setup::default()).unwrap());
                assert_same(&output, &expected, format_args!("{format:?}, {place:?}"));
                assert!(plugin.save() == state && plugin.load(&state), "{format:?}, {place:?}");
            }
        }
    });
}

#[test]
fn only_ardour_is_known_to_send_the_sidechain_late() {
    isolated(|| {
        for (name, is_late) in [("Ardour", true), ("REAPER", false)] {
            let _plugin = open_vst3(Some(name));
            assert_eq!(lock(&PARAMS).as_ref().unwrap().sidechain_is_late(), is_late, "{name}");
        }
    });
}
