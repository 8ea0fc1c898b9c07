//! Puts the bundles where hosts look for them, for this user alone.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::build::{Build, Profile};
use crate::bundle::Plugin;
use crate::shell;
use crate::system::{Format, System};

pub fn install() -> Result<()> {
    let places = places()?;
    let built = Build::native(Profile::Release).run()?;
    for (name, place) in places {
        replace(&built.bundles.join(name), &place)?;
        println!("Installed {}", place.display());
    }
    println!("Have your host scan for plugins.");
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for (_, place) in places()? {
        println!("{} {}", if shell::remove(&place)? { "Removed" } else { "There is no" }, place.display());
    }
    Ok(())
}

/// Each bundle's name, and its path once installed.
fn places() -> Result<Vec<(String, PathBuf)>> {
    let variable = if System::THIS == System::Windows { "LOCALAPPDATA" } else { "HOME" };
    let home =
        env::var_os(variable).filter(|home| !home.is_empty()).with_context(|| format!("{variable} is not set"))?;
    let mut places = Vec::new();
    for plugin in Plugin::all()? {
        for &format in Format::of(System::THIS).iter().filter(|format| **format != Format::Standalone) {
            let name = plugin.bundle_name(format, System::THIS);
            places.push((name.clone(), Path::new(&home).join(folder(format, System::THIS)).join(name)));
        }
    }
    Ok(places)
}

fn folder(format: Format, system: System) -> PathBuf {
    match system {
        System::Linux => format!(".{}", format.name().to_lowercase()).into(),
        System::MacOs => ["Library", "Audio", "Plug-Ins", format.name()].iter().collect(),
        System::Windows => ["Programs", "Common", format.name()].iter().collect(),
    }
}

/// The old bundle goes only once the new one is whole, and a host that has it loaded keeps what it has.
fn replace(bundle: &Path, place: &Path) -> Result<()> {
    let staged = place.with_added_extension("new");
    shell::remove(&staged)?;
    let replaced = shell::copy(bundle, &staged).and_then(|()| {
        shell::remove(place)?;
        fs::rename(&staged, place).with_context(|| format!("cannot write {}", place.display()))
    });
    shell::remove(&staged)?;
    replaced
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_replaces_the_whole_of_an_older_one_or_leaves_it_alone() {
        let folder = tempfile::tempdir().unwrap();
        let (bundle, place) = (folder.path().join("A.vst3"), folder.path().join("home/.vst3/A.vst3"));
        shell::write(&place.join("Contents/stale"), "old").unwrap();

        assert!(replace(&bundle, &place).is_err());
        assert!(place.join("Contents/stale").exists());

        shell::write(&bundle.join("Contents/library"), "new").unwrap();
        replace(&bundle, &place).unwrap();
        assert_eq!(shell::read(&place.join("Contents/library")).unwrap(), "new");
        assert!(!place.join("Contents/stale").exists());
        assert_eq!(fs::read_dir(place.parent().unwrap()).unwrap().count(), 1);
    }
}
