//! Fundament's editor. It is public for its tests and its benchmark only.

mod audition;
mod blind;
mod learning;
mod live;
mod view;
mod warnings;
mod watch;

pub use live::{Follow, Live, Picture, Signal};
pub use view::BassView;
pub use watch::{Feed, Watcher, watch};

use fundament_ui::plot::Axes;

/// What the spectrum covers.
pub const AXES: Axes = Axes { low_hz: 15.0, high_hz: 5_000.0, bottom_db: -78.0, top_db: 18.0 };
