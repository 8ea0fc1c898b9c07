//! Spectra and response curves as shapes.

use egui::epaint::PathStroke;
use egui::{Color32, Mesh, Pos2, Stroke, lerp, pos2, remap_clamp};
use fundament_signal::units::gain_to_db;

use super::panel::Plot;
use super::style::Trace;
use crate::signal::Spectrum;

/// The distance between the points of a response curve.
const CURVE_STEP_POINTS: f32 = 4.0;
/// A fading line is at full strength down to just past a filter's corner.
const FADE_START_DB: f32 = -6.0;
const FADE_END_DB: f32 = -42.0;
const DASH_POINTS: f32 = 4.0;
/// A point this near to a straight line is left out, as long as no gap grows past [`MAX_GAP_POINTS`].
const STRAIGHT_POINTS: f32 = 0.1;
const MAX_GAP_POINTS: f32 = 12.0;

impl Plot {
    /// Draws a spectrum.
    pub fn spectrum(&self, spectrum: &Spectrum, trace: Trace, color: Color32) {
        self.trace(spectrum.levels_db(), trace, color);
    }

    /// Draws a response, given as the amplitude gain at a frequency.
    pub fn curve(&self, trace: Trace, color: Color32, gain: impl Fn(f32) -> f32) {
        let steps = (self.rect.width() / CURVE_STEP_POINTS).max(1.0) as usize;
        let (lowest_db, highest_db) = (self.axes.bottom_db - 60.0, self.axes.top_db + 60.0);
        let level_db =
            |step: usize| gain_to_db(gain(self.axes.hz(step as f32 / steps as f32))).max(lowest_db).min(highest_db);
        self.trace(&(0..=steps).map(level_db).collect::<Vec<_>>(), trace, color);
    }

    /// Tints the whole height of the plot as strongly as a response passes each frequency.
    pub fn wash(&self, color: Color32, gain: impl Fn(f32) -> f32) {
        const STEPS: u8 = 96;
        let fractions = (0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS));
        self.strip(fractions.map(|fraction| {
            let tint = color.gamma_multiply(gain(self.axes.hz(fraction)).clamp(0.0, 1.0));
            (pos2(lerp(self.rect.x_range(), fraction), self.rect.top()), tint, Color32::TRANSPARENT)
        }));
    }

    /// Draws levels that are spread evenly across the plot, leaving out the stretches below it.
    fn trace(&self, levels_db: &[f32], trace: Trace, color: Color32) {
        let last = levels_db.len() - 1;
        let point =
            |index: usize| pos2(lerp(self.rect.x_range(), index as f32 / last as f32), self.y(levels_db[index]));
        let mut start = 0;
        for run in levels_db.chunk_by(|a, b| (*a > self.axes.bottom_db) == (*b > self.axes.bottom_db)) {
            if run[0] > self.axes.bottom_db {
                self.run(
                    &(start.max(1) - 1..=last.min(start + run.len())).map(point).collect::<Vec<_>>(),
                    trace,
                    color,
                );
            }
            start += run.len();
        }
    }

    fn run(&self, all_points: &[Pos2], trace: Trace, color: Color32) {
        let points = thinned(all_points);
        match trace {
            Trace::Shade => {
                self.fill(&points, color.gamma_multiply(0.42), color.gamma_multiply(0.14));
                // A mesh has hard edges; a faint line smooths them.
                self.polyline(points, 1.0, color.gamma_multiply(0.25));
            }
            Trace::Area => {
                self.fill(&points, color.gamma_multiply(0.85), color.gamma_multiply(0.25));
                self.polyline(points, 1.0, color);
            }
            Trace::Line => self.polyline(points, 1.1, color),
            Trace::Bold => self.polyline(points, 1.8, color),
            Trace::Fading => {
                let fade = self.y(FADE_START_DB)..=self.y(FADE_END_DB);
                let ink = move |_, point: Pos2| color.gamma_multiply(remap_clamp(point.y, fade.clone(), 1.0..=0.0));
                self.painter.line(points, PathStroke::new_uv(1.8, ink));
            }
            Trace::Dashed => self.dashes(all_points, color),
        }
    }

    /// Dashes are measured across the plot. Measured along a noisy spectrum, there would be a thousand.
    fn dashes(&self, points: &[Pos2], color: Color32) {
        let slot = |point: &Pos2| ((point.x - self.rect.left()) / DASH_POINTS).round() as usize;
        let mut start = 0;
        for run in points.chunk_by(|a, b| slot(a) == slot(b)) {
            if slot(&run[0]) % 2 == 0 {
                self.polyline(points[start..points.len().min(start + run.len() + 1)].to_vec(), 1.2, color);
            }
            start += run.len();
        }
    }

    fn polyline(&self, points: Vec<Pos2>, width: f32, color: Color32) {
        self.painter.line(points, Stroke::new(width, color));
    }

    /// Fills the area under a line with a colour that fades from 0 dB to the foot of the plot.
    fn fill(&self, points: &[Pos2], top: Color32, bottom: Color32) {
        let (foot, height) = (self.rect.bottom(), self.rect.bottom() - self.y(0.0));
        self.strip(points.iter().map(|point| {
            let y = point.y.min(foot);
            (pos2(point.x, y), bottom.lerp_to_gamma(top, ((foot - y) / height).min(1.0)), bottom)
        }));
    }

    /// Joins upright lines, each from a point with one colour to the foot of the plot with another.
    fn strip(&self, lines: impl Iterator<Item = (Pos2, Color32, Color32)>) {
        let mut mesh = Mesh::default();
        for ((point, top, bottom), index) in lines.zip((0..).step_by(2)) {
            mesh.colored_vertex(point, top);
            mesh.colored_vertex(pos2(point.x, self.rect.bottom()), bottom);
            if index > 0 {
                mesh.add_triangle(index - 2, index - 1, index);
                mesh.add_triangle(index - 1, index + 1, index);
            }
        }
        self.painter.add(mesh);
    }
}

/// The points that give a line its shape. Most of a frame's time goes into tessellating them.
fn thinned(points: &[Pos2]) -> Vec<Pos2> {
    let mut kept = Vec::with_capacity(points.len());
    for (index, &point) in points.iter().enumerate() {
        let is_on_the_way = |(from, to): (&Pos2, &Pos2)| {
            let straight_y = lerp(from.y..=to.y, (point.x - from.x) / (to.x - from.x));
            let is_crest = point.y < points[index - 1].y && point.y <= to.y;
            !is_crest && to.x - from.x <= MAX_GAP_POINTS && (point.y - straight_y).abs() < STRAIGHT_POINTS
        };
        if !kept.last().zip(points.get(index + 1)).is_some_and(is_on_the_way) {
            kept.push(point);
        }
    }
    kept
}
