//! Many files at once: finding them, planning their outputs, and working through them on every core.

mod parallel;
mod results;
mod scan;

pub use parallel::work_through;
pub use scan::{EarlierResults, Found, Scan};

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use fundament_files::{FileType, Kind};
use fundament_render::{FileSet, Input, Job, Output, destination, is_standard, name_of};

/// Mirrors files and folders under `out_dir`. `inputs` holds them, and all else that the command reads.
pub fn render(
    job: &Job<'_>,
    paths: &[PathBuf],
    inputs: &FileSet,
    out_dir: &Path,
    file_type: Option<FileType>,
    force: bool,
) -> Result<()> {
    ensure!(!paths.iter().any(|path| is_standard(path)), "standard input has no name to take under --out-dir");
    ensure!(!out_dir.is_file(), "{}: --out-dir takes a folder, and this is a file", name_of(out_dir));
    let scan = Scan::new(paths, EarlierResults::LeaveOut)?;
    let output_of = |file: &Found| out_dir.join(output_name(file, file_type));

    let outputs: Vec<_> = scan.files.iter().map(output_of).collect();
    refuse_collisions(&scan.files, &outputs)?;
    results::keep_apart(&scan.files, inputs, out_dir, &outputs)?;
    scan.tell_of_repeats();

    let done = work_through(&scan.files, |file| {
        let path = output_of(file);
        inputs.protect(&path)?;
        let output = Output::check(&path, force)?;
        Ok(((), job.run(&Input::open(&file.path)?, &output, file_type)?))
    });
    scan.summarize("rendered", done.len())
}

/// The input's own name, unless its type changes.
fn output_name(file: &Found, file_type: Option<FileType>) -> PathBuf {
    let Some(kind) = file.kind else { return file.relative.clone() };
    match file_type.unwrap_or(kind.output_type()) {
        same if kind == Kind::Writable(same) => file.relative.clone(),
        other if scan::has_audio_extension(&file.relative) => file.relative.with_extension(other.extension()),
        other => file.relative.with_added_extension(other.extension()),
    }
}

fn refuse_collisions(files: &[Found], outputs: &[PathBuf]) -> Result<()> {
    let mut claimed = HashMap::new();
    for (file, output) in files.iter().zip(outputs) {
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        let place = destination(output);
        let key = if ignores_case { name_of(&place).to_lowercase().into() } else { place };
        if let Some(other) = claimed.insert(key, &file.path) {
            let (first, second, output) = (name_of(other), name_of(&file.path), name_of(output));
            bail!("{first} and {second} would both become {output}; nothing was written");
        }
    }
    Ok(())
}
