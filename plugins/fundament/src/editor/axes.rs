//! The ranges of the spectrum.

use fundament_ui::plot::Axes;

/// What the spectrum covers.
pub const AXES: Axes = Axes { low_hz: 15.0, high_hz: 5_000.0, bottom_db: -78.0, top_db: 18.0 };
