//! The ranges of the spectrum.

use fundament_ui::plot::Axes;

/// What the spectrum covers.
pub const AXES: Axes = Axes { low_hz: 20.0, high_hz: 20_000.0, bottom_db: -78.0, top_db: 26.0 };
