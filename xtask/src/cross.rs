//! Checks on Linux what can be checked of Windows, macOS and Arm.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::build::{Build, Profile};
use crate::packages::{self, FOR_ARM, TO_CROSS, TO_TEST};
use crate::shell::{self, Run, is_on_path};
use crate::system::System;
use crate::{check, dist};

const MSVC: &str = "x86_64-pc-windows-msvc";
const MACOS: &str = "aarch64-apple-darwin";
const MINGW: &str = "x86_64-pc-windows-gnu";
const ARM: &str = "aarch64-unknown-linux-gnu";
const CONDA_PACKAGES: [&str; 4] =
    ["rust", "rust-src", "rust-std-x86_64-unknown-linux-gnu", "rust-std-x86_64-pc-windows-msvc"];

pub fn lint() -> Result<()> {
    let toolchain = Toolchain::find()?;
    [MSVC, MACOS].into_iter().try_for_each(|target| toolchain.cargo(target)?.arg("clippy").args(check::CLIPPY).run())
}

/// Makes the installer, and tries what it installs.
pub fn windows() -> Result<()> {
    let (toolchain, folder) = (Toolchain::find()?, folder().join(MINGW));
    packages::require(&[TO_CROSS, TO_TEST].concat())?;
    let windows = Build {
        cargo: toolchain.cargo(MINGW)?,
        system: System::Windows,
        architecture: "x86_64",
        artefacts: folder.join("release"),
        bundles: folder.join("bundled"),
        ..Build::native(Profile::Release)
    };
    let files = dist::gather(&windows.run()?, System::Windows, "windows-x86_64", Some(MINGW))?;
    let installer = dist::windows_installer(&files)?;
    shell::remove(&files)?;
    let suite = build_tests(&toolchain)?;

    Build::native(Profile::Debug)
        .run()?
        .pytest("test_wine.py")?
        .env("FUNDAMENT_INSTALLER", &installer)
        .env("FUNDAMENT_WINDOWS_HOST", folder.join("release/host-render.exe"))
        .env("FUNDAMENT_WINDOWS_SUITE", suite)
        .run()?;
    println!("Packed {}", installer.display());
    Ok(())
}

/// Builds the test hosts for Windows, and returns the program that has the tests of `tests/suite`.
fn build_tests(toolchain: &Toolchain) -> Result<PathBuf> {
    let mut cargo = toolchain.cargo(MINGW)?;
    cargo.args(["build", "--locked", "--release", "--package=fundament-tests", "--bin=host-render", "--test=hosts"]);
    let messages = cargo.arg("--message-format=json-render-diagnostics").read()?;
    let mut messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let suite = messages.find(|message| message["target"]["name"] == "hosts");
    suite.and_then(|suite| Some(suite["executable"].as_str()?.into())).context("cargo has built no tests")
}

/// Apple Silicon runs the same vector code.
pub fn arm() -> Result<()> {
    let mut cargo = Toolchain::find()?.cargo(ARM)?;
    packages::require(FOR_ARM)?;
    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64 -L /usr/aarch64-linux-gnu");
    cargo.args(["test", "--locked", "--release", "--no-fail-fast", "--tests"]);
    cargo.args(["signal", "tracker", "kick", "dsp", "effects"].map(|name| format!("--package=fundament-{name}"))).run()
}

/// Apart from the other builds, whose compiler may be a different one.
fn folder() -> PathBuf {
    shell::target().join("cross")
}

/// A Rust that can compile for all four targets.
enum Toolchain {
    /// The one that runs this task.
    Own,
    /// conda-forge's, in this folder.
    Conda(PathBuf),
}

impl Toolchain {
    fn find() -> Result<Self> {
        ensure!(System::THIS == System::Linux, "this task runs on Linux");
        if [MSVC, MACOS, MINGW, ARM].iter().all(|target| has_standard_library(Command::new("rustc"), target)) {
            return Ok(Self::Own);
        }
        let version = env!("CARGO_PKG_RUST_VERSION");
        let home = folder().join(format!("rust-{version}"));
        if !has_standard_library(conda_program(&home, "rustc"), MSVC) {
            ensure!(
                is_on_path("micromamba"),
                "add the targets with\n\n    rustup target add {MSVC} {MACOS} {MINGW} {ARM}\n"
            );
            Command::new("micromamba")
                .args(["create", "--yes", "--quiet", "--no-deps", "--override-channels", "--channel=conda-forge"])
                .arg("--prefix")
                .arg(&home)
                .args(CONDA_PACKAGES.map(|package| format!("{package}={version}.0")))
                .run()?;
        }
        Ok(Self::Conda(home))
    }

    fn cargo(&self, target: &str) -> Result<Command> {
        let mut cargo = match self {
            Self::Own => shell::cargo(),
            Self::Conda(home) => {
                let programs = home.join("bin");
                let mut cargo = conda_program(home, "cargo");
                let path = env::var_os("PATH").unwrap_or_default();
                cargo.env("PATH", env::join_paths([programs.clone()].into_iter().chain(env::split_paths(&path)))?);
                cargo.env("CARGO", programs.join("cargo")).current_dir(shell::root());
                // conda-forge's compiler would look for conda-forge's linker.
                cargo.env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER", "cc");
                if !has_standard_library(conda_program(home, "rustc"), target) {
                    cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_STD", "std,panic_unwind,test");
                }
                cargo
            }
        };
        cargo.env("CARGO_BUILD_TARGET", target).env("CARGO_TARGET_DIR", folder());
        Ok(cargo)
    }
}

/// `cargo run` points the library path at its own toolchain, whose compiler would then be loaded instead.
fn conda_program(home: &Path, name: &str) -> Command {
    let mut program = Command::new(home.join("bin").join(name));
    program.env_remove("LD_LIBRARY_PATH").env_remove("RUSTUP_TOOLCHAIN");
    program
}

fn has_standard_library(mut rustc: Command, target: &str) -> bool {
    let folder = rustc.args(["--print=target-libdir", "--target", target]).read();
    folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}
