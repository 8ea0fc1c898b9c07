use std::f64::consts::TAU;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use fundament_files::{Block, FileType, Format, Header, Kind, Metadata, Reader, SampleType, Source};
use tempfile::TempDir;

pub const RATE_HZ: f64 = 48_000.0;

/// A scratch folder that the command runs in, with a preset folder of its own.
pub struct Studio(TempDir);

pub struct Run {
    pub stdout: String,
    pub stderr: String,
}

#[derive(Debug, PartialEq)]
pub struct Audio {
    pub kind: Kind,
    pub format: Format,
    pub channels: Vec<Vec<f64>>,
}

impl Studio {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command, with arguments that are parted by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fundament"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).env("FUNDAMENT_PRESETS", self.path("presets"));
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Run {
        self.expect(arguments, true)
    }

    #[track_caller]
    pub fn expect(&self, arguments: &str, succeeds: bool) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.success(), succeeds, "{arguments}: {stderr}");
        Run { stdout, stderr }
    }

    /// Asserts that the command fails with one line that holds this text, and changes no file.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, cause: &str) {
        let contents = || self.files().into_iter().map(|name| (self.bytes(&name), name)).collect::<Vec<_>>();
        let (before, stderr) = (contents(), self.expect(arguments, false).stderr);
        assert!(stderr.lines().count() == 1 && stderr.contains(cause), "{arguments}: {stderr}");
        assert!(contents() == before, "{arguments}");
    }

    /// Every file, at any depth and in order, with `/` between folders.
    pub fn files(&self) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter().flatten();
        let name =
            |entry: walkdir::DirEntry| entry.path().strip_prefix(&self.0).unwrap().to_string_lossy().replace('\\', "/");
        entries.filter(|entry| entry.file_type().is_file()).map(name).collect()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes audio at [`RATE_HZ`], in the type that the name says.
    pub fn write(&self, name: &str, sample_type: SampleType, channels: &[Vec<f64>]) {
        self.write_at(name, RATE_HZ, sample_type, channels);
    }

    pub fn write_at(&self, name: &str, rate_hz: f64, sample_type: SampleType, channels: &[Vec<f64>]) {
        let file_type = FileType::from_extension(name.rsplit('.').next().unwrap()).unwrap();
        let format = Format::new(rate_hz, channels.len(), sample_type).unwrap();
        let header = Header { file_type, format, frames: channels[0].len() as u64, metadata: &Metadata::default() };
        let mut file = std::io::Cursor::new(Vec::new());
        fundament_files::write(&mut file, &header, &mut |block| {
            block.channels = channels.to_vec();
            Ok(())
        })
        .unwrap();
        self.put(name, file.into_inner());
    }

    pub fn read(&self, name: &str) -> Audio {
        let (mut reader, _) = Reader::open(&Source::new(File::open(self.path(name)).unwrap()).unwrap()).unwrap();
        let mut block = Block::default();
        reader.read(&mut block, usize::MAX).unwrap();
        Audio { kind: reader.kind(), format: reader.format(), channels: block.channels }
    }
}

pub fn sine(hz: f64, amplitude: f64, duration_s: f64) -> Vec<f64> {
    (0..(duration_s * RATE_HZ).round() as u32)
        .map(|frame| amplitude * (TAU * hz * f64::from(frame) / RATE_HZ).sin())
        .collect()
}

pub fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).fold(0.0, |largest, (a, b)| largest.max((a - b).abs()))
}
