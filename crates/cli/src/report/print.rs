//! Reports as text and as JSON.

use fundament_dsp::analysis::Levels;
use fundament_dsp::note::Note;
use serde_json::{Value, json};

use super::measure::{Change, KickFigures, Report};
use crate::console::{self, printable};

/// A level to a tenth.
pub fn figure(level: f32) -> String {
    if level.is_finite() { format!("{:.1}", rounded(level, 1)) } else { "silent".to_owned() }
}

/// A change with its sign, to so many decimals.
pub fn signed(change: f32, decimals: usize) -> String {
    if change.is_finite() { format!("{:+.decimals$}", rounded(change, decimals)) } else { "n/a".to_owned() }
}

/// Adding zero turns a negative zero positive.
fn rounded(number: f32, decimals: usize) -> f64 {
    let scale = 10f64.powi(decimals as i32);
    (f64::from(number) * scale).round() / scale + 0.0
}

fn note_in_full(note: Note) -> String {
    format!("{note} {} cents ({:.1} Hz)", signed(note.cents, 0), note.hz())
}

/// The cells of a note's name and of its cents.
fn note_cells(note: Option<Note>) -> [String; 2] {
    note.map_or(["none".into(), String::new()], |note| [note.to_string(), signed(note.cents, 0)])
}

fn length_ms(kick: KickFigures) -> String {
    format!("{}{:.0}", if kick.is_cut { "over " } else { "" }, kick.length_ms)
}

/// One file, in full.
pub fn details(report: &Report) -> String {
    let note = report.note.map_or("none".to_owned(), note_in_full);
    let kick = report.kick.map_or("none".to_owned(), |kick| {
        format!("{}, {} ms long", kick.note.map_or("no clear pitch".to_owned(), note_in_full), length_ms(kick))
    });
    let row = |label: String, change: Change| {
        vec![label, figure(change.before), figure(change.after), signed(change.rise(), 1)]
    };
    let rows = [
        ["", "Input", "Output", "Change"].map(String::from).to_vec(),
        row("Peak, dBFS".to_owned(), report.peak()),
        row("Loudness, LUFS".to_owned(), report.loudness()),
        row(format!("On a {:.0} Hz speaker, LUFS", report.speaker_hz), report.on_speaker()),
    ];
    let (name, table) = (printable(&report.name), console::table(&rows, |column| column > 0));
    format!("{name}: {}\nBass note: {note}\nKick: {kick}\n\n{table}", report.describe_file())
}

/// A line for each file: the input's levels, each followed by its change, and then its kick.
pub fn table(reports: &[Report]) -> String {
    let heading = ["File", "Note", "Cents", "Peak dBFS", "change", "Loudness LUFS", "change", "Speaker LUFS", "change"];
    let heading = heading.into_iter().chain(["Kick", "Cents", "ms"]);
    let row = |report: &Report| {
        let kick = note_cells(report.kick.and_then(|kick| kick.note))
            .into_iter()
            .chain([report.kick.map(length_ms).unwrap_or_default()]);
        let levels = [report.peak(), report.loudness(), report.on_speaker()];
        let levels = levels.into_iter().flat_map(|change| [figure(change.before), signed(change.rise(), 1)]);
        [printable(&report.name)].into_iter().chain(note_cells(report.note)).chain(levels).chain(kick).collect()
    };
    let rows: Vec<_> = [heading.map(String::from).collect()].into_iter().chain(reports.iter().map(row)).collect();
    console::table(&rows, |column| column > 1)
}

/// An array with an object for each file. A level that is not finite is `null`.
pub fn json(reports: &[Report]) -> String {
    let levels = |levels: Levels| {
        json!({
            "peak_dbfs": rounded(levels.peak_dbfs, 2),
            "loudness_lufs": rounded(levels.loudness_lufs, 2),
            "speaker_lufs": rounded(levels.speaker_lufs, 2),
        })
    };
    let note = |note: Note| {
        json!({
            "name": note.to_string(),
            "midi": note.number,
            "cents": rounded(note.cents, 1),
            "hz": rounded(note.hz(), 2),
        })
    };
    let object = |report: &Report| {
        json!({
            "file": report.name,
            "sample_rate_hz": report.format.sample_rate_hz.round() as u32,
            "channels": report.format.channels,
            "frames": report.frames,
            "note": report.note.map(note),
            "kick": report.kick.map(|kick| json!({
                "note": kick.note.map(note),
                "length_ms": rounded(kick.length_ms, 0),
                "is_cut": kick.is_cut,
            })),
            "speaker_hz": rounded(report.speaker_hz, 2),
            "input": levels(report.input),
            "output": levels(report.output),
            "change": {
                "peak_db": rounded(report.peak().rise(), 2),
                "loudness_lu": rounded(report.loudness().rise(), 2),
                "speaker_lu": rounded(report.on_speaker().rise(), 2),
            },
        })
    };
    let escaped = |c: char| if console::steers_text(c) { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    format!("{:#}\n", reports.iter().map(object).collect::<Value>()).chars().map(escaped).collect()
}
