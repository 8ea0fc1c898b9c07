//! Lists the factory presets, so that a file dropped into their folder is built in.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let directory = |variable| PathBuf::from(env::var_os(variable).expect("Cargo sets this"));
    for name in ["presets", "fx-presets"] {
        let folder = directory("CARGO_MANIFEST_DIR").join(name);
        println!("cargo::rerun-if-changed={name}");
        let rows = rows(&folder).ok().filter(|rows| !rows.is_empty());
        let rows = rows.ok_or_else(|| io::Error::other(format!("no presets can be read in {}", folder.display())))?;
        fs::write(directory("OUT_DIR").join(format!("{name}.rs")), format!("&[{}]", rows.join(", ")))?;
    }
    Ok(())
}

/// One expression for each preset in the folder, in order of name.
fn rows(folder: &Path) -> io::Result<Vec<String>> {
    let mut presets = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        if let Some(name) = file_name.strip_suffix(".toml").filter(|name| !name.starts_with('.')) {
            presets.push((name.to_owned(), fs::read_to_string(&path)?));
        }
    }
    presets.sort();
    Ok(presets.iter().map(|(name, text)| format!("crate::preset::FactoryPreset::new({name:?}, {text:?})")).collect())
}
