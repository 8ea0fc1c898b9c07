//! The files in tests/promises, which are only ever added to.

use std::fs;
use std::path::{Path, PathBuf};

use fundament_dsp::preset::HasPresets;

/// One of a plugin's files.
pub struct Record(PathBuf);

pub fn is_recording() -> bool {
    std::env::var_os("FUNDAMENT_RECORD").is_some()
}

impl Record {
    pub fn of<P: HasPresets>(file: &str) -> Self {
        let promises = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/promises");
        Self(promises.join(P::PLUGIN.to_lowercase().replace(' ', "-")).join(file))
    }

    fn text(&self) -> String {
        fs::read_to_string(&self.0).unwrap_or_default()
    }

    /// Every line but the comments.
    pub fn lines(&self) -> Vec<String> {
        self.text().lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect()
    }

    pub fn append(&self, lines: impl Iterator<Item = String>) {
        fs::write(&self.0, lines.fold(self.text(), |text, line| text + &line + "\n")).unwrap();
    }
}
