//! One module for each subcommand, with its arguments.

pub mod analyze;
pub mod files;
pub mod fx;
pub mod learn;
pub mod params;
pub mod presets;
pub mod render;
pub mod stretch;
