//! The user's own presets: one folder for each plugin, which its editor and the command share.

mod error;
mod folder;
mod name;

pub use error::Error;
pub use folder::{FOLDER_VARIABLE, IfExists, PresetFolder, read_file};
pub use name::same_name;
