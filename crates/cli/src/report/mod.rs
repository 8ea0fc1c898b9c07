//! What `analyze` finds out about a file.

mod measure;
mod print;

pub use measure::{Change, Report};
pub use print::{details, figure, json, signed, table};
