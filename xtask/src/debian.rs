//! The package for Debian and its family.

use std::env::consts::ARCH;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::build::OLDEST_GLIBC;
use crate::bundle::Plugin;
use crate::documents;
use crate::shell::{self, Run, VERSION};
use crate::system::Format;

/// All but the first are loaded when a window opens, so the binaries do not name them.
const DEPENDS: &str =
    "libasound2 | libasound2t64, libgl1, libegl1, libx11-6, libx11-xcb1, libxcursor1, libxi6, libxkbcommon-x11-0";
const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "bash-completion/completions/fundament"),
    ("fish", "fish/vendor_completions.d/fundament.fish"),
    ("zsh", "zsh/vendor-completions/_fundament"),
];

/// Makes the package of an archive's folder.
pub fn package(files: &Path) -> Result<PathBuf> {
    let (root, command) = (files.with_added_extension("root"), files.join("Command/fundament"));
    let (usr, share) = (root.join("usr"), root.join("usr/share"));
    shell::remove(&root)?;
    for format in [Format::Vst3, Format::Clap, Format::Lv2] {
        shell::copy(&files.join(format.name()), &usr.join("lib").join(format.name().to_lowercase()))?;
    }
    for plugin in Plugin::all()? {
        shell::copy(&files.join("Standalone").join(&plugin.name), &usr.join("bin").join(&plugin.standalone))?;
        let id = plugin.name.to_lowercase().replace(' ', "-");
        shell::write(&share.join(format!("applications/{id}.desktop")), &desktop_entry(&plugin, &id))?;
    }
    shell::copy(&command, &usr.join("bin/fundament"))?;
    for (size, icon) in [("scalable", "fundament.svg"), ("256x256", "fundament.png")] {
        shell::copy(
            &shell::root().join("assets/icon").join(icon),
            &share.join(format!("icons/hicolor/{size}/apps/{icon}")),
        )?;
    }
    for (shell_name, place) in COMPLETIONS {
        shell::write(&share.join(place), &Command::new(&command).args(["completions", shell_name]).read()?)?;
    }
    let pages = share.join("man/man1");
    std::fs::create_dir_all(&pages)?;
    Command::new(&command).arg("man-pages").arg(&pages).run()?;
    Command::new("gzip").arg("-9nr").arg(&pages).run()?;
    // Not under doc, which slim systems leave out.
    shell::copy(&files.join("PipeWire"), &share.join("fundament"))?;
    documents::copy(files, &share.join("doc/fundament"))?;
    shell::copy(&files.join("LICENSE-MIT"), &share.join("doc/fundament/copyright"))?;

    let architecture = ARCH.replace("x86_64", "amd64").replace("aarch64", "arm64");
    shell::write(&root.join("DEBIAN/control"), &control(&architecture))?;
    let package = files.with_file_name(format!("fundament_{VERSION}_{architecture}.deb"));
    Command::new("chmod").args(["-R", "u=rwX,go=rX"]).arg(&root).run()?;
    Command::new("dpkg-deb").args(["--root-owner-group", "-Zxz", "-z1", "--build"]).arg(&root).arg(&package).run()?;
    shell::remove(&root)?;
    Ok(package)
}

fn desktop_entry(plugin: &Plugin, id: &str) -> String {
    let (name, program) = (&plugin.name, &plugin.standalone);
    format!(
        "[Desktop Entry]\nType=Application\nName={name}\nComment=Shape kick and bass\nExec={program}\nIcon=fundament\n\
         Terminal=false\nCategories=AudioVideo;Audio;\nKeywords=bass;kick;808;\nStartupWMClass={id}\n"
    )
}

fn control(architecture: &str) -> String {
    format!(
        "Package: fundament\nVersion: {VERSION}\nArchitecture: {architecture}\nSection: sound\nPriority: optional\n\
         Maintainer: Fundament\nDepends: libc6 (>= {OLDEST_GLIBC}), {DEPENDS}\nRecommends: xdg-desktop-portal | zenity\n\
         Description: plugins that make kick and bass heard on small speakers\n \
         Fundament and Fundament FX as VST3, CLAP, LV2 and standalone programs,\n \
         with a command for files.\n"
    )
}
