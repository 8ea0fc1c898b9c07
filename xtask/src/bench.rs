//! The benchmarks in Rust, and the comparison of a release's speed with its peers'.

use anyhow::Result;

use crate::build::{Build, Profile};
use crate::packages::{self, FOR_PEERS, SAMPLES, TO_BUILD};
use crate::python;
use crate::shell::{Run, cargo, is_on_path};

pub fn run(filter: &[&str]) -> Result<()> {
    if filter == ["peers"] {
        return against_peers();
    }
    packages::require(TO_BUILD)?;
    cargo().args(["bench", "--workspace", "--locked", "--bench", "*", "--"]).args(filter).run()?;
    // The peers come from Debian's packages.
    if filter.is_empty() && is_on_path("apt-get") {
        against_peers()?;
    }
    Ok(())
}

fn against_peers() -> Result<()> {
    packages::require(&[FOR_PEERS, &[SAMPLES]].concat())?;
    let built = Build::native(Profile::Release).run()?;
    python::figures("figures.speed")?.arg(built.bundles.join("Fundament.vst3")).arg(built.command).run()
}
