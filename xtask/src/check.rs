//! Formatting, lints and tests.

use anyhow::Result;

use crate::build::{Build, Profile};
use crate::packages::{self, FOR_ARDOUR, FOR_PYTHON, TO_BUILD, TO_TEST};
use crate::python;
use crate::shell::{Run, cargo, is_on_path, remove, root, target};

pub const CLIPPY: &[&str] = &["--workspace", "--all-targets", "--locked", "--", "--deny", "warnings"];
/// The fuzz targets are a workspace of their own.
const FUZZ_MANIFEST: &str = "--manifest-path=fuzz/Cargo.toml";
/// As seen from tests/python.
const PYTHON_FOLDERS: [&str; 2] = [".", "../../figures"];

pub fn require_packages() -> Result<()> {
    packages::require(&[TO_BUILD, FOR_PYTHON, TO_TEST].concat())
}

pub fn everything() -> Result<()> {
    require_packages()?;
    cargo().args(["fmt", "--all", "--check"]).run()?;
    python::module("ruff")?.args(["format", "--check"]).args(PYTHON_FOLDERS).run()?;
    python::module("ruff")?.arg("check").args(PYTHON_FOLDERS).run()?;
    python::module("mypy")?.args(PYTHON_FOLDERS).run()?;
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
    python::pytest("test_pedalboard.py", &built)?.run()
}

pub fn in_ardour() -> Result<()> {
    packages::require(FOR_ARDOUR)?;
    python::pytest("test_ardour.py", &Build::native(Profile::Debug).run()?)?.run()
}
