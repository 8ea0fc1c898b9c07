//! Keeping results apart from the originals, so that no later run takes the one for the other.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fundament_render::{FileSet, destination, name_of};

use super::scan::Found;

/// The file that marks an output folder inside an input folder.
pub const MARK_NAME: &str = ".fundament-results";
const MARK_TEXT: &str =
    "This folder holds results of `fundament`, which leaves it out when it processes a folder above.\n";

pub fn is_marked(folder: &Path) -> bool {
    folder.join(MARK_NAME).is_file()
}

/// Refuses to put results among the inputs. Inside an input folder they need a folder of their own, which this marks.
pub fn keep_apart(files: &[Found], inputs: &FileSet, out_dir: &Path, outputs: &[PathBuf]) -> Result<()> {
    let refusal = |path: &Path| {
        let name = name_of(path);
        format!("{name}: results would land among the inputs, and inputs are never replaced; choose a new --out-dir")
    };
    if !inputs.holds(out_dir) {
        return outputs.iter().try_for_each(|output| {
            ensure!(!inputs.holds(output), refusal(output));
            Ok(())
        });
    }
    let folder = destination(out_dir);
    let already_there = FileSet::of([&*folder]);
    ensure!(!files.iter().any(|file| already_there.holds(&file.path)), refusal(out_dir));
    if !is_marked(&folder) {
        let marked = fs::create_dir_all(&folder).and_then(|()| fs::write(folder.join(MARK_NAME), MARK_TEXT));
        marked.with_context(|| name_of(out_dir))?;
    }
    Ok(())
}
