//! One file: its spectrum, and its waveform on a full-range and on a small speaker.

use anyhow::Result;
use fundament_display::typeface::true_minus;
use fundament_dsp::Settings;

use super::canvas::{Canvas, Ink, Type};
use super::chart::{Axis, Chart};
use super::geometry::{Area, Point};
use super::outline::Outline;
use super::page::{self, CHARTS, GAP, Tile};
use super::spectrum::{HIGH_HZ, Spectrum};
use super::traces::Traces;
use crate::report::{Report, signed};

const LOW_HZ: f32 = 15.0;
/// About one for every two pixels of the chart.
const SPECTRUM_POINTS: usize = 900;
const SPECTRUM_DEPTH_DB: f32 = 66.0;
const SPECTRUM_HEIGHT: f32 = 340.0;

/// The picture, as a PNG file.
pub fn one_file(report: &Report, Traces { input, output }: Traces, settings: &Settings) -> Result<Vec<u8>> {
    let (figure, detail) = report.note.map_or(("none".to_owned(), "no pitch in the bass".to_owned()), |note| {
        (note.to_string(), true_minus(&format!("{} cents, {:.1} Hz", signed(note.cents, 0), note.hz())))
    });
    let note = Tile { label: "Bass note".to_owned(), figure, detail, ink: Ink::TEXT };
    let levels = Tile::levels([report.on_speaker(), report.loudness(), report.peak()], report.speaker_hz, "");
    let title = report.file_name();
    let mut canvas = page::start([title, &report.describe_file()], settings, note, levels)?;

    let upper = Area { bottom: CHARTS.top + SPECTRUM_HEIGHT, ..CHARTS };
    draw_spectrum(&mut canvas, upper, report, [input.spectrum, output.spectrum]);
    let waveforms = [
        ("On a full-range speaker", [&input.full_range, &output.full_range]),
        ("On the small speaker", [&input.on_speaker, &output.on_speaker]),
    ];
    for (index, (title, outlines)) in waveforms.into_iter().enumerate() {
        let panel = Area { top: upper.bottom + GAP, ..CHARTS }.column(index, waveforms.len(), GAP);
        draw_waveform(&mut canvas, panel, title, report.duration_s() as f32, outlines);
    }
    canvas.png()
}

fn draw_spectrum(canvas: &mut Canvas, panel: Area, report: &Report, spectra: [Spectrum; 2]) {
    let at_point = |point: usize| LOW_HZ * (HIGH_HZ / LOW_HZ).powf(point as f32 / SPECTRUM_POINTS as f32);
    let frequencies_hz: Vec<_> = (0..=SPECTRUM_POINTS).map(at_point).collect();
    let levels_db = spectra.map(|spectrum| spectrum.levels_db(&frequencies_hz));
    let top_db = levels_db.iter().flatten().copied().fold(f32::NEG_INFINITY, f32::max);
    let (x, y) = (Axis::frequency(LOW_HZ, HIGH_HZ), Axis::linear(-SPECTRUM_DEPTH_DB, 6.0, 8, ""));
    let chart = Chart::draw(canvas, panel, ["Spectrum", "dB under the strongest partial"], x, y);
    let area = chart.area;

    let lost = Area { right: chart.x(report.speaker_hz), ..area };
    canvas.fill(lost.corners(), Ink::BACKGROUND.faded(0.5));
    let [input, output]: [Vec<Point>; 2] = levels_db.map(|levels| {
        frequencies_hz.iter().zip(levels).map(|(hz, level)| chart.point((*hz, level - top_db))).collect()
    });
    let higher = input.iter().zip(&output).map(|(input, output)| (input.0, input.1.min(output.1)));
    canvas.fill(higher.chain(input.iter().rev().copied()), Ink::OUTPUT.faded(0.45));
    canvas.fill(
        input.iter().copied().chain([(area.right, area.bottom), (area.left, area.bottom)]),
        Ink::INPUT.faded(0.55),
    );
    // A line along the bottom would show a level that is not there.
    for stretch in output.chunk_by(|a, b| a.1 < area.bottom || b.1 < area.bottom) {
        canvas.line(stretch.iter().copied(), 1.5, Ink::OUTPUT);
    }

    canvas.line([(lost.right, area.top), (lost.right, area.bottom)], 1.0, Ink::SOFT);
    canvas.text((lost.right + 8.0, area.top + 14.0), "The small speaker plays from here up", Type::SMALL);
    if let Some(note) = report.note {
        let x = chart.x(note.hz());
        let top = input.iter().zip(&output).find(|(input, _)| input.0 >= x).map_or(area.top, |(a, b)| a.1.min(b.1));
        canvas.text((x, top - 8.0), &note.to_string(), Type::HEADING.centered());
    }
}

fn draw_waveform(canvas: &mut Canvas, panel: Area, title: &str, duration_s: f32, [input, output]: [&Outline; 2]) {
    let reach = 1.05 * input.peak().max(output.peak()).max(0.002);
    let (x, y) = (Axis::linear(0.0, duration_s.max(1e-4), 7, " s"), Axis::linear(-reach, reach, 6, ""));
    let chart = Chart::draw(canvas, panel, [title, ""], x, y);
    // The smaller one goes in front, so that both show.
    let mut layers = [(output, Ink::OUTPUT), (input, Ink::INPUT)];
    layers.sort_by(|a, b| b.0.bulk().total_cmp(&a.0.bulk()));
    for (outline, ink) in layers {
        let time_s = |column: usize| duration_s * (column as f32 + 0.5) / outline.columns.len() as f32;
        let columns = || outline.columns.iter().enumerate();
        let highs = columns().map(|(column, (_, high))| chart.point((time_s(column), *high)));
        let lows = columns().rev().map(|(column, (low, _))| chart.point((time_s(column), *low)));
        let shape: Vec<_> = highs.chain(lows).collect();
        canvas.fill(shape.iter().copied(), ink);
        canvas.line(shape, 1.0, ink);
    }
}
