//! Where the user's presets are kept.

use std::path::PathBuf;

/// The environment variable that, when set, names the folder that holds each plugin's preset folder.
pub const FOLDER_VARIABLE: &str = "FUNDAMENT_PRESETS";

/// The folder that holds each plugin's preset folder, unless there is no home folder.
pub(crate) fn root_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os(FOLDER_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
    let usual = || Some(directories::BaseDirs::new()?.data_dir().join("Fundament").join("Presets"));
    chosen.or_else(usual)
}
