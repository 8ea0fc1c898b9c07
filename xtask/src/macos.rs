//! What only a Mac has: the Audio Unit's description, signatures, and the installer package.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::bundle::{Format, System};
use crate::shell::{self, Run, VERSION};

pub const PLUGIN_FLOOR: &str = "11.0";
/// cpal, which only the standalone programs link to, calls functions that came with this version.
pub const PROGRAM_FLOOR: &str = "14.2";

/// The names of two certificates in the keychain, and of a profile that `notarytool store-credentials` has made.
const APPLICATION_IDENTITY: &str = "FUNDAMENT_APPLICATION_IDENTITY";
const INSTALLER_IDENTITY: &str = "FUNDAMENT_INSTALLER_IDENTITY";
const NOTARY_PROFILE: &str = "FUNDAMENT_NOTARY_PROFILE";

fn setting(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// The entry of an Info.plist that `AudioComponent.h` describes. Projects refer to its three codes, so they never change.
/// clap-wrapper takes any type but `aufx` for an instrument, so the Audio Unit gets no MIDI.
pub fn audio_components(name: &str, subtype: &str) -> String {
    let version = VERSION.split('.').fold(0, |version, part| version << 8 | part.parse::<u32>().unwrap_or(0));
    format!(
        "  <key>AudioComponents</key><array><dict>
    <key>type</key><string>aufx</string>
    <key>subtype</key><string>{subtype}</string>
    <key>manufacturer</key><string>Fndm</string>
    <key>name</key><string>Fundament: {name}</string>
    <key>version</key><integer>{version}</integer>
    <key>factoryFunction</key><string>GetPluginFactoryAUV2</string>
    <key>resourceUsage</key><dict><key>temporary-exception.files.all.read-write</key><true/></dict>
  </dict></array>\n"
    )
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
    let [root, components, package] = ["root", "plist", "pkg"].map(|extension| files.with_added_extension(extension));
    shell::remove(&root)?;
    for format in Format::of(System::MacOs) {
        let place = if *format == Format::Standalone {
            "Applications".into()
        } else {
            Path::new("Library/Audio/Plug-Ins").join(format.name())
        };
        shell::copy(&files.join(format.name()), &root.join(place))?;
    }
    shell::copy(&files.join("Command"), &root.join("usr/local/bin"))?;
    crate::dist::copy_documents(files, &root.join("Library/Documentation/Fundament"))?;
    // With no bundle listed, the installer does not follow one that the user has a copy of elsewhere.
    shell::write(&components, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\"><array/></plist>\n")?;

    let mut pkgbuild = Command::new("pkgbuild");
    pkgbuild
        .args(["--identifier", "fundament.all", "--version", VERSION, "--install-location", "/", "--root"])
        .arg(&root);
    pkgbuild.args(setting(INSTALLER_IDENTITY).iter().flat_map(|identity| ["--sign", identity]));
    pkgbuild.arg("--component-plist").arg(&components).arg(&package).run()?;
    if let Some(profile) = setting(NOTARY_PROFILE) {
        Command::new("xcrun")
            .args(["notarytool", "submit", "--wait", "--keychain-profile", &profile])
            .arg(&package)
            .run()?;
        Command::new("xcrun").args(["stapler", "staple"]).arg(&package).run()?;
    }
    [root, components].iter().try_for_each(|scrap| shell::remove(scrap).map(drop))?;
    Ok(package)
}
