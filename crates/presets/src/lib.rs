//! The user's own presets: one folder for each plugin, which its editor and the command share.

mod error;
mod folder;
mod location;
mod name;

pub use error::Error;
pub use folder::{IfExists, PresetFolder, read_file};
pub use location::FOLDER_VARIABLE;
pub use name::same_name;
