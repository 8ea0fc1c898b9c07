//! What only a Mac has: signatures and the installer package.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::documents;
use crate::shell::{self, Run, VERSION};
use crate::system::{Format, System};

/// The editors' window library needs `NSView`'s display link, which came with 14.0. The standalone programs link to
/// cpal, which calls functions that came with 14.2.
pub const OLDEST_VERSION: &str = "14.2";

/// The names of two certificates in the keychain, and of a profile that `notarytool store-credentials` has made.
const APPLICATION_IDENTITY: &str = "FUNDAMENT_APPLICATION_IDENTITY";
const INSTALLER_IDENTITY: &str = "FUNDAMENT_INSTALLER_IDENTITY";
const NOTARY_PROFILE: &str = "FUNDAMENT_NOTARY_PROFILE";

fn setting(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

pub fn property_list(value: &str) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">{value}</plist>\n")
}

/// Without an identity it is signed ad hoc, since Arm Macs load nothing unsigned. Only a Mac can do either.
pub fn sign(path: &Path) -> Result<()> {
    if System::THIS != System::MacOs {
        return Ok(());
    }
    let mut codesign = Command::new("codesign");
    if let Some(identity) = setting(APPLICATION_IDENTITY) {
        codesign.args(["--sign", &identity, "--timestamp", "--options=runtime", "--entitlements"]);
        codesign.arg(shell::root().join("packaging/entitlements.plist"));
    } else {
        codesign.args(["--sign", "-"]);
    }
    codesign.arg("--force").arg(path).run()
}

/// Makes the installer of an archive's folder.
pub fn package(files: &Path) -> Result<PathBuf> {
    let [scraps, package] = ["scraps", "pkg"].map(|extension| files.with_added_extension(extension));
    let [root, components, payload, requirements, distribution] =
        ["root", "components.plist", "fundament.pkg", "requirements.plist", "distribution.xml"]
            .map(|name| scraps.join(name));
    shell::remove(&scraps)?;
    for format in Format::of(System::MacOs) {
        let place = if *format == Format::Standalone {
            "Applications".into()
        } else {
            Path::new("Library/Audio/Plug-Ins").join(format.name())
        };
        shell::copy(&files.join(format.name()), &root.join(place))?;
    }
    shell::copy(&files.join("Command"), &root.join("usr/local/bin"))?;
    documents::copy(files, &root.join("Library/Documentation/Fundament"))?;
    // With no bundle listed, the installer does not follow one that the user has a copy of elsewhere.
    shell::write(&components, &property_list("<array/>"))?;
    let mut pkgbuild = Command::new("pkgbuild");
    pkgbuild.args(["--identifier", "fundament.all", "--version", VERSION, "--install-location", "/"]);
    pkgbuild.arg("--root").arg(&root).arg("--component-plist").arg(&components).arg(&payload).run()?;

    // Only a product archive can refuse an older system. Without `arch`, it would ask an Arm Mac for Rosetta.
    let demands = format!(
        "<dict><key>os</key><array><string>{OLDEST_VERSION}</string></array>\
         <key>arch</key><array><string>arm64</string><string>x86_64</string></array></dict>"
    );
    shell::write(&requirements, &property_list(&demands))?;
    let mut synthesise = Command::new("productbuild");
    synthesise
        .args(["--synthesize", "--product"])
        .arg(&requirements)
        .arg("--package")
        .arg(&payload)
        .arg(&distribution)
        .run()?;
    let mut productbuild = Command::new("productbuild");
    productbuild.args(setting(INSTALLER_IDENTITY).iter().flat_map(|identity| ["--sign", identity]));
    productbuild.arg("--distribution").arg(&distribution).arg("--package-path").arg(&scraps).arg(&package).run()?;
    if let Some(profile) = setting(NOTARY_PROFILE) {
        Command::new("xcrun")
            .args(["notarytool", "submit", "--wait", "--keychain-profile", &profile])
            .arg(&package)
            .run()?;
        Command::new("xcrun").args(["stapler", "staple"]).arg(&package).run()?;
    }
    shell::remove(&scraps)?;
    Ok(package)
}
