//! The quality figures, which the Python in `figures` measures.

use std::env;
use std::path::PathBuf;

use anyhow::Result;

use crate::packages::{self, FOR_BASS_LINES, FOR_PEERS, FOR_RECORDINGS};
use crate::python;
use crate::shell::{self, Run};
use crate::system::System;

pub fn run(options: &[&str]) -> Result<()> {
    let has = |option| options.contains(&option);
    let mut figures = python::figures("figures")?;
    figures.args(options);
    if has("--help") || has("-h") {
        return figures.run();
    }
    if !has("--phases") {
        let peers = if has("--no-peers") { &[] } else { FOR_PEERS };
        packages::require(&[FOR_BASS_LINES, FOR_RECORDINGS, peers].concat())?;
    }
    figures.env("FUNDAMENT_COMMAND", command()?).run()
}

/// The command that `FUNDAMENT_COMMAND` names, or else a fresh release of it, without the plugins.
fn command() -> Result<PathBuf> {
    if let Some(named) = env::var_os("FUNDAMENT_COMMAND") {
        return Ok(std::path::absolute(named)?);
    }
    shell::cargo().args(["build", "--locked", "--release", "--package", "fundament-cli"]).run()?;
    Ok(shell::target().join("release").join(System::THIS.program("fundament")))
}
