//! Lists the factory presets, so that a file dropped into `assets` is built in.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let directory = |variable| PathBuf::from(env::var_os(variable).expect("Cargo sets this"));
    let assets = directory("CARGO_MANIFEST_DIR").join("../../assets");
    for name in ["presets", "fx-presets"] {
        let folder = assets.join(name);
        // Cargo would run this on every build if it watched a missing folder.
        println!("cargo::rerun-if-changed={}", if folder.is_dir() { &folder } else { &assets }.display());
        let rows = if folder.is_dir() { rows(&folder)? } else { Vec::new() };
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
