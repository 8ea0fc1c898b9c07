//! The Debian packages that each task needs, and installing those that are missing.

use std::io::{IsTerminal, stdin};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::shell::{Run, is_on_path};

/// How to tell that a need is met. Where possible it is not by the package's name, since others can meet it too.
#[derive(Clone, Copy)]
pub enum Sign {
    Program(&'static str),
    Headers(&'static str),
    Package,
}

use Sign::{Headers, Package, Program};

/// A package, and the sign that it is not needed.
pub type Need = (&'static str, Sign);

pub const TO_BUILD: &[Need] = &[
    ("pkg-config", Program("pkg-config")),
    ("libasound2-dev", Headers("alsa")),
    ("libjack-jackd2-dev", Headers("jack")),
];

/// pedalboard's wheel links to libatomic.
pub const FOR_PYTHON: &[Need] = &[("python3-venv", Package), ("libatomic1", Package)];

/// Recorded kicks, toms and basses, which the engine's tests play.
pub const SAMPLES: Need = ("sonic-pi-samples", Package);

/// A JACK server, a screen in memory, and what the editor loads to draw on it. Steinberg's tests are C++.
pub const TO_TEST: &[Need] = &[
    SAMPLES,
    ("g++", Program("g++")),
    ("jackd2", Program("jackd")),
    ("xvfb", Program("Xvfb")),
    ("xdotool", Program("xdotool")),
    ("libegl1", Package),
    ("libgl1", Package),
    ("libgl1-mesa-dri", Package),
    ("libx11-xcb1", Package),
    ("libxcursor1", Package),
    ("libxi6", Package),
    ("libxkbcommon-x11-0", Package),
];

/// LV2's own checker and host.
pub const FOR_LV2: &[Need] =
    &[("lv2-dev", Program("lv2_validate")), ("sordi", Program("sord_validate")), ("lilv-utils", Program("lv2apply"))];

/// Ardour, Qtractor, PipeWire, and what a screen reader talks through.
pub const FOR_OTHER_HOSTS: &[Need] = &[
    ("ardour", Package),
    ("qtractor", Program("qtractor")),
    ("pipewire-bin", Program("pipewire")),
    ("wireplumber", Program("wireplumber")),
    ("dbus", Program("dbus-run-session")),
    ("at-spi2-core", Package),
    ("python3-pyatspi", Package),
];

pub const FOR_INSTALLER: &[Need] = &[("nsis", Program("makensis"))];

pub const FOR_ARM: &[Need] = &[
    ("gcc-aarch64-linux-gnu", Package),
    ("libc6-dev-arm64-cross", Package),
    ("qemu-user", Program("qemu-aarch64")),
    SAMPLES,
];

pub const FLUIDSYNTH: Need = ("fluidsynth", Program("fluidsynth"));
pub const FOR_BASS_LINES: &[Need] = &[FLUIDSYNTH, ("fluid-soundfont-gm", Package)];

/// Kicks and bass notes, and LMMS with its demo songs.
pub const FOR_RECORDINGS: &[Need] = &[SAMPLES, ("lmms", Package)];

/// The sounds that the tracker is trained on, and what plays, reads and fetches them.
pub const FOR_TRAINING: &[Need] = &[
    FLUIDSYNTH,
    ("fluid-soundfont-gm", Package),
    ("musescore-general-soundfont-small", Package),
    ("sonic-pi-samples", Package),
    ("sox", Program("sox")),
    ("npm", Program("npm")),
];

pub const FOR_PEERS: &[Need] = &[("calf-plugins", Package), ("mda-lv2", Package), ("ffmpeg", Program("ffmpeg"))];

pub const TO_CROSS: &[Need] = &[
    ("gcc-mingw-w64-x86-64-win32", Program("x86_64-w64-mingw32-gcc")),
    ("wine", Package),
    ("wine64", Package),
    ("imagemagick", Program("mogrify")),
    ("x11-apps", Program("xwd")),
    ("x11-utils", Program("xwininfo")),
];

fn is_met((package, sign): Need) -> bool {
    match sign {
        Program(name) => is_on_path(name),
        Headers(name) => Command::new("pkg-config").args(["--exists", name]).succeeds(),
        Package => {
            let status =
                Command::new("dpkg-query").args(["--show", "--showformat=${db:Status-Status}", package]).output();
            // Only Debian's family can say; elsewhere the task itself will show what it lacks.
            status.map_or(true, |status| status.stdout.starts_with(b"installed"))
        }
    }
}

/// Installs what is missing: after asking on a terminal, and at once as root without one.
/// Anywhere else it fails with the command to run. Windows and macOS need nothing.
pub fn require(needs: &[Need]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    let missing: Vec<&str> = needs.iter().filter(|need| !is_met(**need)).map(|(package, _)| *package).collect();
    if missing.is_empty() {
        return Ok(());
    }
    ensure!(is_on_path("apt-get"), "install what your system calls these Debian packages: {}", missing.join(" "));
    let is_root = Command::new("id").arg("-u").read()?.trim() == "0";
    let line = install_line(&missing, is_root);
    if stdin().is_terminal() {
        eprint!("Some system packages are missing. This installs them:\n\n    {line}\n\nRun it now? [Y/n] ");
        let mut answer = String::new();
        let answered = stdin().read_line(&mut answer)? > 0;
        ensure!(answered && matches!(answer.trim().to_lowercase().as_str(), "" | "y" | "yes"), "nothing was installed");
    } else if is_root {
        eprintln!("Installing {}", missing.join(" "));
    } else {
        bail!("some system packages are missing; install them with\n\n    {line}\n");
    }
    Command::new("sh").args(["-c", &line]).run()
}

fn install_line(packages: &[&str], is_root: bool) -> String {
    let sudo = if is_root { "" } else { "sudo " };
    let install = "env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends";
    format!("{sudo}apt-get update -qq && {sudo}{install} {}", packages.join(" "))
}
