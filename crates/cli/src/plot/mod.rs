//! The pictures of `analyze --plot`.

mod canvas;
mod chart;
mod geometry;
mod lettering;
mod one_file;
mod outline;
mod overview;
mod page;
mod spectrum;
mod traces;

pub use one_file::one_file;
pub use overview::overview;
pub use traces::Traces;
