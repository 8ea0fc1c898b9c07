//! Working through files on every core, with a progress bar on a terminal.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use super::Found;
use crate::console;

const BAR: &str = "{bar:32} {pos}/{len}  {eta} left  {wide_msg}";

/// The results of the files that went well, in order. `work` also returns remarks, which are told as failures are.
pub fn work_through<T: Send>(files: &[Found], work: impl Fn(&Found) -> Result<(T, Vec<String>)> + Sync) -> Vec<T> {
    let bar = ProgressBar::new(files.len() as u64);
    bar.set_style(ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar()));
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut results = Vec::new();
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (index, file) in indices.map_while(|index| Some((index, files.get(index)?))) {
            bar.set_message(console::printable(&file.relative.to_string_lossy()));
            let outcome = console::contain(|| Ok(work(file))).with_context(|| file.path.display().to_string());
            let lines = match outcome.flatten() {
                Ok((result, remarks)) => {
                    results.push((index, result));
                    remarks
                }
                Err(error) => vec![format!("{error:#}")],
            };
            lines.iter().for_each(|line| bar.suspend(|| console::tell(line)));
            bar.inc(1);
        }
        results
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut results: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = (0..cores.min(files.len())).map(|_| scope.spawn(worker)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap_or_default()).collect()
    });
    bar.finish_and_clear();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
