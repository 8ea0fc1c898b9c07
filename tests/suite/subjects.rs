//! The plugins under test, in each format, and the command that they have to agree with.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use fundament_dsp::params::{Param, ParamId, Range};
use fundament_tests::clap::Clap;
use fundament_tests::vst3::Vst3;
use fundament_tests::{Audio, Plugin, Point, wav};

pub struct Subject {
    pub name: &'static str,
    /// The subcommand that runs the same engine on files.
    pub verb: &'static str,
    pub table: fn() -> Vec<&'static Param>,
    /// The choice that the latency depends on.
    pub latency_choice: &'static str,
    /// A second choice, whose every word is tried with every word of the first.
    pub other_choice: Option<&'static str>,
    /// Settings that put most stages to work.
    pub busy: &'static str,
    /// Settings that leave nothing but the latency.
    pub transparent: &'static str,
}

fn table<P: ParamId>() -> Vec<&'static Param> {
    P::ALL.iter().map(|id| id.param()).collect()
}

pub const FUNDAMENT: Subject = Subject {
    name: "Fundament",
    verb: "render",
    table: table::<fundament_dsp::Id>,
    latency_choice: "mode",
    other_choice: Some("generator"),
    busy: "cutoff=143.7 speaker=310 harmonics=-2.5 sub=-6 bass=-3.3 mono_below=90 tone_bell=4 res=on limiter=on ceiling=-9",
    transparent: "harmonics=off",
};

pub const FUNDAMENT_FX: Subject = Subject {
    name: "Fundament FX",
    verb: "fx",
    table: table::<fundament_effects::Id>,
    latency_choice: "effect",
    other_choice: None,
    busy: "keep_lows=90 mix=85 biquad_freq=300 biquad_q=2 echo_time=31 echo_feedback=40 flanger_feedback=50 tremolo_sync=1/8 pitch_shift=-5",
    transparent: "mix=0",
};

pub const SUBJECTS: &[Subject] = &[FUNDAMENT, FUNDAMENT_FX];

/// Values in their own units.
pub type Settings = Vec<(&'static Param, f32)>;

impl Subject {
    pub fn param(&self, id: &str) -> &'static Param {
        (self.table)().into_iter().find(|param| param.id == id).unwrap_or_else(|| panic!("no parameter {id}"))
    }

    /// Reads `id=value id=value`.
    pub fn settings(&self, text: &str) -> Settings {
        let pairs = text.split_whitespace().map(|pair| pair.split_once('=').unwrap());
        pairs.map(|(id, text)| (self.param(id), self.param(id).parse(text).unwrap())).collect()
    }

    /// `id=word` for each word of a choice.
    pub fn choices(&self, id: &str) -> Vec<String> {
        let Range::Choice(words) = self.param(id).range else { panic!("{id} is no choice") };
        words.iter().map(|word| format!("{id}={word}")).collect()
    }

    /// Leaves the monitoring controls alone, so that there is something to hear.
    pub fn random_settings(&self, random: &mut fastrand::Rng) -> Settings {
        let audible = (self.table)().into_iter().filter(|param| param.in_preset);
        audible.map(|param| (param, param.denormalize(random.f32()))).collect()
    }

    /// The command's output, given these further arguments.
    pub fn render(&self, arguments: &[String], input: &Audio, key: Option<&Audio>, rate_hz: u32) -> Audio {
        let folder = tempfile::tempdir().unwrap();
        wav::write(&folder.path().join("in.wav"), input, rate_hz);
        let mut command = Command::new(&BUILT.command);
        command.current_dir(&folder).args([self.verb, "in.wav", "out.wav"]).args(arguments);
        if let Some(key) = key {
            wav::write(&folder.path().join("key.wav"), key, rate_hz);
            command.args(["--sidechain", "key.wav"]);
        }
        let outcome = command.output().unwrap();
        assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stderr));
        wav::read(&folder.path().join("out.wav")).0
    }
}

/// `--set` for each of `id=value id=value`.
pub fn set_arguments(text: &str) -> Vec<String> {
    text.split_whitespace().map(|pair| format!("--set={pair}")).collect()
}

pub struct Built {
    pub bundles: PathBuf,
    pub command: PathBuf,
}

/// `cargo xtask test` says what it has built. Under a plain `cargo test`, the bundles are built here.
pub static BUILT: LazyLock<Built> = LazyLock::new(|| {
    if let [Some(bundles), Some(command)] = ["FUNDAMENT_BUNDLES", "FUNDAMENT_COMMAND"].map(std::env::var_os) {
        return Built { bundles: bundles.into(), command: command.into() };
    }
    assert!(Command::new(env!("CARGO")).args(["xtask", "bundle", "--debug"]).status().unwrap().success());
    let debug = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("debug");
    Built { bundles: debug.join("bundled"), command: debug.join("fundament") }
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Clap,
    Vst3,
}

/// One plugin in one format.
#[derive(Clone, Copy)]
pub struct Bundle {
    pub subject: &'static Subject,
    pub format: Format,
}

pub fn bundles_of(subject: &'static Subject) -> [Bundle; 2] {
    [Format::Clap, Format::Vst3].map(|format| Bundle { subject, format })
}

pub fn bundles() -> impl Iterator<Item = Bundle> {
    SUBJECTS.iter().flat_map(bundles_of)
}

pub fn vst3_bundles() -> impl Iterator<Item = Bundle> {
    bundles().filter(|bundle| bundle.format == Format::Vst3)
}

impl fmt::Display for Bundle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.subject.name, if self.format == Format::Clap { "clap" } else { "vst3" })
    }
}

impl Bundle {
    pub fn path(self) -> PathBuf {
        BUILT.bundles.join(self.to_string())
    }

    /// A new instance, set to `id=value id=value`.
    pub fn open(self, settings: &str) -> Instance {
        let path = self.path();
        let mut plugin: Box<dyn Plugin> = match self.format {
            Format::Clap => Box::new(Clap::open(&path)),
            Format::Vst3 => Box::new(Vst3::open(&path)),
        };
        let numbers = (self.subject.table)().into_iter().zip(plugin.params().iter().map(|info| info.number)).collect();
        let mut instance = Instance { plugin, numbers };
        instance.apply(&self.subject.settings(settings));
        instance
    }
}

/// A plugin whose parameters can be named as the table names them.
pub struct Instance {
    plugin: Box<dyn Plugin>,
    numbers: Vec<(&'static Param, u32)>,
}

impl Instance {
    pub fn number(&self, param: &Param) -> u32 {
        self.numbers.iter().find(|(known, _)| known.id == param.id).unwrap().1
    }

    pub fn apply(&mut self, settings: &Settings) {
        for point in self.points(0, settings) {
            self.plugin.set(point.number, point.position);
        }
    }

    pub fn points(&self, frame: usize, settings: &Settings) -> Vec<Point> {
        let point = |(param, value): &(&Param, f32)| Point {
            frame,
            number: self.number(param),
            position: param.normalize(*value),
        };
        settings.iter().map(point).collect()
    }

    /// Every value that differs from its default.
    pub fn changes(&mut self) -> Vec<(&'static str, f32)> {
        let values =
            self.numbers.iter().map(|(param, number)| (*param, param.denormalize(self.plugin.position(*number))));
        changes(&values.collect())
    }
}

pub fn changes(settings: &Settings) -> Vec<(&'static str, f32)> {
    let changed = settings.iter().filter(|(param, value)| *value != param.default);
    let mut changes: Vec<_> = changed.map(|(param, value)| (param.id, *value)).collect();
    changes.sort_by_key(|(id, _)| *id);
    changes
}

impl Deref for Instance {
    type Target = dyn Plugin;

    fn deref(&self) -> &Self::Target {
        &*self.plugin
    }
}

impl DerefMut for Instance {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.plugin
    }
}

/// Waits for what another thread or program does. The limit is generous, since it only matters on failure.
#[track_caller]
pub fn wait_until(what: impl fmt::Display, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(30), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
