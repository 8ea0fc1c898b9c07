//! A whole session around the real engine, on a mock device that the tests clock by hand.

use std::f32::consts::TAU;
use std::sync::Mutex;

use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::params::ParamId;
use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_host::{Block, Editor, Identity, Note, Params};
use fundament_render::Enhancement;

use super::*;
use crate::audio::bridge::{Bridge, Health};
use crate::audio::{Channels, Devices, Driver, Knob, Stream};
use crate::memory::Placement;

const RATE_HZ: u32 = 44_100;
const PERIODS: [usize; 4] = [1, 480, 558, 4097];

#[derive(Default)]
struct Bass;

impl Product for Bass {
    type Id = Id;
    type Engine = Engine;

    const IDENTITY: Identity = Identity {
        name: "Bass",
        description: "",
        clap_id: "",
        lv2_uri: c"",
        vst3_class_id: [0; 16],
        clap_features: &[],
        vst3_subcategories: &[],
    };
    const HAS_TRIGGER_INPUTS: bool = true;

    fn editor(&mut self, _: &Arc<Params<Id>>) -> Option<Editor> {
        None
    }

    fn start(&mut self, sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Engine, UnsupportedRate> {
        Engine::new(sample_rate_hz, layout, settings)
    }

    fn set(&mut self, engine: &mut Engine, settings: &Settings) {
        engine.set(settings);
    }

    fn note_on(&mut self, engine: &mut Engine, note: Note) {
        assert_eq!(note, Note { key: 36, velocity: 100.0 / 127.0 }, "the tests play no other");
        engine.note_on(note.key, note.velocity);
    }

    fn reset(engine: &mut Engine) {
        engine.reset();
    }

    fn latency_frames(engine: &Engine) -> usize {
        engine.latency_frames()
    }

    fn latency_frames_at(_: &Params<Id>, _: f32) -> usize {
        unreachable!("only a VST3 asks")
    }

    fn tail_frames(engine: &Engine) -> usize {
        engine.tail_frames()
    }

    fn process(&mut self, engine: &mut Engine, block: Block<'_, '_>) {
        engine.set_timeline(block.timeline);
        engine.process(block.channels, block.sidechain);
    }
}

/// How many inputs it has while it is plugged in, and its streams while they run.
#[derive(Clone, Default)]
struct Mock(Arc<Mutex<(Option<usize>, Option<Bridge>)>>);

struct Plugged(Arc<Health>, usize);

impl Connection for Plugged {
    fn check(&mut self, _: u32) -> Result<Stream> {
        self.0.check(RATE_HZ, self.1)
    }
}

impl Driver for Mock {
    fn devices(&self) -> Devices {
        Devices::default()
    }

    fn connect(&self, choice: &Choice, path: &SharedPath) -> Result<Box<dyn Connection>> {
        let (inputs, streams) = &mut *lock(&self.0);
        let inputs = inputs.context("it is unplugged")?;
        let bridge = streams.insert(Bridge::new(choice, path, RATE_HZ, inputs, 2)?);
        Ok(Box::new(Plugged(Arc::clone(&bridge.health), inputs)))
    }
}

struct Bench {
    session: Session<Bass>,
    device: Mock,
    folder: Arc<tempfile::TempDir>,
}

impl Bench {
    fn new(inputs: usize, settings: &str, options: &Options) -> Self {
        let bench = Self::in_folder(Arc::new(tempfile::tempdir().unwrap()), inputs, settings, options);
        assert!(bench.session.status().stream.is_some());
        bench
    }

    fn in_folder(folder: Arc<tempfile::TempDir>, inputs: usize, settings: &str, options: &Options) -> Self {
        let device = Mock(Arc::new(Mutex::new((Some(inputs), None))));
        let drivers = Drivers {
            jack: Box::new(Mock::default()),
            system: Box::new(device.clone()),
            dummy: Box::new(Mock::default()),
        };
        let store = Store::at(folder.path().join("Bass.json"));
        let mut session =
            Session::new(Instance::default(), store, |settings, _| Box::new(Enhancement::new(settings)), drivers);
        for (id, text) in settings.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
            let id = Id::find(id).unwrap();
            session.remote.params.set_position(id, id.param().normalize(id.param().parse(text).unwrap()));
        }
        session.begin(options).unwrap();
        Self { session, device, folder }
    }

    fn restarted(mut self, options: &Options) -> Self {
        self.session.remember();
        Self::in_folder(self.folder, 4, "", options)
    }

    /// The left output. Each stream is called when a period of its own has passed, and the input's clock runs this fast.
    fn play(&self, input: &[Vec<f32>], [input_period, output_period]: [usize; 2], speed: f64) -> Vec<f32> {
        let mut device = lock(&self.device.0);
        let (bridge, mut output, mut taken) = (device.1.as_mut().unwrap(), Vec::new(), 0);
        while taken + input_period <= input[0].len() {
            if (taken + input_period) as f64 <= (output.len() + output_period) as f64 * speed {
                let frames =
                    (taken..taken + input_period).flat_map(|frame| input.iter().map(move |channel| channel[frame]));
                bridge.capture.iter_mut().for_each(|capture| capture.take(&frames.clone().collect::<Vec<_>>()));
                taken += input_period;
            } else {
                let mut period = vec![f32::NAN; 2 * output_period];
                bridge.playback.fill(&mut period);
                output.extend(period.iter().step_by(2));
            }
        }
        output
    }

    fn midi(&self, bytes: &[u8]) {
        lock(&self.device.0).1.as_mut().unwrap().midi.receive(bytes);
    }

    fn value(&self, id: Id) -> f32 {
        self.session.remote.params.value(id)
    }
}

const TRANSPARENT: &str = "mode=live harmonics=off";

fn sine(hz: f32, amplitude: f32, duration_s: f32) -> Vec<f32> {
    let phase = |frame: u32| (f64::from(hz) * f64::from(frame) / f64::from(RATE_HZ)).fract() as f32;
    (0..(duration_s * RATE_HZ as f32) as u32).map(|frame| amplitude * (TAU * phase(frame)).sin()).collect()
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

fn largest_step(samples: &[f32]) -> f32 {
    peak(&samples.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>())
}

fn write_wav(path: &FilePath, rate_hz: u32, samples: impl Iterator<Item = f32>) {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: rate_hz,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(path, format).unwrap();
    samples.for_each(|sample| file.write_sample(sample).unwrap());
}

#[test]
fn any_period_and_number_of_inputs_gives_the_engines_own_audio_with_no_delay() {
    let (bass, kick) = (sine(55.0, 0.4, 0.7), [sine(60.0, 0.0, 0.2), sine(60.0, 0.8, 0.5)].concat());
    for (period, inputs) in PERIODS.into_iter().flat_map(|period| [(period, 1), (period, 4)]) {
        let wide = Options {
            input_channels: Some(Channels(3, 3)),
            sidechain_channels: Some(Channels(2, 2)),
            ..Options::default()
        };
        let bench = Bench::new(inputs, "duck=9", &if inputs == 4 { wide } else { Options::default() });
        let other = sine(999.0, 0.9, 0.7);
        let input =
            if inputs == 4 { vec![other.clone(), kick.clone(), bass.clone(), other] } else { vec![bass.clone()] };
        let output = bench.play(&input, [period; 2], 1.0);

        let mut engine = Engine::new(RATE_HZ as f32, Layout::Stereo, &Settings::default().with(Id::Duck, 9.0)).unwrap();
        let (mut left, mut right) = (bass.clone(), bass.clone());
        engine.process(&mut [&mut left, &mut right], &[&kick[..]; 2][..if inputs == 4 { 2 } else { 0 }]);
        assert!(output.len() > 24_000 && output == left[..output.len()], "{period} frames, {inputs} inputs");
    }
}

#[test]
fn unlike_periods_wait_no_longer_than_the_inputs_period_and_2_ms() {
    for periods in PERIODS.into_iter().flat_map(|input| PERIODS.map(|output| [input, output])) {
        let mut input = vec![0.0; 3 * RATE_HZ as usize];
        input[110_000] = 0.5;
        let output = Bench::new(1, TRANSPARENT, &Options::default()).play(&[input], periods, 1.0);
        let arrival = output.iter().position(|sample| *sample > 0.4).unwrap();
        assert!((110_000..=110_000 + periods[0] + 88).contains(&arrival), "{periods:?}: {arrival}");
    }
}

#[test]
fn clocks_that_drift_apart_neither_click_nor_pile_up() {
    let tone = sine(55.0, 0.5, 20.0);
    for speed in [0.9998, 1.0002] {
        let mut bench = Bench::new(1, TRANSPARENT, &Options::default());
        let output = bench.play(std::slice::from_ref(&tone), [32, 128], speed);
        assert!(largest_step(&output) < 2.5 * largest_step(&tone), "{speed}: {}", largest_step(&output));
        assert!(output[44_100..].chunks_exact(441).all(|cycle| peak(cycle) > 0.48), "{speed}");
        bench.session.tick();
        // By now the clocks are 176 frames apart.
        assert!(bench.session.status().stream.unwrap().backlog_frames <= 88 + 32 + 8, "{speed}");
    }
}

#[test]
fn an_unplugged_device_is_reported_and_taken_up_again() {
    let mut bench = Bench::new(1, &format!("{TRANSPARENT} output=-6.0206"), &Options::default());
    let streams = std::mem::take(&mut *lock(&bench.device.0)).1;
    streams.unwrap().health.is_lost.store(true, Ordering::Relaxed);
    bench.session.tick();
    assert_eq!(bench.session.status().trouble.as_deref(), Some("the audio device has gone"));
    (0..TICKS_PER_ROUND).for_each(|_| bench.session.tick());
    assert_eq!(bench.session.status().trouble.as_deref(), Some("it is unplugged"));

    lock(&bench.device.0).0 = Some(4);
    (0..TICKS_PER_ROUND).for_each(|_| bench.session.tick());
    assert_eq!(bench.session.status().trouble, None);
    assert!((peak(&bench.play(&vec![sine(55.0, 0.5, 0.3); 4], [480; 2], 1.0)) - 0.25).abs() < 1e-3);
}

#[test]
fn a_file_of_another_rate_loops_at_its_pitch_and_stops_and_jumps_without_a_click() {
    let mut bench = Bench::new(1, TRANSPARENT, &Options::default());
    let (path, silence) = (bench.folder.path().join("tone.wav"), |duration_s| [sine(0.0, 0.0, duration_s)]);
    write_wav(&path, 96_000, (0..24_000).map(|frame| 0.5 * (TAU * 100.0 * frame as f32 / 96_000.0).sin()));
    bench.session.obey(Command::Open(path));
    let (mut output, expected) = (bench.play(&silence(1.0), [558; 2], 1.0), sine(100.0, 0.5, 1.0));
    let errors: Vec<_> = output.iter().zip(&expected).skip(400).map(|(played, tone)| played - tone).collect();
    // The resampler may be half a frame early or late, which leaves 0.0036.
    assert!(peak(&errors) < 0.004, "{}", peak(&errors));

    bench.session.remote.deck.jump_to(110);
    output.extend(bench.play(&silence(0.1), [558; 2], 1.0));
    bench.session.remote.deck.is_playing.store(false, Ordering::Relaxed);
    output.extend(bench.play(&silence(0.1), [558; 2], 1.0));
    assert!(largest_step(&output) < 1.3 * largest_step(&expected) && output.last() == Some(&0.0));
}

#[test]
fn a_learnt_knob_turns_its_control_and_is_remembered_and_a_note_ducks() {
    let bench = Bench::new(1, &format!("{TRANSPARENT} duck=12 duck_trigger=midi duck_hold=500"), &Options::default());
    let tone = [sine(55.0, 0.5, 0.3)];
    let turn = |bench: &Bench, bytes: &[u8]| {
        bench.midi(bytes);
        bench.play(&vec![tone[0].clone(); 4][..bench.session.status().stream.unwrap().input_channels], [480; 2], 1.0)
    };
    assert!((peak(&turn(&bench, &[0x99, 36, 100])[6000..]) - 0.5 / 3.98).abs() < 0.02);

    bench.session.remote.midi_map.learn(Some(Id::Output));
    turn(&bench, &[0xb2, 74, 127]);
    turn(&bench, &[0xb3, 74, 0]);
    assert_eq!(bench.value(Id::Output), 24.0);
    let bench = bench.restarted(&Options::default());
    assert_eq!([Id::Output, Id::Duck].map(|id| bench.value(id)), [24.0, 12.0]);
    turn(&bench, &[0xb2, 74, 64]);
    assert_eq!(bench.value(Id::Output), 0.0);

    bench.session.remote.midi_map.learn(Some(Id::Amount));
    turn(&bench, &[0xb2, 74, 0]);
    assert_eq!([Id::Output, Id::Amount].map(|id| bench.value(id)), [0.0; 2]);
}

#[test]
fn a_flag_wins_over_what_is_remembered_for_one_run() {
    let mut bench = Bench::new(4, "", &Options::default());
    let chosen =
        Choice { backend: Backend::System, channels: Some(Channels(3, 4)), period_frames: 128, ..Choice::default() };
    bench.session.obey(Command::Choose(chosen.clone()));
    let bench = bench.restarted(&Options { period_size: Some(64), ..Options::default() });
    assert_eq!(bench.session.status().choice, Choice { period_frames: 64, ..chosen.clone() });
    bench.session.remote.params.set_position(Id::Output, 0.0);
    assert_eq!(bench.restarted(&Options::default()).session.status().choice, chosen);
}

#[test]
fn a_device_keeps_its_own_rate_unless_one_is_asked_for() {
    let rates_hz = |bench: &Bench| Vec::from_iter(bench.session.status().choice.rates_hz(44_100, Some(88_200)));
    let choose = |mut bench: Bench, sample_rate_hz| {
        let choice = Choice { sample_rate_hz, ..bench.session.status().choice.clone() };
        bench.session.obey(Command::Choose(choice));
        bench.restarted(&Options::default())
    };
    let bench = Bench::new(4, "", &Options::default());
    assert_eq!(rates_hz(&bench), [44_100, 88_200]);
    let bench = bench.restarted(&Options { sample_rate: Some(48_000), ..Options::default() });
    assert_eq!(rates_hz(&bench), [48_000, 44_100, 88_200]);
    let bench = choose(bench, Some(96_000));
    assert_eq!(rates_hz(&bench), [96_000, 44_100, 88_200]);
    assert_eq!(rates_hz(&choose(bench, None)), [44_100, 88_200]);
}

#[test]
fn a_choice_in_the_window_is_remembered_without_what_flags_have_set() {
    let flags = Options {
        period_size: Some(64),
        input_channels: Some(Channels(3, 3)),
        output_device: Some("Flagged".to_owned()),
        ..Options::default()
    };
    let mut bench = Bench::new(4, "", &flags);
    let (in_use, midi) = (bench.session.status().choice.clone(), Some("Keys".to_owned()));
    bench.session.obey(Command::Choose(Choice { midi: midi.clone(), ..in_use }));
    assert_eq!(bench.session.status().choice.period_frames, 64);
    let remembered = bench.restarted(&Options::default()).session.status().choice.clone();
    assert_eq!(remembered, Choice { backend: Backend::System, midi, ..Choice::default() });
}

#[test]
fn two_instances_each_save_only_what_they_changed() {
    for has_file in [false, true] {
        let mut first = Bench::new(4, if has_file { "drive=10" } else { "" }, &Options::default());
        first.session.remember();
        let mut second = Bench::in_folder(Arc::clone(&first.folder), 4, "duck=5", &Options::default());
        let (knob, window) =
            (|controller| Knob { channel: 1, controller }, Placement { position: None, size: [999.0; 2], zoom: 1.0 });
        let bind = |bench: &Bench, id, controller| {
            bench.session.remote.midi_map.learn(Some(id));
            bench.session.remote.midi_map.target(knob(controller));
        };
        let choice = first.session.status().choice.clone();
        first.session.remote.params.set_position(Id::Output, 1.0);
        first.session.obey(Command::SetTempo(93.0));
        first.session.obey(Command::Choose(Choice { period_frames: 128, ..choice.clone() }));
        bind(&first, Id::Output, 1);
        bind(&first, Id::Sub, 2);
        first.session.remember();
        second.session.status().window = Some(window);
        second.session.obey(Command::Choose(Choice { midi: Some("Keys".to_owned()), ..choice }));
        bind(&second, Id::Duck, 2);

        let next = second.restarted(&Options::default());
        let (status, remote) = (next.session.status(), &next.session.remote);
        assert_eq!([Id::Output, Id::Duck].map(|id| next.value(id)), [24.0, 5.0]);
        assert_eq!((status.choice.period_frames, status.choice.midi.as_deref()), (128, Some("Keys")));
        assert!(status.window == Some(window) && remote.deck.tempo_bpm.load(Ordering::Relaxed) == 93.0);
        assert_eq!(
            [Id::Output, Id::Sub, Id::Duck].map(|id| remote.midi_map.knob(id)),
            [Some(knob(1)), None, Some(knob(2))]
        );
    }
}

#[test]
fn instances_that_save_at_the_same_moment_lose_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path().join("Bass.json"));
    std::thread::scope(|scope| {
        for controller in 0..8 {
            let (store, mut after) = (&store, Memory::default());
            after.midi_map.insert(controller.to_string(), Knob { channel: 1, controller });
            scope.spawn(move || (0..20).find(|_| store.keep(&Memory::default(), &after).is_ok()).unwrap());
        }
    });
    assert_eq!(store.recall(|_| true).unwrap().midi_map.len(), 8);
}

#[test]
fn a_failed_save_is_told_once_and_tried_until_it_works() {
    let mut bench = Bench::new(1, "output=3", &Options::default());
    let obstacle = bench.folder.path().join("Bass.json");
    let round = |bench: &mut Bench| {
        (0..TICKS_PER_ROUND).for_each(|_| bench.session.tick());
        bench.session.status().notice.clone()
    };
    std::fs::create_dir(&obstacle).unwrap();
    let notice = round(&mut bench).unwrap();
    assert!(notice.text.contains("cannot be saved"));
    bench.session.status().notice = None;
    assert!(round(&mut bench).is_none());

    bench.session.status().notice = Some(notice);
    std::fs::remove_dir(obstacle).unwrap();
    assert!(round(&mut bench).is_none());
    assert_eq!(Bench::in_folder(bench.folder, 1, "", &Options::default()).value(Id::Output), 3.0);
}

#[test]
fn everything_is_saved_by_the_time_that_finishing_returns() {
    let Bench { session, folder, .. } = Bench::new(1, "", &Options::default());
    let remote = session.remote();
    std::thread::spawn(move || session.run());
    remote.params.set_position(Id::Output, 1.0);
    remote.finish();
    assert_eq!(Bench::in_folder(folder, 1, "", &Options::default()).value(Id::Output), 24.0);
}

#[test]
fn an_opened_loop_sets_the_tempo_unless_a_flag_does() {
    let folder = Arc::new(tempfile::tempdir().unwrap());
    let path = folder.path().join("loop.wav");
    write_wav(&path, RATE_HZ, sine(55.0, 0.5, 0.1).into_iter());
    let acid = [&b"acid\x18\0\0\0"[..], &[0; 20], &87f32.to_le_bytes()].concat();
    std::fs::write(&path, [std::fs::read(&path).unwrap(), acid].concat()).unwrap();
    for (tempo, expected_bpm) in [(None, 87.0), (Some(140.0), 140.0)] {
        let options = Options { play: Some(path.clone()), tempo, ..Options::default() };
        let bench = Bench::in_folder(Arc::clone(&folder), 1, "", &options);
        assert_eq!(bench.session.remote.deck.tempo_bpm.load(Ordering::Relaxed), expected_bpm);
    }
}

#[test]
fn the_settings_that_a_release_wrote_open_whole_and_outlast_a_save() {
    let (folder, released) = (Arc::new(tempfile::tempdir().unwrap()), include_str!("released/0.1.0.json"));
    let path = folder.path().join("Bass.json");
    std::fs::write(&path, released).unwrap();
    let mut bench = Bench::in_folder(folder, 4, "", &Options::default());
    let mut expected: serde_json::Value = serde_json::from_str(released).unwrap();
    let (status, remote) = (bench.session.status().clone(), bench.session.remote());
    assert!(status.notice.is_none() && remote.deck.tempo_bpm.load(Ordering::Relaxed) == 93.5);
    assert_eq!(serde_json::to_value(status.choice).unwrap(), expected["devices"]);
    assert_eq!(serde_json::to_value(status.window).unwrap(), expected["window"]);
    assert_eq!(remote.midi_map.knob(Id::Output), Some(Knob { channel: 3, controller: 74 }));
    assert!((bench.value(Id::Duck) - 7.0).abs() < 1e-4);
    let state = remote.params.save();
    for (id, entry) in expected["plugin"]["params"].as_object().unwrap() {
        let position = |entry: &serde_json::Value| entry["f32"].as_f64().map(|position| position as f32);
        let is_near = position(entry).is_some() && position(entry) == position(&state["params"][id]);
        assert!(is_near || state["params"][id] == *entry, "{id}");
    }

    bench.session.obey(Command::SetTempo(140.0));
    bench.session.remember();
    expected["tempo_bpm"] = 140.0.into();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&std::fs::read(path).unwrap()).unwrap(), expected);
}

#[test]
fn a_damaged_file_is_set_aside_with_a_message_and_one_from_notepad_is_read() {
    let mut bench = Bench::new(1, "output=3", &Options::default());
    bench.session.remember();
    let (folder, file) = (bench.folder, |name| format!("Bass{name}.json"));
    let (path, start) =
        (folder.path().join(file("")), || Bench::in_folder(Arc::clone(&folder), 1, "", &Options::default()));
    let text = std::fs::read_to_string(&path).unwrap();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for form in [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        std::fs::write(&path, form).unwrap();
        assert_eq!(start().value(Id::Output), 3.0);
    }
    for (suffix, damaged) in [(".damaged-1", &text[..200]), (".damaged-2", r#"{"plugin": 3}"#), (".damaged-3", "")] {
        std::fs::write(&path, damaged).unwrap();
        let bench = start();
        assert!(bench.session.status().notice.as_ref().unwrap().text.contains(&file(suffix)));
        assert_eq!(std::fs::read_to_string(folder.path().join(file(suffix))).unwrap(), damaged);
        assert_eq!(bench.value(Id::Output), 0.0);
    }
}

#[test]
fn an_export_has_the_files_own_rate_and_no_monitoring_and_never_replaces_it() {
    let mut bench = Bench::new(1, "harmonics=off output=-6.0206 bypass=on", &Options::default());
    let [source, result] = ["in.wav", "out.wav"].map(|name| bench.folder.path().join(name));
    write_wav(&source, 96_000, sine(55.0, 0.5, 0.2).into_iter());
    bench.session.obey(Command::Open(source.clone()));
    let mut export = |path: &FilePath| {
        bench.session.obey(Command::Export(path.to_owned(), true));
        while bench.session.status().is_exporting {
            std::thread::sleep(TICK);
        }
        bench.session.status().notice.take().unwrap().text
    };
    assert!(export(&source).contains("inputs are never replaced"));
    assert!(export(&result).starts_with("Exported"));
    let mut file = hound::WavReader::open(result).unwrap();
    assert_eq!((file.spec().sample_rate, file.duration()), (96_000, 8820));
    assert!((peak(&file.samples().map(Result::unwrap).collect::<Vec<_>>()) - 0.25).abs() < 1e-3);
}
