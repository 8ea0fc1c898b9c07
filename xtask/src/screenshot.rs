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
    inputs: &[("out_1", "input_1"), ("out_2", "input_2"), ("out_3", "sidechain_1"), ("out_4", "sidechain_2")],
    previous_preset_button: [155.0, 23.0],
    preset_name: "Club bass",
    preset: "harmonics = -4\nh3 = 2\nh5 = -3\nh7 = -4.5\nsub = -12\nduck = 9\nduck_hold = 90\nleveller = 6\nreference = -14\nlimiter = true\n",
};
const DUCKING: Subject = Subject {
    preset_name: "Pumping bass",
    preset: "harmonics = -6\nduck = 14\nduck_upper = 7\nduck_attack = 16\nduck_hold = 70\nduck_release = 220\nduck_curve = 40\nduck_carve = 70\n",
    ..FUNDAMENT
};
const KICK: Subject = Subject {
    inputs: &[("out_3", "input_1"), ("out_4", "input_2")],
    preset_name: "Short and low",
    preset: "kick_punch = 3\nkick_length = 170\nkick_tune = -4\nharmonics = -12\n",
    ..FUNDAMENT
};
const FX: Subject = Subject {
    name: "Fundament FX",
    jack_client: "fundament_fx",
    inputs: &[("out_1", "input_1"), ("out_2", "input_2")],
    previous_preset_button: [179.0, 23.0],
    preset_name: "Flanged top",
    preset: "effect = \"flanger\"\nkeep_lows = 150\nflanger_feedback = 40\n",
};
const TABS: [&str; 8] = ["harmonics", "tone", "sub", "low-end", "kick", "duck", "carve", "level"];
const DEFAULT_SIZE: [f32; 2] = [1140.0, 740.0];
const SMALLEST: [f32; 2] = [960.0, 640.0];
const LARGE: [f32; 2] = [1600.0, 1000.0];
/// In the loop's second round, when the kick has just rung out and its trace is still falling.
const MOMENT: Duration = Duration::from_millis(2600);
/// After the click on the demo loop, while one of its notes is held.
const IN_THE_DEMO: Duration = Duration::from_millis(1500);
/// By now Learn and the blind test have listened, and worked their result out.
const AFTER_LISTENING: Duration = Duration::from_millis(11_600);

/// Places that are the same in any window. Some are counted from its right edge.
const PLAY_THE_DEMO: [f32; 2] = [230.0, 22.0 - STRIP_HEIGHT];
const PRESET_NAME: [f32; 2] = [300.0, 23.0];
const LEARN_FOR_A_LAPTOP: [f32; 2] = [188.0, 60.0];
const BLIND_TEST_FROM_RIGHT: f32 = 160.0;
const FULL_VIEW_FROM_RIGHT: f32 = 30.0;
const TOOLBAR_Y: f32 = 60.0;

/// Remakes the pictures in the manual.
pub fn for_the_manual() -> Result<()> {
    let rig = Rig::new()?;
    let image = |name: &str| shell::root().join(format!("docs/images/{name}.png"));
    {
        let window = rig.open(&FUNDAMENT, 1.5)?;
        window.click(LEARN_FOR_A_LAPTOP)?;
        window.shoot(AFTER_LISTENING, &image("simple"))?;
    }
    for (subject, tab, name) in
        [(&FUNDAMENT, "harmonics", "editor"), (&DUCKING, "duck", "duck"), (&KICK, "kick", "kick")]
    {
        let window = rig.open(subject, 1.5)?;
        window.click([DEFAULT_SIZE[0] - FULL_VIEW_FROM_RIGHT, TOOLBAR_Y])?;
        window.shoot_tab(DEFAULT_SIZE, tab, &image(name))?;
    }
    {
        let window = rig.open_as_new(&FUNDAMENT, 1.5)?;
        window.click(PLAY_THE_DEMO)?;
        sleep(IN_THE_DEMO);
        window.capture(0.0, &image("standalone"))?;
    }
    rig.open(&FX, 1.5)?.shoot(MOMENT, &image("fx-editor"))
}

/// Every view and tab, at the smallest size at two scales and at a large size, for a person to look through.
pub fn of_every_tab() -> Result<()> {
    let rig = Rig::new()?;
    for (size @ [width, height], scale) in [(SMALLEST, 1.0), (SMALLEST, 2.0), (LARGE, 1.0)] {
        let (window, path) = (rig.open(&FUNDAMENT, scale)?, |view: &str| {
            rig.folder.join(format!("{width}x{height}-{scale}x-{view}.png"))
        });
        window.resize(size)?;
        window.shoot(MOMENT, &path("simple"))?;
        window.click(PRESET_NAME)?;
        window.shoot(MOMENT, &path("presets"))?;
        window.click([5.0, height / 2.0])?;

        // The blind test's page is 760 by at most 620 points, in the middle of the body.
        let page_top = (height / 2.0 - 301.0).max(58.0);
        window.click([width - BLIND_TEST_FROM_RIGHT, TOOLBAR_Y])?;
        window.click([width / 2.0 + 190.0, page_top + 165.0])?;
        window.shoot(AFTER_LISTENING, &path("blind-test"))?;
        window.click([width / 2.0 + 340.0, page_top + 22.0])?;

        window.click([width - FULL_VIEW_FROM_RIGHT, TOOLBAR_Y])?;
        TABS.iter().try_for_each(|tab| window.shoot_tab(size, tab, &path(tab)))?;
    }
    for (subject, tabs) in [(&KICK, &["kick"][..]), (&DUCKING, &["duck", "carve"])] {
        let window = rig.open(subject, 1.0)?;
        window.resize(SMALLEST)?;
        window.click([SMALLEST[0] - FULL_VIEW_FROM_RIGHT, TOOLBAR_Y])?;
        tabs.iter()
            .try_for_each(|tab| window.shoot_tab(SMALLEST, tab, &rig.folder.join(format!("at-work-{tab}.png"))))?;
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
struct Rig {
    folder: PathBuf,
    bundles: PathBuf,
    display: String,
    jack_name: String,
    servers: Vec<Running>,
}

impl Rig {
    fn new() -> Result<Self> {
        ensure!(cfg!(target_os = "linux"), "screenshots are taken on Linux");
        packages::require(&[TO_TEST, NEEDS].concat())?;
        let bundles = match std::env::var_os("FUNDAMENT_BUNDLES") {
            Some(folder) => std::path::absolute(folder)?,
            None => Build::native(Profile::Release).run()?.bundles,
        };
        let folder = shell::target().join("screenshots");
        shell::remove(&folder)?;
        std::fs::create_dir_all(&folder)?;
        // The bass is in two channels, and so is the kick. The player mixes up the channels of a file that has three.
        let recipe = format!(
            "sox {SAMPLES}/bass_woodsy_c.flac bass.wav trim 1.2 1.8 fade 0.01 1.8 0.05 && \
             sox -M bass.wav {SAMPLES}/bd_haus.flac -r 48000 loop.wav gain -6 remix 1 2 3 3"
        );
        Command::new("sh").args(["-c", &recipe]).current_dir(&folder).run()?;

        let screen = "-displayfd 1 -nolisten tcp -noreset -screen 0 3400x2200x24";
        let mut xvfb = Running::start(Command::new("Xvfb").args(screen.split(' ')))?;
        let number = xvfb.0.stdout.as_mut().and_then(|output| BufReader::new(output).lines().next());
        let display = format!(":{}", number.context("Xvfb did not start")??);
        let mut rig =
            Self { folder, bundles, display, jack_name: format!("shot-{}", process::id()), servers: vec![xvfb] };
        rig.servers.push(Running::start(&mut rig.command("jackd --no-realtime -d dummy -r 48000 -p 1024"))?);
        rig.command("jack_wait --wait --timeout 20").read()?;
        Ok(rig)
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
        command.env("FUNDAMENT_SETTINGS", self.folder.join("settings"));
        command.env("DISPLAY", &self.display).env("JACK_DEFAULT_SERVER", &self.jack_name);
        command
    }

    /// With the subject's preset.
    fn open(&self, subject: &'static Subject, scale: f32) -> Result<Window<'_>> {
        let Subject { name, preset_name, preset, .. } = subject;
        shell::remove(&self.folder.join("presets"))?;
        shell::write(&self.folder.join(format!("presets/{name}/{preset_name}.toml")), preset)?;
        let window = self.open_as_new(subject, scale)?;
        // The user's presets come last, and stepping wraps around.
        window.click(subject.previous_preset_button)?;
        Ok(window)
    }

    fn open_as_new(&self, subject: &'static Subject, scale: f32) -> Result<Window<'_>> {
        shell::remove(&self.folder.join("settings"))?;
        shell::write(&self.folder.join("resources"), &format!("Xft.dpi: {}\n", 96.0 * scale))?;
        self.command("xrdb -nocpp -load resources").run()?;
        let program = Running::start(self.program(&self.bundles.join(subject.name)).args(["--backend", "jack"]))?;
        let id = self.command("timeout 30 xdotool search --sync --onlyvisible --name ^Fundament").read()?;
        let window = Window { rig: self, subject, id: id.trim().to_owned(), scale, _program: program };
        sleep(Duration::from_secs(2));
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

/// The programs have a strip above the editor, which the editors' pictures leave out.
const STRIP_HEIGHT: f32 = 72.0;

fn below_strip([x, y]: [f32; 2]) -> [f32; 2] {
    [x, y + STRIP_HEIGHT]
}

struct Window<'a> {
    rig: &'a Rig,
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
        let (id, place) = (&self.id, self.pixels(below_strip(place)));
        self.rig
            .command(&format!(
                "xdotool mousemove --window {id} {place} sleep 0.3 click 1 sleep 0.7 mousemove 3399 2199"
            ))
            .run()
    }

    fn resize(&self, size: [f32; 2]) -> Result<()> {
        self.rig.command(&format!("xdotool windowsize {} {} sleep 1", self.id, self.pixels(below_strip(size)))).run()
    }

    fn shoot_tab(&self, size: [f32; 2], tab: &str, path: &Path) -> Result<()> {
        let tab = TABS.iter().position(|name| *name == tab).context("no such tab")?;
        let panel_height = (0.23 * (size[1] - 74.0)).clamp(146.0, 170.0);
        let row_height = (panel_height - 12.0) / TABS.len() as f32;
        self.click([60.0, size[1] - 22.0 - panel_height + row_height * (tab as f32 + 0.5)])?;
        self.shoot(MOMENT, path)
    }

    fn shoot(&self, moment: Duration, path: &Path) -> Result<()> {
        // The player waits for a line, so that the picture is always taken at the same place in the loop.
        let mut player = self.rig.command("sndfile-jackplay --wait --loop=0 loop.wav");
        let mut player = Running::start(player.stdin(Stdio::piped()))?;
        for (from, to) in self.subject.inputs {
            self.rig.connect(from, &format!("{}:{to}", self.subject.jack_client))?;
        }
        drop(player.0.stdin.take());
        sleep(moment);
        self.capture(STRIP_HEIGHT, path)
    }

    /// From `top` down.
    fn capture(&self, top: f32, path: &Path) -> Result<()> {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        let top = (top * self.scale).round();
        let import = format!("import -silent -strip -depth 8 -window {} -crop +0+{top} +repage", self.id);
        self.rig.command(&import).arg(path).run()?;
        println!("{}", path.display());
        Ok(())
    }
}
