//! The Python that the tests in tests/python run in: a virtual environment in the target folder.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::build::Built;
use crate::packages;
use crate::shell::{self, Run};

/// `python -m MODULE` in tests/python. The environment is made on first use, and again when its pins change.
pub fn module(module: &str) -> Result<Command> {
    let (folder, home) = (shell::root().join("tests/python"), shell::target().join("venv"));
    let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (pins, installed) = (folder.join("requirements.txt"), home.join("requirements.txt"));
    if !python.exists() || shell::read(&installed).ok() != Some(shell::read(&pins)?) {
        packages::require(packages::FOR_PYTHON)?;
        Command::new(if cfg!(windows) { "python" } else { "python3" })
            .args(["-m", "venv", "--clear"])
            .arg(&home)
            .run()?;
        Command::new(&python).args(["-m", "pip", "install", "--quiet", "--no-compile", "-r"]).arg(&pins).run()?;
        shell::copy(&pins, &installed)?;
    }
    let mut command = Command::new(python);
    command.current_dir(folder).args(["-m", module]);
    command.env("RUFF_CACHE_DIR", home.join("ruff")).env("MYPY_CACHE_DIR", home.join("mypy"));
    Ok(command)
}

/// Runs one file of tests on these bundles and this command.
pub fn pytest(file: impl AsRef<Path>, built: &Built) -> Result<Command> {
    let mut pytest = module("pytest")?;
    pytest.arg(file.as_ref()).envs(built.environment());
    Ok(pytest)
}
