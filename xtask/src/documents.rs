//! The manual and the licences, which every archive and installer carries.

use std::path::Path;

use anyhow::Result;

use crate::shell;

const OF_THE_PROJECT: [&str; 5] = ["README.md", "CHANGELOG.md", "docs", "LICENSE-APACHE", "LICENSE-MIT"];
const NOTICES: &str = "THIRD-PARTY-NOTICES.txt";

/// Puts them into an archive's folder.
pub fn gather(files: &Path, notices: &str) -> Result<()> {
    OF_THE_PROJECT.iter().try_for_each(|name| shell::copy(&shell::root().join(name), &files.join(name)))?;
    shell::write(&files.join(NOTICES), notices)
}

/// Copies them out of an archive's folder.
pub fn copy(files: &Path, to: &Path) -> Result<()> {
    OF_THE_PROJECT.iter().chain([&NOTICES]).try_for_each(|name| shell::copy(&files.join(name), &to.join(name)))
}
