//! The arguments of every subcommand that turns files into files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use fundament_files::FileType;
use fundament_render::{
    DEFAULT_BLOCK_FRAMES, Ending, FileSet, Input, Job, Output, Playing, Treatment, ensure_one_standard_input, name_of,
};

use crate::{batch, console};

/// Far past any host's block, and still only tens of megabytes for a stereo file.
const MAX_BLOCK_FRAMES: u64 = 1 << 20;
const NORMALIZE_DBFS: std::ops::RangeInclusive<f64> = -96.0..=0.0;

#[derive(clap::Args)]
pub struct FileArgs {
    /// IN and OUT, where `-` is standard input or output; with --out-dir, any files and folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write every result under this folder, with the names and subfolders of the inputs
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out_dir: Option<PathBuf>,
    /// The type to write [default: by OUT's extension, or else the input's; WAV for MP3, Ogg, M4A and CAF]
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, value_parser = file_type_parser())]
    file_type: Option<FileType>,
    /// Let the sound ring out past the end of the input
    #[arg(long)]
    tail: bool,
    /// Treat the input as a loop, so that the end runs into the start without a seam
    #[arg(long = "loop", conflicts_with = "tail")]
    is_loop: bool,
    /// Bring each result's highest sample to this level, such as -1
    #[arg(long, value_name = "DBFS", allow_hyphen_values = true, value_parser = parse_dbfs)]
    normalize: Option<f64>,
    /// Process this many frames at a time, as a host would; the result is the same
    #[arg(long, value_name = "FRAMES", default_value_t = DEFAULT_BLOCK_FRAMES)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_BLOCK_FRAMES))]
    block: usize,
    /// Replace outputs that exist
    #[arg(long)]
    force: bool,
}

impl FileArgs {
    /// Whether it works through a list of files.
    pub fn are_many(&self) -> bool {
        self.out_dir.is_some()
    }

    /// Treats one file, or many in parallel. `also_read` names the other files that the command has read.
    pub fn run(&self, treatment: &dyn Treatment, sidechain: Option<&Input>, also_read: &[&Path]) -> Result<()> {
        let ending = match (self.tail, self.is_loop) {
            (true, _) => Ending::Tail,
            (_, true) => Ending::Loop,
            _ => Ending::Exact,
        };
        let playing = Playing { treatment, sidechain, block_frames: self.block, ending };
        let job = Job { playing, normalize_dbfs: self.normalize };
        let others = also_read.iter().copied().chain(sidechain.map(|sidechain| &*sidechain.path));
        match (&self.out_dir, &self.paths[..]) {
            (Some(out_dir), paths) => {
                let inputs = FileSet::of(others.chain(paths.iter().map(PathBuf::as_path)));
                batch::render(&job, paths, &inputs, out_dir, self.file_type, self.force)
            }
            (None, [input, output]) if !input.is_dir() && !output.is_dir() => {
                FileSet::of(others.chain([input.as_path()])).protect(output)?;
                self.run_one(&job, input, output)
            }
            (None, [input]) if !input.is_dir() => bail!("{}: name an output file after it", name_of(input)),
            (None, _) => bail!("folders, and more than one input, need --out-dir DIR"),
        }
    }

    fn run_one(&self, job: &Job<'_>, input: &Path, output: &Path) -> Result<()> {
        let file_type = self.output_type(output).with_context(|| name_of(output))?;
        let sidechain = job.playing.sidechain.map(|sidechain| sidechain.path.as_path());
        ensure_one_standard_input(input, sidechain)?;
        let output = Output::check(output, self.force)?;
        job.run(&Input::open(input)?, &output, file_type)?.iter().for_each(|remark| console::tell(remark));
        Ok(())
    }

    fn output_type(&self, output: &Path) -> Result<Option<FileType>> {
        let Some(extension) = output.extension().map(|extension| extension.to_string_lossy()) else {
            return Ok(self.file_type);
        };
        match (FileType::from_extension(&extension), self.file_type) {
            (Some(named), Some(asked)) if named != asked => bail!("its name says {named}, and --type says {asked}"),
            (None, None) => bail!("cannot write .{extension}; end the name in .wav, .aiff or .flac"),
            (named, asked) => Ok(named.or(asked)),
        }
    }
}

fn file_type_parser() -> impl TypedValueParser<Value = FileType> {
    let words = [FileType::Wav, FileType::Aiff, FileType::Flac].map(FileType::extension);
    PossibleValuesParser::new(words).try_map(|word| FileType::from_extension(&word).context("no such type"))
}

fn parse_dbfs(text: &str) -> Result<f64> {
    let text = text.to_lowercase().replace('−', "-").replace(',', ".");
    let level = text.trim_end_matches("fs").trim_end_matches("db").trim().parse().ok();
    (level.filter(|level| NORMALIZE_DBFS.contains(level)))
        .with_context(|| format!("it takes {} to {} dBFS", NORMALIZE_DBFS.start(), NORMALIZE_DBFS.end()))
}
