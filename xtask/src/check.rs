//! Formatting, lints and tests.

use anyhow::Result;

use crate::build::{Build, Profile};
use crate::packages::{self, FOR_BASS_LINES, FOR_LV2, FOR_OTHER_HOSTS, FOR_PYTHON, TO_BUILD, TO_TEST};
use crate::python;
use crate::shell::{Run, cargo, is_on_path, remove, root, target};

pub const CLIPPY: &[&str] = &["--workspace", "--all-targets", "--locked", "--", "--deny", "warnings"];
/// The fuzz targets are a workspace of their own.
const FUZZ_MANIFEST: &str = "--manifest-path=fuzz/Cargo.toml";
/// As seen from tests/python.
const PYTHON_FOLDERS: [&str; 2] = [".", "../../figures"];

pub fn require_packages() -> Result<()> {
    packages::require(&[TO_BUILD, FOR_PYTHON, TO_TEST, FOR_LV2, FOR_BASS_LINES].concat())
}

pub fn everything() -> Result<()> {
    require_packages()?;
    cargo().args(["fmt", "--all", "--check"]).run()?;
    python::module("ruff")?.args(["format", "--check"]).args(PYTHON_FOLDERS).run()?;
    python::module("ruff")?.arg("check").args(PYTHON_FOLDERS).run()?;
    for platform in ["linux", "win32", "darwin"] {
        python::mypy(platform)?.args(PYTHON_FOLDERS).run()?;
    }
    if is_on_path("actionlint") {
        std::process::Command::new("actionlint").current_dir(root()).run()?;
    }
    cargo().arg("clippy").args(CLIPPY).run()?;
    cargo().args(["fmt", FUZZ_MANIFEST, "--check"]).run()?;
    cargo()
        .args(["clippy", FUZZ_MANIFEST, "--no-default-features", "--target-dir"])
        .arg(target())
        .args(CLIPPY)
        .run()?;

    remove(&target().join("plugins.log"))?;
    let built = Build::native(Profile::Debug).run()?;
    cargo().args(["test", "--workspace", "--locked", "--no-fail-fast"]).envs(built.environment()).run()?;
    let is_linux = cfg!(target_os = "linux");
    built.pytest("test_pedalboard.py")?.args(is_linux.then_some("test_lv2.py")).run()?;
    // The recordings come from Debian's packages.
    if is_linux && is_on_path("apt-get") {
        python::figures("figures")?.arg("--check").envs(built.environment()).run()?;
    }
    Ok(())
}

pub fn in_other_hosts() -> Result<()> {
    packages::require(FOR_OTHER_HOSTS)?;
    Build::native(Profile::Debug).run()?.pytest("test_ardour.py")?.args(["test_qtractor.py", "test_desktop.py"]).run()
}
