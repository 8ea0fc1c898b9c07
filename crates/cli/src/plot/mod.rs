//! The pictures of `analyze --plot`.

mod canvas;
mod chart;
mod lettering;
mod one_file;
mod overview;
mod page;
mod traces;

pub use one_file::one_file;
pub use overview::overview;
pub use traces::Traces;
