//! The licences of everything that is compiled into a release.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{self, Run, cargo};

const RULE: &str = "--------------------------------------------------------------------------------";

/// Lists the crates inside these packages, and then gives each distinct licence text once.
pub fn text(packages: &[&str], target: Option<&str>) -> Result<String> {
    let tree = cargo()
        .args(["tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none", "--color=never"])
        .args(packages.iter().flat_map(|package| ["--package", package]))
        .args(target.iter().flat_map(|target| ["--target", target]))
        .arg("--all-features")
        .read()?;
    let linked: BTreeSet<(&str, &str)> = tree.lines().filter_map(name_and_version).collect();
    let metadata: Value =
        serde_json::from_str(&cargo().args(["metadata", "--locked", "--all-features", "--format-version=1"]).read()?)?;

    let mut list = String::from(
        "Fundament contains the Rust standard library (MIT OR Apache-2.0), the Inter typeface (OFL-1.1) and the crates\n\
         below, all unmodified. The source of each is at the address given, and its licence follows the list.\n\n\
         The tracker's weights were trained on FluidR3 (Frank Wen, MIT), MuseScore General (S. Christian Collins and\n\
         others, MIT), Sonic Pi's samples (CC0), and the electric bass and double bass of tonejs-instruments\n\
         (CC BY 3.0, https://github.com/Makefully-Studios/tonejs-instruments). They contain none of those sounds.\n\n",
    );
    let mut users_by_text = BTreeMap::<String, BTreeSet<String>>::new();
    users_by_text.entry(shell::read(&shell::root().join("assets/font/OFL.txt"))?).or_default().insert("Inter".into());
    for package in metadata["packages"].as_array().context("cargo lists no packages")? {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let (name, version) = (field("name"), field("version"));
        if package["source"].is_null() || !linked.contains(&(name, version)) {
            continue;
        }
        writeln!(list, "{name} {version}: {}; {}", field("license"), field("repository"))?;
        let files = licence_files(Path::new(field("manifest_path")).parent().context("a manifest has no folder")?)?;
        if files.is_empty() {
            let authors: Vec<&str> =
                package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
            let holders = if authors.is_empty() { format!("the authors of {name}") } else { authors.join(", ") };
            writeln!(list, "    By {holders}. It comes without a licence file; the standard text applies.")?;
        }
        for file in files {
            users_by_text.entry(shell::read(&file)?.replace('\r', "")).or_default().insert(name.to_owned());
        }
    }
    for (text, users) in users_by_text {
        writeln!(list, "\n{RULE}\n{}\n{RULE}\n\n{}", Vec::from_iter(users).join(", "), text.trim_end())?;
    }
    Ok(list)
}

/// Reads a line of `cargo tree`, such as `egui v0.37.0 (*)`.
fn name_and_version(line: &str) -> Option<(&str, &str)> {
    let mut words = line.split(' ');
    Some((words.next()?, words.next()?.strip_prefix('v')?))
}

/// Looks one level down too, where crates keep the licences of bundled fonts.
fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_licence = ["licen", "copying", "copyright", "notice"].iter().any(|word| name.contains(word));
        if path.is_dir() && (is_licence || name == "fonts") {
            let inside = fs::read_dir(&path)?.filter_map(|entry| Some(entry.ok()?.path()));
            files.extend(
                inside.filter(|file| file.is_file() && (is_licence || file.extension() == Some("txt".as_ref()))),
            );
        } else if is_licence {
            files.push(path);
        }
    }
    Ok(files)
}
