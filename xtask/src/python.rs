//! Python, with a virtual environment in the target folder for each task: the tests do not wait for what only others need.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::packages;
use crate::shell::{self, Run};

/// The interpreter of an environment with these pins. It is made on first use, and again when the pins change.
fn interpreter(home: &Path, pins: &Path) -> Result<PathBuf> {
    let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let installed = home.join("requirements.txt");
    if !python.exists() || shell::read(&installed).ok() != Some(shell::read(pins)?) {
        packages::require(packages::FOR_PYTHON)?;
        Command::new(if cfg!(windows) { "python" } else { "python3" })
            .args(["-m", "venv", "--clear"])
            .arg(home)
            .run()?;
        Command::new(&python).args(["-m", "pip", "install", "--quiet", "--no-compile", "-r"]).arg(pins).run()?;
        shell::copy(pins, &installed)?;
    }
    Ok(python)
}

/// `python -m MODULE` in tests/python.
pub fn module(module: &str) -> Result<Command> {
    let (folder, home) = (shell::root().join("tests/python"), shell::target().join("venv"));
    let mut command = Command::new(interpreter(&home, &folder.join("requirements.txt"))?);
    command.current_dir(folder).args(["-m", module]);
    command.env("RUFF_CACHE_DIR", home.join("ruff"));
    Ok(command)
}

/// Checks types as they are on a system that Python calls `platform`. Each would throw the others' cache away.
pub fn mypy(platform: &str) -> Result<Command> {
    let mut mypy = module("mypy")?;
    mypy.args(["--platform", platform, "--cache-dir"]).arg(shell::target().join("venv/mypy").join(platform));
    Ok(mypy)
}

/// `python -m MODULE` for a module of the `figures` package.
pub fn figures(module: &str) -> Result<Command> {
    let kept = shell::target().join("figures");
    let mut command = Command::new(interpreter(&kept.join("venv"), &shell::root().join("figures/requirements.txt"))?);
    command.current_dir(shell::root()).args(["-m", module]).env("FUNDAMENT_MATERIAL", kept);
    // Its sums are too small to gain from threads.
    command.env("OPENBLAS_NUM_THREADS", "1");
    Ok(command)
}

/// A cargo that links with Zig. Both come from PyPI.
pub fn cargo_zigbuild() -> Result<Command> {
    let python = interpreter(&shell::target().join("zig"), &shell::root().join("packaging/requirements.txt"))?;
    let mut cargo = Command::new(python.with_file_name("cargo-zigbuild"));
    cargo.current_dir(shell::root()).env("CARGO_ZIGBUILD_PYTHON_PATH", python);
    Ok(cargo)
}
