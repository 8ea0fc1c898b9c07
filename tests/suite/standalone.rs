//! The standalone programs, on a JACK server and an ALSA device that need no hardware.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fundament_tests::Setup;
use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, AudioOut, Client, ClientOptions, Control};

use crate::isolation::{Program, isolated, set_variable};
use crate::screen::Screen;
use crate::signals::{bass, loudest_frame, peak};
use crate::subjects::{BUILT, SUBJECTS, Subject, bundles_of, wait_until};

/// Not the 48 kHz that a program might assume.
const RATE_HZ: u32 = 44_100;
/// The frames from one pulse to the next: more than any latency, and a multiple of every period.
const CYCLE: usize = 8192;
const TIME_LIMIT: Duration = Duration::from_secs(30);

fn start(subject: &Subject, arguments: &[&str]) -> Program {
    Program::start(Command::new(BUILT.bundles.join(subject.name)).args(arguments))
}

/// Keeps the test away from any real server. JACK has room for few names, so each checkout reuses its own.
fn use_private_server(purpose: &str) {
    let mut hasher = DefaultHasher::new();
    BUILT.bundles.hash(&mut hasher);
    set_variable("JACK_DEFAULT_SERVER", &format!("fundament-{purpose}-{:x}", hasher.finish() as u32));
}

/// Keeps the test away from any real device.
fn use_alsa_configuration(text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    set_variable("ALSA_CONFIG_PATH", file.path().to_str().unwrap());
    file
}

fn client(name: &str) -> Option<Client> {
    Client::new(name, ClientOptions::NO_START_SERVER).ok().map(|(client, _)| client)
}

#[track_caller]
fn assert_fails_with(program: &mut Program, subject: &Subject, cause: &str) {
    let (code, output) = program.finish(TIME_LIMIT);
    let line = output.lines().last().unwrap_or_default();
    assert!(code == Some(1) && line.starts_with(&format!("{}: {cause}", subject.name)), "{code:?}: {output}");
}

#[test]
fn on_jack_it_follows_the_rate_and_the_period_and_ends_with_the_server() {
    isolated(|| {
        use_private_server("audio");
        let screen = Screen::start(&[]);
        // In synchronous mode, a busy machine delays the audio but loses none of it.
        let options = format!("--no-realtime --sync --timeout 5000 --temporary -d dummy --rate {RATE_HZ} --period 256");
        let mut server = Program::start(Command::new("jackd").args(options.split(' ')));
        jack::set_logger(jack::LoggerType::None);
        let mut source = None;
        wait_until("JACK has started", || {
            source = client("source");
            source.is_some()
        });
        let (source, recorder) = (source.unwrap(), client("recorder").unwrap());

        let (mut pulses, mut frame) = (source.register_port("out", AudioOut::default()).unwrap(), 0);
        let play = ClosureProcessHandler::new(move |_, scope| {
            for sample in pulses.as_mut_slice(scope) {
                *sample = if frame % CYCLE == 0 { 0.5 } else { 0.0 };
                frame += 1;
            }
            Control::Continue
        });
        let ports = ["sent", "returned"].map(|name| recorder.register_port(name, AudioIn::default()).unwrap());
        let tape = Arc::new(Mutex::new([Vec::new(), Vec::new()]));
        let record = ClosureProcessHandler::new({
            let tape = Arc::clone(&tape);
            move |_, scope| {
                tape.lock()
                    .unwrap()
                    .iter_mut()
                    .zip(&ports)
                    .for_each(|(track, port)| track.extend(port.as_slice(scope)));
                Control::Continue
            }
        });
        let clients = (source.activate_async((), play).unwrap(), recorder.activate_async((), record).unwrap());
        let patchbay = clients.1.as_client();
        patchbay.connect_ports_by_name("source:out", "recorder:sent").unwrap();
        let delay_frames = || {
            let [sent, returned]: &[Vec<f32>; 2] = &tape.lock().unwrap();
            let start = sent.len().checked_sub(CYCLE)?;
            let [sent, returned] = [&sent[start..], &returned[start..]];
            (peak(returned) > 0.1).then(|| (CYCLE + loudest_frame(returned) - loudest_frame(sent)) % CYCLE)
        };

        for subject in SUBJECTS {
            let mut plugin = bundles_of(subject)[0].open("");
            drop(plugin.activate(Setup { rate_hz: RATE_HZ, ..Setup::default() }));
            let mut program = start(subject, &["--connect-jack-inputs", "source:out"]);
            wait_until("its window is drawn", || screen.picture_size(screen.root()).is_some());
            let output = format!("{}:output_2", subject.name.to_lowercase().replace(' ', "_"));
            assert_eq!(patchbay.port_by_name(&output).unwrap().get_connections(), ["system:playback_2"]);
            patchbay.connect_ports_by_name(&output, "recorder:returned").unwrap();
            for period in [256, 4096, 64] {
                patchbay.set_buffer_size(period).unwrap();
                *tape.lock().unwrap() = Default::default();
                let what = format_args!("{} passes the pulses on time with a period of {period}", subject.name);
                wait_until(what, || delay_frames() == Some(plugin.latency_frames()));
            }
            program.interrupt();
            assert_eq!(program.finish(TIME_LIMIT).0, Some(0));
            wait_until("its window has gone", || screen.child(screen.root()).is_none());
        }

        let subject = &SUBJECTS[0];
        let mut miswired = start(subject, &["--connect-jack-inputs", "nowhere:out"]);
        assert_fails_with(&mut miswired, subject, "JACK has no audio output port named \"nowhere:out\"");

        let mut program = start(subject, &["--mono"]);
        wait_until("its window is drawn", || screen.picture_size(screen.root()).is_some());
        let ports = patchbay.ports(Some("fundament:"), None, jack::PortFlags::empty());
        assert_eq!(ports, ["fundament:input_1", "fundament:sidechain_1", "fundament:midi_1", "fundament:output_1"]);
        drop(clients);
        server.interrupt();
        assert_fails_with(&mut program, subject, "the JACK server has stopped");
    });
}

#[test]
fn it_runs_on_the_systems_devices_until_interrupted() {
    isolated(|| {
        use_private_server("absent");
        let (screen, folder) = (Screen::start(&[]), tempfile::tempdir().unwrap());
        let [input, output] = ["in.raw", "out.raw"].map(|name| folder.path().join(name));
        let samples = bass(20.0, 48_000, 1).remove(0);
        std::fs::write(
            &input,
            samples.iter().flat_map(|sample| [sample.to_ne_bytes(); 2]).flatten().collect::<Vec<_>>(),
        )
        .unwrap();
        let _devices = use_alsa_configuration(&format!(
            r#"pcm.null {{ type null }}
            pcm.default {{ type file; slave.pcm null; file {output:?} }}
            pcm.tape {{ type file; slave.pcm null; file "/dev/null"; infile {input:?}; hint.description "Tape" }}"#
        ));
        for subject in SUBJECTS {
            assert_fails_with(
                &mut start(subject, &["--input-device", "Vinyl"]),
                subject,
                "that audio device does not open",
            );
            std::fs::write(&output, []).unwrap();
            let mut program = start(subject, &["--input-device", "Tape"]);
            wait_until("the input comes out", || {
                let bytes = std::fs::read(&output).unwrap();
                bytes.as_chunks().0.iter().any(|sample| f32::from_ne_bytes(*sample) > 0.2)
            });
            wait_until("its window is open", || screen.child(screen.root()).is_some());
            program.interrupt();
            let (code, log) = program.finish(TIME_LIMIT);
            assert!(code == Some(0) && !log.contains("Error"), "{code:?}: {log}");
        }
    });
}

#[test]
fn without_a_server_or_a_device_it_says_so_and_exits() {
    isolated(|| {
        use_private_server("absent");
        let _no_devices = use_alsa_configuration("");
        for subject in SUBJECTS {
            assert_fails_with(&mut start(subject, &["--backend", "jack"]), subject, "no JACK server is running");
            assert_fails_with(&mut start(subject, &["--backend", "system"]), subject, "no audio device opens");
            assert_fails_with(
                &mut start(subject, &[]),
                subject,
                "no JACK server is running, and no audio device opens",
            );
        }
    });
}
