//! What the user reads. Results go to standard output and everything else to standard error, so pipes stay clean.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};

use anyhow::{Context, Result, bail};
use unicode_width::UnicodeWidthStr;

/// Prints a result. A reader that has seen enough, such as `head`, is no failure.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("standard output"),
    }
}

/// Prints a remark or an error, on one line.
pub fn tell(message: &str) {
    // With standard error gone, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "fundament: {}", printable(message));
}

/// Runs some work, and turns a panic in it into an error of one line.
pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let cause = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref().copied());
        bail!("internal error: {}", cause.unwrap_or("no message"))
    })
}

/// Whether a character is unseen, and breaks a line or changes the direction of what follows.
pub fn steers_text(letter: char) -> bool {
    matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with such characters and controls spelled out, so that no file name can pass for another, break a line or
/// command a terminal.
pub fn printable(text: &str) -> String {
    let spelled =
        |c: char| if c.is_control() || steers_text(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(spelled).collect()
}

/// `1 file`, `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Rows in columns. `is_numeric` says which columns are set flush right.
pub fn table(rows: &[Vec<String>], is_numeric: impl Fn(usize) -> bool) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widest = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.width()).max();
    let widths: Vec<_> = (0..columns).map(|column| widest(column).unwrap_or(0)).collect();
    let pad = |(column, cell): (usize, &String)| {
        let gap = " ".repeat(widths[column] - cell.width());
        if is_numeric(column) { gap + cell } else { format!("{cell}{gap}") }
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ");
    rows.iter().map(|row| format!("{}\n", line(row).trim_end())).collect()
}
