//! Many files: how loud each is on the small speaker, and what that costs in peak level.

use anyhow::Result;
use fundament_dsp::{Id, Settings};
use std::collections::BTreeMap;

use super::canvas::{Canvas, Ink, Type};
use super::chart::{Axis, Chart};
use super::geometry::Area;
use super::page::{self, CHARTS, GAP, Tile};
use crate::console::count;
use crate::report::{Change, Report};

/// More rows than this leave no room for their names.
const MAX_NAMED_ROWS: usize = 32;
const NAME_WIDTH: f32 = 170.0;

/// The picture, as a PNG file.
pub fn overview(reports: &[Report], settings: &Settings) -> Result<Vec<u8>> {
    let means = [Report::on_speaker, Report::loudness, Report::peak].map(|level| mean(reports.iter().map(level)));
    let levels = Tile::levels(means, settings[Id::Speaker], ", mean");
    let duration = format!("{:.1} s in all", reports.iter().map(Report::duration_s).sum::<f64>());
    let mut canvas =
        page::start([&count(reports.len(), "file"), &duration], settings, commonest_note(reports), levels)?;
    let radius = if reports.len() <= MAX_NAMED_ROWS { 4.0 } else { 2.0 };
    draw_rows(&mut canvas, CHARTS.column(0, 2, GAP), reports, radius);
    draw_costs(&mut canvas, CHARTS.column(1, 2, GAP), reports, radius);
    canvas.png()
}

/// The mean of the changes that are not from or to silence.
fn mean(changes: impl Iterator<Item = Change>) -> Change {
    let changes: Vec<_> = changes.filter(|change| change.rise().is_finite()).collect();
    let mean = |level: fn(&Change) -> f32| changes.iter().map(level).sum::<f32>() / changes.len() as f32;
    Change { before: mean(|change| change.before), after: mean(|change| change.after) }
}

fn commonest_note(reports: &[Report]) -> Tile {
    let mut files_by_note = BTreeMap::<_, usize>::new();
    for note in reports.iter().filter_map(|report| report.note) {
        *files_by_note.entry(note.to_string()).or_default() += 1;
    }
    let (figure, files) =
        files_by_note.into_iter().max_by_key(|(_, files)| *files).unwrap_or(("none".into(), reports.len()));
    Tile {
        label: "Commonest bass note".to_owned(),
        figure,
        detail: format!("in {}", count(files, "file")),
        ink: Ink::TEXT,
    }
}

/// A row for each file, loudest first, from its input's loudness to its output's.
fn draw_rows(canvas: &mut Canvas, panel: Area, reports: &[Report], radius: f32) {
    let mut reports: Vec<_> = reports.iter().collect();
    reports.sort_by(|a, b| b.input.speaker_lufs.total_cmp(&a.input.speaker_lufs));
    let is_named = reports.len() <= MAX_NAMED_ROWS;
    let x =
        Axis::around(reports.iter().flat_map(|report| [report.input.speaker_lufs, report.output.speaker_lufs]), 8, "");
    let y = Axis::rows(reports.len(), if is_named { NAME_WIDTH } else { 0.0 });
    let chart = Chart::draw(canvas, panel, ["Loudness on the small speaker", "LUFS"], x, y);
    for (row, report) in reports.into_iter().enumerate() {
        let Change { before, after } = report.on_speaker();
        let [from, to] = [before, after].map(|level| chart.point((level, row as f32)));
        canvas.line([from, to], radius / 2.0, Ink::OUTPUT.faded(0.4));
        canvas.dot(from, radius, Ink::INPUT);
        canvas.dot(to, radius, Ink::OUTPUT);
        if is_named {
            let name = report.file_name();
            let name = canvas.fitted(name, Type::SMALL, NAME_WIDTH);
            canvas.text((chart.area.left - 8.0, from.1 + 4.0), &name, Type::SMALL.flush_right());
        }
    }
}

fn draw_costs(canvas: &mut Canvas, panel: Area, reports: &[Report], radius: f32) {
    let points = reports.iter().map(|report| (report.peak().rise(), report.on_speaker().rise()));
    let points: Vec<_> = points.filter(|(cost, gain)| cost.is_finite() && gain.is_finite()).collect();
    let x = Axis::around(points.iter().map(|point| point.0).chain([0.0]), 8, " dB");
    let y = Axis::around(points.iter().map(|point| point.1).chain([0.0]), 10, "");
    let chart =
        Chart::draw(canvas, panel, ["Gain against cost", "LU gained on the small speaker, by rise in peak"], x, y);
    points.into_iter().for_each(|point| canvas.dot(chart.point(point), radius, Ink::OUTPUT.faded(0.8)));
}
