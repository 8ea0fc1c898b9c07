//! What can go wrong with a preset on disk.

use std::io;
use std::path::{Path, PathBuf};

use fundament_params::preset::PresetError;

use crate::location::FOLDER_VARIABLE;

/// Why a preset could not be read or stored. Each displays as one line.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The system names no home folder.
    #[error("there is no home folder to keep presets in; set {FOLDER_VARIABLE}")]
    NoHome,
    /// The name is blank.
    #[error("a preset needs a name")]
    EmptyName,
    /// The name does not fit in a file name.
    #[error("that name is too long for a preset")]
    LongName,
    /// A preset has this name already.
    #[error("a preset named {0:?} exists already")]
    Exists(String),
    /// No preset has this name.
    #[error("there is no preset named {0:?}")]
    NotFound(String),
    /// The file is far larger than any preset.
    #[error("{}: too large to be a preset", .0.display())]
    TooLarge(PathBuf),
    /// The file's content was refused.
    #[error("{}: {cause}", path.display())]
    Invalid {
        /// The file.
        path: PathBuf,
        /// What is wrong in it.
        cause: PresetError,
    },
    /// The system refused.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }
}
