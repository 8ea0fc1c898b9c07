//! Writes the open file through the plugin, by the command's own pipeline.

use std::path::Path;

use anyhow::{Context, Result};
use fundament_files::FileType;
use fundament_params::Values;
use fundament_render::{DEFAULT_BLOCK_FRAMES, Ending, FileSet, Input, Job, Output, Playing, Treatment, name_of};

/// What the command does to a file at these values and this tempo.
pub type Treat<P> = fn(Values<P>, f64) -> Box<dyn Treatment>;

/// Returns what the user should know.
pub fn export(input: &Input, treatment: &dyn Treatment, path: &Path, may_replace: bool) -> Result<String> {
    // A dialog has asked about the name as it was typed, and not about this one.
    let completed = path.extension().is_none().then(|| path.with_extension("wav"));
    let (path, may_replace) = (completed.as_deref().unwrap_or(path), may_replace && completed.is_none());
    let file_type = FileType::from_extension(&path.extension().unwrap_or_default().to_string_lossy());
    let file_type = file_type.with_context(|| format!("{}: end the name in .wav, .aiff or .flac", name_of(path)))?;
    FileSet::of([input.path.as_path()]).protect(path)?;
    anyhow::ensure!(may_replace || !path.exists(), "{}: it exists already; choose another name", name_of(path));

    let playing = Playing { treatment, sidechain: None, block_frames: DEFAULT_BLOCK_FRAMES, ending: Ending::Exact };
    let remarks =
        Job { playing, normalize_dbfs: None }.run(input, &Output::check(path, may_replace)?, Some(file_type))?;
    Ok([vec![format!("Exported {}", name_of(path))], remarks].concat().join(". "))
}
