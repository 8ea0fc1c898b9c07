use fundament_files::SampleType::Int;

use crate::support::*;

fn studio() -> Studio {
    let studio = Studio::new();
    studio.write("in.wav", Int(16), &[sine(55.0, 0.5, 0.5)]);
    studio.put("old.wav", "an earlier result");
    studio
}

#[test]
fn a_failure_is_one_line_with_the_file_and_the_cause() {
    let studio = studio();
    studio.write_at("slow.wav", 44_100.0, Int(16), &[vec![0.0; 9]]);
    studio.write("wide.wav", Int(16), &vec![vec![0.0; 9]; 9]);
    studio.put("typo.toml", "\nharmonix = 3");
    for (arguments, cause) in [
        ("missing.wav out.wav", "missing.wav: "),
        ("two\nlines.wav out.wav", "two\\nlines.wav: "),
        ("old.wav out.wav", "old.wav: not a WAV"),
        ("in.wav", "name an output"),
        ("in.wav slow.wav out.wav", "--out-dir"),
        ("in.wav out.mp3", "out.mp3: cannot write .mp3"),
        ("in.wav out.wav --type flac", "--type says FLAC"),
        ("wide.wav out.flac", "out.flac: a FLAC file cannot hold more than 8"),
        ("- out.wav", "standard input: it is empty"),
        ("in.wav out.wav --set cutof=80", "the nearest is `cutoff`"),
        ("in.wav out.wav --set cutoff=5", "30 to 1000 Hz"),
        ("in.wav out.wav --set cutoff", "ID=VALUE"),
        ("in.wav out.wav --preset 808-fone", "the nearest is `808-phone`"),
        ("in.wav out.wav --preset typo.toml", "typo.toml: line 2: unknown parameter"),
        ("in.wav out.wav --sidechain slow.wav", "48000 Hz, and the side-chain slow.wav is at 44100 Hz"),
    ] {
        studio.refuses(&format!("render {arguments}"), cause);
    }
}

#[test]
fn an_output_is_replaced_only_by_force_and_an_input_never() {
    let studio = studio();
    studio.refuses("render in.wav old.wav", "old.wav: it exists already; --force");
    studio.refuses("render missing.wav old.wav --force", "missing.wav");
    studio.refuses("render in.wav ./in.wav --force", "inputs are never replaced");
    studio.run("render in.wav old.wav --force");
    assert_eq!(studio.read("old.wav").format, studio.read("in.wav").format);
    studio.refuses("render in.wav old.wav --force --sidechain old.wav", "inputs are never replaced");
}

#[test]
fn every_file_that_a_command_reads_is_an_input_by_whatever_path() {
    let studio = studio();
    studio.put("a.toml", "version = 1");
    studio.put("a.mid", b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x08\0\x99\x24\x64\0\xff\x2f\0");
    for arguments in [
        "render in.wav new/../in.wav",
        "render in.wav a.mid --type wav --midi a.mid",
        "render in.wav a.toml --type wav --preset a.toml",
        "fx in.wav a.toml --type wav --preset a.toml",
        "stretch in.wav --ratio 2 --out-dir new/..",
    ] {
        studio.refuses(&format!("{arguments} --force"), "inputs are never replaced");
    }
    // Where the file system ignores letter case, this name is the input's.
    if studio.path("IN.WAV").exists() {
        studio.refuses("render in.wav IN.WAV --force", "inputs are never replaced");
    }
}

#[test]
fn a_file_on_standard_input_is_an_input_too() {
    let studio = studio();
    let (before, from_file) = (studio.bytes("in.wav"), || std::fs::File::open(studio.path("in.wav")).unwrap());
    let refusal = studio.command("render - in.wav --force").stdin(from_file()).output().unwrap();
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("inputs are never replaced"));
    assert!(!refusal.status.success() && studio.bytes("in.wav") == before);
    assert!(studio.command("render - old.wav --force").stdin(from_file()).output().unwrap().status.success());
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    use nix::sys::resource::{Resource, setrlimit};
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    use super::*;

    #[test]
    fn running_out_of_room_leaves_the_old_output_and_no_other() {
        let studio = studio();
        for output in ["new.flac", "old.wav"] {
            let script = format!("ulimit -f 8; exec \"$0\" render in.wav {output} --force");
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_fundament")]).current_dir(studio.path(""));
            let failure = shell.output().unwrap();
            assert!(
                failure.status.code() == Some(1)
                    && failure.stderr.starts_with(format!("fundament: {output}: ").as_bytes())
            );
        }
        assert_eq!(studio.files(), ["in.wav", "old.wav"]);
        assert_eq!(studio.bytes("old.wav"), b"an earlier result");
    }

    #[test]
    fn an_interruption_removes_the_file_being_written() {
        let studio = Studio::new();
        studio.write("in.wav", Int(24), &[sine(55.0, 0.5, 1.0).repeat(20)]);
        // SIGQUIT would leave a core file.
        setrlimit(Resource::RLIMIT_CORE, 0, 0).unwrap();
        for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT] {
            let mut child = studio.command("render in.wav out.flac --set harmonics=off").spawn().unwrap();
            while studio.files().len() == 1 && child.try_wait().unwrap().is_none() {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            kill(Pid::from_raw(child.id() as i32), signal).unwrap();
            let status = child.wait().unwrap();
            // On a fast machine the file can be complete before the signal lands.
            if studio.path("out.flac").exists() {
                assert!(studio.read("out.flac").channels == studio.read("in.wav").channels);
                std::fs::remove_file(studio.path("out.flac")).unwrap();
            } else {
                assert_eq!(status.signal(), Some(signal as i32));
            }
            assert_eq!(studio.files(), ["in.wav"]);
        }
    }

    #[test]
    fn under_nohup_a_hangup_is_no_interruption() {
        let studio = Studio::new();
        studio.write("in.wav", Int(24), &[sine(55.0, 0.5, 1.0).repeat(20)]);
        let mut shell = Command::new("sh");
        shell.args(["-c", "trap '' HUP; exec \"$0\" render in.wav out.flac", env!("CARGO_BIN_EXE_fundament")]);
        let mut child = shell.current_dir(studio.path("")).spawn().unwrap();
        while studio.files().len() == 1 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        _ = kill(Pid::from_raw(child.id() as i32), Signal::SIGHUP);
        assert!(child.wait().unwrap().success());
        assert_eq!(studio.files(), ["in.wav", "out.flac"]);
    }

    #[test]
    fn of_two_renders_to_one_output_the_later_says_what_happened() {
        let studio = studio();
        // It has checked its output by the time that it reads its input, which a pipe's buffer cannot hold.
        let mut later =
            studio.command("render - new.wav").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        studio.write("long.wav", Int(24), &[sine(55.0, 0.5, 10.0)]);
        later.stdin.as_mut().unwrap().write_all(&studio.bytes("long.wav")).unwrap();
        studio.run("render in.wav new.wav");
        let first = studio.bytes("new.wav");
        let refusal = String::from_utf8(later.wait_with_output().unwrap().stderr).unwrap();
        assert_eq!(refusal, "fundament: new.wav: something else wrote it meanwhile; --force replaces it\n");
        assert_eq!(studio.bytes("new.wav"), first);
    }

    #[test]
    fn links_are_followed_and_an_output_has_the_usual_permissions() {
        let studio = studio();
        symlink("in.wav", studio.path("alias.wav")).unwrap();
        studio.refuses("render in.wav alias.wav --force", "inputs are never replaced");
        std::fs::hard_link(studio.path("in.wav"), studio.path("twin.wav")).unwrap();
        studio.refuses("render in.wav twin.wav --force", "inputs are never replaced");
        symlink("old.wav", studio.path("latest.wav")).unwrap();
        studio.run("render in.wav latest.wav --force");
        assert!(studio.path("latest.wav").is_symlink() && studio.bytes("old.wav").starts_with(b"RIFF"));
        let mode = |name| studio.path(name).metadata().unwrap().mode();
        studio.run("render in.wav new.wav");
        assert_eq!(mode("new.wav"), mode("in.wav"));
    }

    #[test]
    fn a_replaced_file_keeps_its_permissions() {
        let studio = studio();
        std::fs::set_permissions(studio.path("old.wav"), PermissionsExt::from_mode(0o600)).unwrap();
        studio.run("render in.wav old.wav --force");
        assert_eq!(studio.path("old.wav").metadata().unwrap().mode() & 0o777, 0o600);
    }
}
