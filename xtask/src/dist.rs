//! What users download: an archive, and an installer.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::build::{self, Build, Built, Profile};
use crate::bundle::Plugin;
use crate::packages::{self, FOR_INSTALLER};
use crate::shell::{self, Run, VERSION, is_on_path};
use crate::system::{Format, System};
use crate::{debian, documents, macos, notices};

pub fn run() -> Result<()> {
    let (built, architecture) = match System::THIS {
        System::Linux => (build::for_old_linux()?, ARCH),
        System::MacOs => (build::universal_macos()?, "universal"),
        System::Windows => (Build::native(Profile::Release).run()?, ARCH),
    };
    let folder = gather(&built, System::THIS, &format!("{OS}-{architecture}"), None)?;
    let archive = pack(&folder)?;
    let installer = match System::THIS {
        System::Linux => is_on_path("dpkg-deb").then(|| debian::package(&folder)).transpose()?,
        System::MacOs => Some(macos::package(&folder)?),
        System::Windows => Some(windows_installer(&folder)?),
    };
    shell::remove(&folder)?;
    let mut tests = built.pytest("test_archive.py")?;
    tests.env("FUNDAMENT_ARCHIVE", &archive).envs(installer.iter().map(|path| ("FUNDAMENT_INSTALLER", path))).run()?;
    [archive].iter().chain(&installer).for_each(|path| println!("Packed {}", path.display()));
    Ok(())
}

/// Returns the archive's folder. The command has its own in that, because most disks cannot tell `fundament` from
/// `Fundament`. `target` is that of a build for another system.
pub fn gather(built: &Built, system: System, label: &str, target: Option<&str>) -> Result<PathBuf> {
    let folder = shell::target().join("dist").join(format!("fundament-{VERSION}-{label}"));
    shell::remove(&folder)?;
    let plugins = Plugin::all()?;
    for plugin in &plugins {
        for &format in Format::of(system) {
            let name = plugin.bundle_name(format, system);
            shell::copy(&built.bundles.join(&name), &folder.join(format.name()).join(&name))?;
        }
    }
    shell::copy(&built.command, &folder.join("Command").join(system.program("fundament")))?;
    if system == System::Linux {
        let recipe = "fundament-speakers.conf";
        shell::copy(&shell::root().join("packaging").join(recipe), &folder.join("PipeWire").join(recipe))?;
    }
    let packages: Vec<&str> = plugins.iter().map(|plugin| plugin.package.as_str()).chain(["fundament-cli"]).collect();
    documents::gather(&folder, &notices::text(&packages, target)?)?;
    Ok(folder)
}

/// Makes the installer of an archive's folder, on Windows or on Linux.
pub fn windows_installer(files: &Path) -> Result<PathBuf> {
    packages::require(FOR_INSTALLER)?;
    let installer = PathBuf::from(format!("{}-setup.exe", files.display()));
    let (icon, script) = (
        shell::root().join("assets").join("icon").join("fundament.ico"),
        shell::root().join("packaging").join("windows.nsi"),
    );
    let mut makensis = Command::new("makensis");
    makensis.args(["-V2", &format!("-DVERSION={VERSION}"), &format!("-DS={}", std::path::MAIN_SEPARATOR)]);
    makensis.args(
        [("FILES", files), ("ICON", &icon), ("OUTPUT", &installer)]
            .map(|(name, path)| format!("-D{name}={}", path.display())),
    );
    // A Wine for 64 bits alone runs no other. The NSIS for Windows comes without that target.
    makensis.args((System::THIS == System::Linux).then_some("-XTarget amd64-unicode")).arg(script).run()?;
    Ok(installer)
}

/// Uses each system's own archiver, which keeps what matters there: permissions, or signatures.
fn pack(folder: &Path) -> Result<PathBuf> {
    let archive = folder.with_added_extension(if System::THIS == System::Linux { "tar.gz" } else { "zip" });
    shell::remove(&archive)?;
    let (name, parent) = (folder.file_name().unwrap_or_default(), folder.parent().unwrap_or(folder));
    let archiver = |program: &Path| {
        let mut archiver = Command::new(program);
        archiver.current_dir(parent);
        archiver
    };
    match System::THIS {
        System::Linux => {
            archiver("tar".as_ref()).args(["--owner=0", "--group=0", "-czf"]).arg(&archive).arg(name).run()?;
        }
        System::MacOs => archiver("ditto".as_ref()).args(["-c", "-k", "--keepParent"]).arg(name).arg(&archive).run()?,
        System::Windows => {
            // The `tar` on the path may be Git's, which writes no zip.
            let tar = Path::new(&std::env::var_os("SystemRoot").unwrap_or_default()).join(r"System32\tar.exe");
            archiver(&tar).arg("-acf").arg(&archive).arg(name).run()?;
        }
    }
    Ok(archive)
}
