//! What every picture has: a title, the settings, a legend and a row of headline figures.

use anyhow::Result;
use fundament_display::typeface::true_minus;
use fundament_dsp::Settings;
use fundament_dsp::params::ParamId;

use super::canvas::{Canvas, Ink, Type};
use super::geometry::Area;
use crate::report::{Change, figure, signed};

const WIDTH: f32 = 1200.0;
const HEIGHT: f32 = 800.0;
const MARGIN: f32 = 28.0;
pub const GAP: f32 = 12.0;
const TILES: Area = Area { left: MARGIN, top: 92.0, right: WIDTH - MARGIN, bottom: 188.0 };
/// The room that is left for charts.
pub const CHARTS: Area = Area { top: TILES.bottom + GAP, bottom: HEIGHT - MARGIN, ..TILES };

/// A headline figure.
pub struct Tile {
    pub label: String,
    pub figure: String,
    pub detail: String,
    pub ink: Ink,
}

impl Tile {
    /// The three tiles of levels. `label` can add to each one's name.
    pub fn levels([on_speaker, loudness, peak]: [Change; 3], speaker_hz: f32, label: &str) -> [Self; 3] {
        let tile = |name: &str, change: Change, [rise_unit, unit]: [&str; 2], ink| Self {
            label: format!("{name}{label}"),
            figure: true_minus(&format!(
                "{} {}",
                signed(change.rise(), 1),
                if change.rise().is_finite() { rise_unit } else { "" }
            )),
            detail: true_minus(&format!("{} → {} {unit}", figure(change.before), figure(change.after))),
            ink,
        };
        [
            tile(&format!("On a {speaker_hz:.0} Hz speaker"), on_speaker, ["LU", "LUFS"], Ink::OUTPUT),
            tile("Loudness", loudness, ["LU", "LUFS"], Ink::TEXT),
            tile("Peak", peak, ["dB", "dBFS"], Ink::TEXT),
        ]
    }
}

pub fn start([title, subtitle]: [&str; 2], settings: &Settings, note: Tile, levels: [Tile; 3]) -> Result<Canvas> {
    let mut canvas = Canvas::new(WIDTH, HEIGHT)?;
    let (large, room) = (Type { size: 26.0, ..Type::HEADING }, WIDTH - 2.0 * MARGIN - 180.0);
    canvas.text((MARGIN, 48.0), &canvas.fitted(title, large, room), large);
    let subtitle = format!("{subtitle}  ·  {}", describe(settings));
    canvas.text((MARGIN, 73.0), &canvas.fitted(&subtitle, Type::BODY, room), Type::BODY);
    canvas.text((TILES.right, 48.0), "Fundament", Type { size: 18.0, ink: Ink::OUTPUT, ..Type::HEADING }.flush_right());

    let mut right = TILES.right;
    for (label, ink) in [("Output", Ink::OUTPUT), ("Input", Ink::INPUT)] {
        right -= canvas.text((right, 73.0), label, Type::BODY.flush_right());
        canvas.dot((right - 11.0, 68.0), 5.0, ink);
        right -= 32.0;
    }
    for (index, tile) in [note].into_iter().chain(levels).enumerate() {
        let area = TILES.column(index, 4, GAP);
        canvas.panel(area);
        canvas.text((area.left + 16.0, area.top + 24.0), &tile.label, Type { size: 13.0, ..Type::BODY });
        canvas.text(
            (area.left + 16.0, area.top + 58.0),
            &tile.figure,
            Type { size: 30.0, ink: tile.ink, ..Type::HEADING },
        );
        canvas.text((area.left + 16.0, area.top + 81.0), &tile.detail, Type { size: 13.0, ..Type::BODY });
    }
    Ok(canvas)
}

fn describe(settings: &Settings) -> String {
    let changed =
        settings.iter().map(|(id, value)| (id.param(), value)).filter(|(param, value)| *value != param.default);
    let changed: Vec<_> = changed.map(|(param, value)| format!("{} {}", param.id, param.format(value))).collect();
    if changed.is_empty() { "default settings".to_owned() } else { changed.join(", ") }
}
