//! Learn's progress through one file, on a terminal.

use std::sync::Arc;

use fundament_learn::Pass;
use fundament_render::{Progress, Watcher};
use indicatif::{ProgressBar, ProgressStyle};

const BAR: &str = "{bar:32} {percent:>3} %  {msg}";

/// Nothing, where no bar would be seen.
pub fn learning_bar() -> Option<Watcher> {
    let bar = Some(ProgressBar::no_length()).filter(|bar| !bar.is_hidden())?;
    bar.set_style(ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar()));
    Some(Arc::new(move |progress| {
        let Some(Progress { pass, frames, total_frames }) = progress else { return bar.finish_and_clear() };
        bar.set_length(total_frames);
        bar.set_position(frames);
        bar.set_message(match pass {
            Pass::Listening if frames == total_frames => "trying settings",
            Pass::Listening => "listening",
            Pass::Checking => "checking the result",
        });
        // Drawing is skipped when it comes too often, and this is the last news for a while.
        if frames == total_frames {
            bar.force_draw();
        }
    }))
}
