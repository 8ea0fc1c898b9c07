//! Trains the tracker: fetches the sounds that scenes are made of, and runs `crates/training`.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::packages::{self, FOR_TRAINING};
use crate::shell::{self, Run};

/// Recorded notes from npm: the instrument, and the version of its package.
const RECORDED_BASSES: [(&str, &str); 2] = [("bass-electric", "1.1.2"), ("contrabass", "1.1.0")];
const WEIGHTS: &str = "crates/tracker/src/network/weights.bin";

pub fn run(options: &[&str]) -> Result<()> {
    let sounds = shell::target().join("training");
    if !options.iter().any(|option| matches!(*option, "--help" | "-h")) {
        packages::require(FOR_TRAINING)?;
        for (instrument, version) in RECORDED_BASSES {
            let (folder, package) = (sounds.join(instrument), format!("tonejs-instrument-{instrument}-wav"));
            if !folder.join("package.json").exists() {
                fs::create_dir_all(&folder)?;
                Command::new("npm")
                    .args(["pack", "--silent", &format!("{package}@{version}")])
                    .current_dir(&folder)
                    .run()?;
                let archive = format!("{package}-{version}.tgz");
                Command::new("tar").args(["--strip-components=1", "-xzf", &archive]).current_dir(&folder).run()?;
            }
        }
    }
    let mut training = shell::cargo();
    training.args(["run", "--locked", "--release", "--package", "fundament-training", "--", "--sounds"]).arg(sounds);
    training.args(["--out", WEIGHTS]).args(options).run()
}
