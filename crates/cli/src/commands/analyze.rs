//! `fundament analyze`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use fundament_dsp::{Id, Settings};
use fundament_render::{FileSet, Input, Output, is_standard, name_of};

use crate::batch::{EarlierResults, Scan, work_through};
use crate::console;
use crate::plot::{self, Traces};
use crate::report::{self, Report};
use crate::sound::SoundArgs;

const EXAMPLES: &str = "\
Examples:
  fundament analyze 808.wav
  fundament analyze 808.wav --preset 808-phone --plot 808.png
  fundament analyze \"My Pack\" --json > pack.json";

/// Name the bass note, and measure what rendering would gain and cost
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files and folders, or `-` for standard input
    #[arg(value_name = "IN", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    sound: SoundArgs,
    /// Draw one file's spectrum and waveforms, or an overview of many
    #[arg(long, value_name = "OUT.png")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Replace the plot if it exists
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let settings = self.sound.values::<Id>()?;
        let picture = self.plot_output()?;
        match &self.paths[..] {
            [path] if !path.is_dir() => self.run_one(&Input::open(path)?, &settings, picture),
            _ => self.run_many(&settings, picture),
        }
    }

    fn plot_output(&self) -> Result<Option<Output>> {
        let Some(path) = &self.plot else { return Ok(None) };
        let is_png = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
        ensure!(is_png, "{}: a plot is a PNG file; end its name in .png", name_of(path));
        FileSet::of(self.paths.iter().map(PathBuf::as_path).chain(self.sound.preset_file())).protect(path)?;
        Output::check(path, self.force).map(Some)
    }

    fn run_one(&self, input: &Input, settings: &Settings, picture: Option<Output>) -> Result<()> {
        let mut traces = None;
        let (report, remarks) = Report::measure(input, settings, &mut |format, before, after| {
            if picture.is_some() {
                traces.get_or_insert_with(|| Traces::new(format, settings)).add(before, after);
            }
        })?;
        remarks.iter().for_each(|remark| console::tell(remark));
        if let Some((picture, traces)) = picture.zip(traces) {
            picture.write(|file| Ok(file.write_all(&plot::one_file(&report, traces, settings)?)?))?;
        }
        console::print(&if self.json { report::json(&[report]) } else { report::details(&report) })
    }

    fn run_many(&self, settings: &Settings, picture: Option<Output>) -> Result<()> {
        ensure!(!self.paths.iter().any(|path| is_standard(path)), "standard input can only be analysed by itself");
        let scan = Scan::new(&self.paths, EarlierResults::Include)?;

        let reports =
            work_through(&scan.files, |file| Report::measure(&Input::open(&file.path)?, settings, &mut |_, _, _| {}));
        console::print(&if self.json { report::json(&reports) } else { report::table(&reports) })?;
        if let Some(picture) = picture.filter(|_| !reports.is_empty()) {
            picture.write(|file| Ok(file.write_all(&plot::overview(&reports, settings)?)?))?;
        }
        scan.summarize("analysed", reports.len())
    }
}
