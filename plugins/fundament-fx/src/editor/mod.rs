//! Fundament FX's editor. It is public for its tests only.

mod axes;
mod controls;
mod idle;
mod live;
mod panel;
mod picture;
mod spectrum;
mod view;
mod watch;

pub use live::Live;
pub use view::FxView;
pub use watch::{Feed, Watcher, watch};
