//! The archive that users download.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::build::{self, Build, Built, Profile};
use crate::bundle::{Format, Plugin, System};
use crate::shell::{self, Run, VERSION};
use crate::{notices, python};

pub fn run() -> Result<()> {
    let (built, architecture) = match System::THIS {
        System::MacOs => (build::universal_macos()?, "universal"),
        _ => (Build::native(Profile::Release).run()?, ARCH),
    };
    let folder = shell::target().join("dist").join(format!("fundament-{VERSION}-{OS}-{architecture}"));
    gather(&built, &folder)?;
    let archive = pack(&folder)?;
    shell::remove(&folder)?;
    python::pytest("test_archive.py", &built)?.env("FUNDAMENT_ARCHIVE", &archive).run()?;
    println!("Packed {}", archive.display());
    Ok(())
}

/// The command has a folder of its own because most disks cannot tell `fundament` from `Fundament`.
fn gather(built: &Built, folder: &Path) -> Result<()> {
    shell::remove(folder)?;
    let plugins = Plugin::all()?;
    for plugin in &plugins {
        for format in Format::ALL {
            let name = plugin.bundle_name(format, System::THIS);
            shell::copy(&built.bundles.join(&name), &folder.join(format.name()).join(&name))?;
        }
    }
    shell::copy(&built.command, &folder.join("Command").join(System::THIS.program("fundament")))?;
    for document in ["README.md", "docs", "LICENSE-APACHE", "LICENSE-MIT"] {
        shell::copy(&shell::root().join(document), &folder.join(document))?;
    }
    let packages: Vec<&str> = plugins.iter().map(|plugin| plugin.package.as_str()).chain(["fundament-cli"]).collect();
    shell::write(&folder.join("THIRD-PARTY-NOTICES.txt"), &notices::text(&packages)?)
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
