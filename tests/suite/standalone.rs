//! The standalone programs, on a JACK server and an ALSA device that need no hardware.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fundament_tests::{Setup, wav};
use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, AudioOut, Client, ClientOptions, Control, LatencyType};
use serde_json::{Value, json};

use crate::isolation::{Program, isolated, set_variable};
use crate::screen::{Screen, xdotool};
use crate::signals::{assert_same, bass, loudest_frame, peak};
use crate::subjects::{BUILT, SUBJECTS, Subject, bundles_of, set_arguments, wait_until};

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
fn on_jack_it_follows_the_rate_and_the_period_reports_its_latency_and_outlives_the_server() {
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
            // JACK shows a connection only after a cycle that ends on time.
            let port = patchbay.port_by_name(&output).unwrap();
            wait_until("it is connected to the speakers", || port.get_connections() == ["system:playback_2"]);
            patchbay.connect_ports_by_name(&output, "recorder:returned").unwrap();
            for period in [64, 4096, 256] {
                patchbay.set_buffer_size(period).unwrap();
                *tape.lock().unwrap() = Default::default();
                let what = format_args!("{} passes the pulses on time with a period of {period}", subject.name);
                wait_until(what, || delay_frames() == Some(plugin.latency_frames()));
            }
            let reported = || patchbay.port_by_name(&output).unwrap().get_latency_range(LatencyType::Capture);
            wait_until("JACK knows the latency", || {
                reported() == (plugin.latency_frames() as u32, plugin.latency_frames() as u32)
            });
            program.interrupt();
            assert_eq!(program.finish(TIME_LIMIT).0, Some(0));
            wait_until("its window has gone", || screen.child(screen.root()).is_none());
        }

        let subject = &SUBJECTS[0];
        let mut miswired = start(subject, &["--connect-jack-inputs", "nowhere:out"]);
        assert_fails_with(&mut miswired, subject, "JACK has no audio output port named \"nowhere:out\"");

        // A file with one pulse in each turn.
        let (folder, mut pulse) = (tempfile::tempdir().unwrap(), vec![0.0; 100_000]);
        pulse[4000] = 0.5;
        wav::write(&folder.path().join("pulse.wav"), &vec![pulse], RATE_HZ);
        let mut player = Command::new(BUILT.bundles.join(subject.name));
        let mut windowless =
            Program::start(player.args(["--play", "pulse.wav"]).current_dir(&folder).env_remove("DISPLAY"));
        wait_until("it plays without a window", || windowless.output().contains("without a window"));
        patchbay.connect_ports_by_name("fundament:output_1", "recorder:returned").unwrap();
        *tape.lock().unwrap() = Default::default();
        wait_until("the file comes out", || peak(&tape.lock().unwrap()[1]) > 0.1);
        for is_rolling in [true, false] {
            if is_rolling { patchbay.transport().start() } else { patchbay.transport().stop() }.unwrap();
            wait_until("the file plays only while the transport rolls", || {
                let returned = &tape.lock().unwrap()[1];
                returned.len().checked_sub(110_000).is_some_and(|start| (peak(&returned[start..]) > 0.1) == is_rolling)
            });
        }

        let mut program = start(subject, &["--mono"]);
        wait_until("its window is drawn", || screen.picture_size(screen.root()).is_some());
        let ports = patchbay.ports(Some("fundament-01:"), None, jack::PortFlags::empty());
        assert_eq!(ports, ["input_1", "sidechain_1", "midi_1", "output_1"].map(|port| format!("fundament-01:{port}")));
        drop(clients);
        server.interrupt();
        assert_fails_with(&mut windowless, subject, "the JACK server has stopped");
        std::thread::sleep(Duration::from_secs(2));
        assert!(screen.picture_size(screen.root()).is_some());
        program.interrupt();
        assert_eq!(program.finish(TIME_LIMIT).0, Some(0));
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
                r#"there is no input named "Vinyl"; there are ["#,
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
fn without_a_server_a_device_or_a_display_it_says_so_and_exits() {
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

#[test]
fn without_a_device_it_opens_exports_as_the_command_does_and_remembers() {
    isolated(|| {
        use_private_server("absent");
        let (_no_devices, folder) = (use_alsa_configuration(""), tempfile::tempdir().unwrap());
        let (screen, input) = (Screen::start(&[]), bass(0.5, 96_000, 2));
        wav::write(&folder.path().join("in.wav"), &input, 96_000);
        for subject in SUBJECTS {
            let memory =
                Path::new(&std::env::var("FUNDAMENT_SETTINGS").unwrap()).join(format!("{}.json", subject.name));
            let plugin = json!({"params": {"output": {"f32": 0.25}}, "fields": {}});
            let window = json!({"position": [0, 0], "size": [1000, 750], "zoom": 1});
            std::fs::write(&memory, json!({"plugin": plugin, "window": window}).to_string()).unwrap();
            // With no path, it finds no program for a file dialog, and asks in its own window.
            let mut command = Command::new(BUILT.bundles.join(subject.name));
            let mut program = Program::start(command.args(["--play", "in.wav"]).current_dir(&folder).env("PATH", ""));
            wait_until("its window is drawn as it was left", || {
                screen.picture_size(screen.root()) == Some([1000, 750])
            });

            let (window, exported) = (screen.child(screen.root()).unwrap(), folder.path().join("in (Fundament).wav"));
            xdotool(&format!("windowfocus {window} mousemove 955 24 sleep 0.3 click 1"));
            wait_until("the file is exported", || {
                xdotool("sleep 0.3 key Return");
                exported.exists()
            });
            assert_same(
                &wav::read(&exported).0,
                &subject.render(&set_arguments("output=-12"), &input, None, 96_000),
                subject.name,
            );
            std::fs::remove_file(exported).unwrap();

            xdotool(&format!("windowsize {window} 1100 800"));
            let saved = || serde_json::from_slice::<Value>(&std::fs::read(&memory).unwrap()).unwrap();
            wait_until("the size is remembered", || saved()["window"]["size"] == json!([1100.0, 800.0]));
            program.interrupt();
            assert_eq!(
                (program.finish(TIME_LIMIT).0, &saved()["plugin"]["params"]["output"]),
                (Some(0), &plugin["params"]["output"])
            );
            wait_until("its window has gone", || screen.child(screen.root()).is_none());
        }
    });
}

/// On macOS the audio library needs a newer system than the plugins do.
#[test]
fn the_plugins_link_to_no_audio_driver() {
    let links_to_alsa = |path: PathBuf| {
        String::from_utf8(Command::new("ldd").arg(path).output().unwrap().stdout).unwrap().contains("libasound")
    };
    for subject in SUBJECTS {
        assert!(links_to_alsa(BUILT.bundles.join(subject.name)) && !links_to_alsa(bundles_of(subject)[0].path()));
    }
}
