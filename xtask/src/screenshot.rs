//! Pictures of the standalones' editors, on a screen in memory, while JACK plays them a bass and a kick.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{self, Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::build::{Build, Profile};
use crate::packages::{self, Need, Sign, TO_TEST};
use crate::shell::{self, Run};

const NEEDS: &[Need] = &[
    ("imagemagick", Sign::Program("import")),
    ("sndfile-tools", Sign::Program("sndfile-jackplay")),
    ("sonic-pi-samples", Sign::Package),
    ("sox", Sign::Program("sox")),
    ("x11-xserver-utils", Sign::Program("xrdb")),
];
const SAMPLES: &str = "/usr/share/sonic-pi/samples";
/// A standalone program, and what to show in it.
struct Subject {
    name: &'static str,
    jack_client: &'static str,
    inputs: &'static [(&'static str, &'static str)],
    previous_preset_button: [f32; 2],
    preset_name: &'static str,
    preset: &'static str,
}

const FUNDAMENT: Subject = Subject {
    name: "Fundament",
    jack_client: "fundament",
    inputs: &[("out_1", "input_1"), ("out_2", "input_2"), ("out_3", "sidechain_1"), ("out_3", "sidechain_2")],
    previous_preset_button: [155.0, 23.0],
    preset_name: "Bass under a kick",
    preset: "harmonics = -4\nh3 = 2\nh5 = -3\nh7 = -4.5\nsub = -12\nduck = 6\nlimiter = true\n",
};
const FX: Subject = Subject {
    name: "Fundament FX",
    jack_client: "fundament_fx",
    inputs: &[("out_1", "input_1"), ("out_2", "input_2")],
    previous_preset_button: [179.0, 23.0],
    preset_name: "Flanged top",
    preset: "effect = flanger\nkeep_lows = 150\nflanger_feedback = 40\n",
};
const TABS: [&str; 5] = ["harmonics", "tone", "sub", "low-end", "duck"];
const DEFAULT_SIZE: [f32; 2] = [1140.0, 740.0];
const SMALLEST_AND_LARGE: [[f32; 2]; 2] = [[960.0, 640.0], [1600.0, 1000.0]];
/// In the loop's second round, when the kick has just rung out and its trace is still falling.
const MOMENT: Duration = Duration::from_millis(2600);

/// Remakes the pictures in the manual.
pub fn for_the_manual() -> Result<()> {
    let stage = Stage::new()?;
    let images = shell::root().join("docs/images");
    stage.open(&FUNDAMENT, 1.5)?.shoot_tab(DEFAULT_SIZE, 0, &images.join("editor.png"))?;
    stage.open(&FX, 1.5)?.shoot(&images.join("fx-editor.png"))
}

/// Every tab, at the smallest and a large size and at three scales, for a person to look through.
pub fn of_every_tab() -> Result<()> {
    let stage = Stage::new()?;
    for scale in [1.0, 1.5, 2.0] {
        let window = stage.open(&FUNDAMENT, scale)?;
        for size @ [width, height] in SMALLEST_AND_LARGE {
            for (index, tab) in TABS.iter().enumerate() {
                window.shoot_tab(size, index, &stage.folder.join(format!("{width}x{height}-{scale}x-{tab}.png")))?;
            }
        }
    }
    Ok(())
}

/// A program that is stopped when this is dropped.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> Result<Self> {
        let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        child.map(Self).with_context(|| format!("cannot run {}", command.get_program().display()))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Asked politely, the servers remove their sockets and shared memory.
        if Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).succeeds() {
            _ = self.0.wait();
        }
    }
}

/// A screen, a JACK server and a preset folder of our own.
struct Stage {
    folder: PathBuf,
    bundles: PathBuf,
    display: String,
    jack_name: String,
    servers: Vec<Running>,
}

impl Stage {
    fn new() -> Result<Self> {
        ensure!(cfg!(target_os = "linux"), "screenshots are taken on Linux");
        packages::require(&[TO_TEST, NEEDS].concat())?;
        let bundles = Build::native(Profile::Release).run()?.bundles;
        let folder = shell::target().join("screenshots");
        shell::remove(&folder)?;
        for Subject { name, preset_name, preset, .. } in [FUNDAMENT, FX] {
            shell::write(&folder.join(format!("presets/{name}/{preset_name}.toml")), preset)?;
        }
        // The bass in left and right, and the kick in a third channel.
        let recipe = format!(
            "sox {SAMPLES}/bass_woodsy_c.flac bass.wav trim 1.2 1.8 fade 0.01 1.8 0.05 && \
             sox -M bass.wav {SAMPLES}/bd_haus.flac -r 48000 loop.wav gain -6 remix 1 2 3"
        );
        Command::new("sh").args(["-c", &recipe]).current_dir(&folder).run()?;

        let screen = "-displayfd 1 -nolisten tcp -noreset -screen 0 3400x2200x24";
        let mut xvfb = Running::start(Command::new("Xvfb").args(screen.split(' ')))?;
        let number = xvfb.0.stdout.as_mut().and_then(|output| BufReader::new(output).lines().next());
        let display = format!(":{}", number.context("Xvfb did not start")??);
        let mut stage =
            Self { folder, bundles, display, jack_name: format!("shot-{}", process::id()), servers: vec![xvfb] };
        stage.servers.push(Running::start(&mut stage.command("jackd --no-realtime -d dummy -r 48000 -p 1024"))?);
        stage.command("jack_wait --wait --timeout 20").read()?;
        Ok(stage)
    }

    /// A program and its arguments, none of which holds a space.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = self.program(Path::new(words.next().unwrap_or_default()));
        command.args(words);
        command
    }

    fn program(&self, path: &Path) -> Command {
        let mut command = Command::new(path);
        command.current_dir(&self.folder).env("FUNDAMENT_PRESETS", self.folder.join("presets"));
        command.env("DISPLAY", &self.display).env("JACK_DEFAULT_SERVER", &self.jack_name);
        command
    }

    fn open(&self, subject: &'static Subject, scale: f32) -> Result<Window<'_>> {
        shell::write(&self.folder.join("resources"), &format!("Xft.dpi: {}\n", 96.0 * scale))?;
        self.command("xrdb -nocpp -load resources").run()?;
        let program = Running::start(self.program(&self.bundles.join(subject.name)).args(["--backend", "jack"]))?;
        let id = self.command("timeout 30 xdotool search --sync --onlyvisible --name ^Fundament").read()?;
        let window = Window { stage: self, subject, id: id.trim().to_owned(), scale, _program: program };
        sleep(Duration::from_secs(2));
        // The user's presets come last, and stepping wraps around.
        window.click(subject.previous_preset_button)?;
        Ok(window)
    }

    fn connect(&self, from: &str, to: &str) -> Result<()> {
        for _ in 0..100 {
            // It can hang on a port whose client is still starting.
            if self.command(&format!("timeout 2 jack_connect jackplay:{from} {to}")).succeeds() {
                return Ok(());
            }
            sleep(Duration::from_millis(50));
        }
        bail!("JACK would not connect the player to the standalone")
    }
}

struct Window<'a> {
    stage: &'a Stage,
    subject: &'static Subject,
    id: String,
    scale: f32,
    _program: Running,
}

impl Window<'_> {
    fn pixels(&self, points: [f32; 2]) -> String {
        points.map(|length| (length * self.scale).round().to_string()).join(" ")
    }

    fn click(&self, place: [f32; 2]) -> Result<()> {
        let (id, place) = (&self.id, self.pixels(place));
        self.stage
            .command(&format!("xdotool mousemove --window {id} {place} click 1 sleep 0.5 mousemove 3399 2199"))
            .run()
    }

    fn shoot_tab(&self, size: [f32; 2], tab: usize, path: &Path) -> Result<()> {
        self.stage.command(&format!("xdotool windowsize {} {} sleep 1", self.id, self.pixels(size))).run()?;
        self.click([60.0, size[1] - 139.0 + 23.0 * tab as f32])?;
        self.shoot(path)
    }

    fn shoot(&self, path: &Path) -> Result<()> {
        // The player waits for a line, so that the picture is always taken at the same place in the loop.
        let mut player = self.stage.command("sndfile-jackplay --wait --loop=0 loop.wav");
        let mut player = Running::start(player.stdin(Stdio::piped()))?;
        for (from, to) in self.subject.inputs {
            self.stage.connect(from, &format!("{}:{to}", self.subject.jack_client))?;
        }
        drop(player.0.stdin.take());
        sleep(MOMENT);
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        self.stage.command(&format!("import -silent -strip -depth 8 -window {}", self.id)).arg(path).run()?;
        println!("{}", path.display());
        Ok(())
    }
}
