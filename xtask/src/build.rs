//! Compiles the plugins and the command, for this system or another.

use std::env::consts::ARCH;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::bundle::Plugin;
use crate::shell::{self, Run};
use crate::system::System;
use crate::{macos, packages, python};

/// That of Debian 10, Ubuntu 18.10 and RHEL 8.
pub const OLDEST_GLIBC: &str = "2.28";

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Debug,
    Release,
}

pub struct Build {
    pub cargo: Command,
    /// `build`, or what stands in for it.
    pub verb: &'static str,
    pub profile: Profile,
    pub system: System,
    pub architecture: &'static str,
    /// Where cargo leaves its programs and libraries.
    pub artefacts: PathBuf,
    pub bundles: PathBuf,
}

/// Where a build's results are.
pub struct Built {
    /// The folder of VST3s, CLAPs and standalone programs.
    pub bundles: PathBuf,
    pub command: PathBuf,
}

impl Built {
    /// Tells the tests what to test, and the plugins where to log: the tests provoke many warnings.
    pub fn environment(&self) -> [(&'static str, PathBuf); 3] {
        let log = shell::target().join("plugins.log");
        [("FUNDAMENT_BUNDLES", self.bundles.clone()), ("FUNDAMENT_COMMAND", self.command.clone()), ("NICE_LOG", log)]
    }

    /// Runs one file of the Python tests on these bundles and this command.
    pub fn pytest(&self, file: &str) -> Result<Command> {
        let mut pytest = python::module("pytest")?;
        pytest.arg(file).envs(self.environment());
        Ok(pytest)
    }
}

impl Build {
    pub fn native(profile: Profile) -> Self {
        let (artefacts, bundles) = match profile {
            Profile::Debug => ("debug", "debug/bundled"),
            Profile::Release => ("release", "bundled"),
        };
        let [artefacts, bundles] = [artefacts, bundles].map(|folder| shell::target().join(folder));
        Self {
            cargo: shell::cargo(),
            verb: "build",
            profile,
            system: System::THIS,
            architecture: ARCH,
            artefacts,
            bundles,
        }
    }

    pub fn run(mut self) -> Result<Built> {
        self.compile(&[])?;
        self.bundle()
    }

    /// One call for all packages: built apart, they would ask for different features and compile dependencies again.
    pub fn compile(&mut self, more_arguments: &[&str]) -> Result<()> {
        packages::require(packages::TO_BUILD)?;
        self.cargo.args([
            self.verb,
            "--locked",
            "--workspace",
            "--exclude",
            "xtask",
            "--exclude",
            "fundament-training",
        ]);
        match self.profile {
            // With the tests, so that they find every dependency ready.
            Profile::Debug => self.cargo.args(["--lib", "--bins", "--tests"]),
            Profile::Release => self.cargo.args(["--release", "--exclude", "fundament-tests"]),
        };
        self.cargo.args(more_arguments).run()
    }

    pub fn bundle(self) -> Result<Built> {
        for plugin in Plugin::all()? {
            plugin.bundle(self.system, self.architecture, &self.artefacts, &self.bundles)?;
            #[cfg(target_os = "linux")]
            if self.system == System::Linux {
                plugin.describe_lv2(&self.bundles)?;
            }
        }
        Ok(Built { command: self.artefacts.join(self.system.program("fundament")), bundles: self.bundles })
    }
}

/// A release that Zig has linked against an old C library, whatever this system's is.
pub fn for_old_linux() -> Result<Built> {
    let target = format!("{ARCH}-unknown-linux-gnu");
    let folder = shell::target().join(&target);
    let (artefacts, bundles) = (folder.join("release"), folder.join("bundled"));
    let mut build = Build {
        cargo: python::cargo_zigbuild()?,
        verb: "zigbuild",
        artefacts,
        bundles,
        ..Build::native(Profile::Release)
    };
    // Zig does not search the system's folders for ALSA's library by itself.
    build.cargo.env("PKG_CONFIG_ALLOW_SYSTEM_LIBS", "1");
    build.compile(&["--target", &format!("{target}.{OLDEST_GLIBC}")])?;
    build.bundle()
}

/// A release for both kinds of Mac in one.
pub fn universal_macos() -> Result<Built> {
    let targets = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
    let mut build = Build::native(Profile::Release);
    build.cargo.env("MACOSX_DEPLOYMENT_TARGET", macos::OLDEST_VERSION);
    build.compile(&targets.map(|target| ["--target", target]).concat())?;
    build.artefacts = shell::target().join("universal");
    std::fs::create_dir_all(&build.artefacts)?;

    let of_plugins = Plugin::all()?.into_iter().flat_map(|plugin| [plugin.library(System::MacOs), plugin.standalone]);
    for file in of_plugins.chain(["fundament".to_owned()]) {
        let halves = targets.map(|target| shell::target().join(target).join("release").join(&file));
        Command::new("lipo").args(halves).args(["-create", "-output"]).arg(build.artefacts.join(&file)).run()?;
    }
    let built = build.bundle()?;
    macos::sign(&built.command)?;
    Ok(built)
}
