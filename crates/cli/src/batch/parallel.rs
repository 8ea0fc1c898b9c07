//! Working through files on every core, with a progress bar on a terminal.

use anyhow::{Context, Result};
use fundament_render::name_of;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::scan::Found;
use crate::console;

const BAR: &str = "{bar:32} {pos}/{len}  {eta} left  {wide_msg}";

/// The results of the files that went well, in order. `work` also returns remarks, which are told as failures are.
pub fn work_through<T: Send>(files: &[Found], work: impl Fn(&Found) -> Result<(T, Vec<String>)> + Sync) -> Vec<T> {
    let bar = ProgressBar::new(files.len() as u64);
    bar.set_style(ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar()));
    let attempt = |file: &Found| {
        bar.set_message(console::printable(&name_of(&file.relative)));
        let outcome = console::contain(|| Ok(work(file))).with_context(|| name_of(&file.path)).flatten();
        let (result, lines) =
            outcome.map_or_else(|error| (None, vec![format!("{error:#}")]), |(done, remarks)| (Some(done), remarks));
        lines.iter().for_each(|line| bar.suspend(|| console::tell(line)));
        bar.inc(1);
        result
    };
    // One at a time, since files differ so much in length.
    let results = files.par_iter().with_max_len(1).filter_map(attempt).collect();
    bar.finish_and_clear();
    results
}
