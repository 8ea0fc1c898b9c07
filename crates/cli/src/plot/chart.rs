//! A panel with a title, axes and a grid.

use fundament_display::typeface::true_minus;

use super::canvas::{Canvas, Ink, Type};
use super::geometry::{Area, Point};

const NUMBER_WIDTH: f32 = 36.0;

pub struct Axis {
    low: f32,
    high: f32,
    is_log: bool,
    ticks: Vec<(f32, String)>,
    /// The room for labels, where it is the upright axis.
    label_width: f32,
}

impl Axis {
    /// A linear axis with up to `max_ticks` round ticks.
    pub fn linear(low: f32, high: f32, max_ticks: usize, unit: &str) -> Self {
        let least = (high - low) / max_ticks as f32;
        let decade = 10f32.powf(least.log10().floor());
        let step =
            [1.0, 2.0, 5.0].map(|lead| lead * decade).into_iter().find(|step| *step >= least).unwrap_or(10.0 * decade);
        let decimals = (-step.log10() - 0.01).ceil().max(0.0) as usize;
        let values = ((low / step).ceil() as i32..=(high / step).floor() as i32).map(|index| index as f32 * step);
        let ticks = values.map(|value| (value, true_minus(&format!("{value:.decimals$}{unit}")))).collect();
        Self { low, high, is_log: false, ticks, label_width: NUMBER_WIDTH }
    }

    /// A linear axis that holds every finite value, with a margin.
    pub fn around(values: impl IntoIterator<Item = f32>, max_ticks: usize, unit: &str) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = finite.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let margin = (0.08 * (high - low)).max(0.5);
        Self::linear(low - margin, high + margin, max_ticks, unit)
    }

    pub fn frequency(low_hz: f32, high_hz: f32) -> Self {
        let label = |hz: f32| if hz < 1e3 { format!("{hz} Hz") } else { format!("{} kHz", hz / 1e3) };
        let round_hz = [10.0, 100.0, 1000.0].into_iter().flat_map(|decade| [1.0, 2.0, 5.0].map(|lead| lead * decade));
        let ticks = round_hz.filter(|hz| (low_hz..=high_hz).contains(hz)).map(|hz| (hz, label(hz))).collect();
        Self { low: low_hz, high: high_hz, is_log: true, ticks, label_width: NUMBER_WIDTH }
    }

    /// Rows counted from the top, with room for the caller's labels.
    pub fn rows(count: usize, label_width: f32) -> Self {
        Self { low: count as f32 - 0.5, high: -0.5, is_log: false, ticks: Vec::new(), label_width }
    }

    /// Where a value lies, from 0 to 1. One that is off the axis lies at its end.
    fn fraction(&self, value: f32) -> f32 {
        let warp = |value: f32| if self.is_log { value.ln() } else { value };
        let fraction = (warp(value) - warp(self.low)) / (warp(self.high) - warp(self.low));
        if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) }
    }
}

pub struct Chart {
    /// What the axes span.
    pub area: Area,
    x: Axis,
    y: Axis,
}

impl Chart {
    pub fn draw(canvas: &mut Canvas, panel: Area, [title, subtitle]: [&str; 2], x: Axis, y: Axis) -> Self {
        canvas.panel(panel);
        let width = canvas.text((panel.left + 16.0, panel.top + 26.0), title, Type::HEADING);
        canvas.text((panel.left + 26.0 + width, panel.top + 26.0), subtitle, Type::SMALL);
        let area = Area {
            left: panel.left + 24.0 + y.label_width,
            top: panel.top + 44.0,
            right: panel.right - 28.0,
            bottom: panel.bottom - 32.0,
        };
        let chart = Self { area, x, y };
        for (value, label) in &chart.x.ticks {
            let x = chart.x(*value);
            canvas.line([(x, area.top), (x, area.bottom)], 1.0, Ink::GRID);
            canvas.text((x, area.bottom + 19.0), label, Type::SMALL.centered());
        }
        for (value, label) in &chart.y.ticks {
            let y = chart.y(*value);
            canvas.line([(area.left, y), (area.right, y)], 1.0, Ink::GRID);
            canvas.text((area.left - 8.0, y + 4.0), label, Type::SMALL.flush_right());
        }
        chart
    }

    pub fn x(&self, value: f32) -> f32 {
        self.area.left + self.x.fraction(value) * (self.area.right - self.area.left)
    }

    pub fn y(&self, value: f32) -> f32 {
        self.area.bottom - self.y.fraction(value) * (self.area.bottom - self.area.top)
    }

    pub fn point(&self, (x, y): Point) -> Point {
        (self.x(x), self.y(y))
    }
}
