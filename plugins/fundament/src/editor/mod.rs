//! Fundament's editor. It is public for its tests and its benchmark only.

mod audition;
mod axes;
mod blind;
mod learning;
mod live;
mod outcome;
mod view;
mod warnings;
mod watch;

pub use axes::AXES;
pub use live::{Follow, Live, Picture, Signal};
pub use view::BassView;
pub use watch::{Feed, Watcher, watch};
