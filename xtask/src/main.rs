//! Builds, tests, installs and packs Fundament: `cargo xtask COMMAND`.

mod bench;
mod build;
mod bundle;
mod check;
mod cross;
mod debian;
mod demo;
mod dist;
mod documents;
mod figures;
mod install;
mod macos;
mod notices;
mod packages;
mod python;
mod screenshot;
mod shell;
mod system;
mod train;

use std::process::ExitCode;

use anyhow::{Result, bail};

use build::{Build, Profile};

const USAGE: &str = "\
cargo xtask COMMAND

  demo                   render an 808, a shaped kick and a sampled bass before and after
  test [--daw]           check formatting and lints, and run every test; --daw adds two DAWs, PipeWire and AT-SPI
  build                  build the bundles, the standalone programs and the command
  bundle [--debug]       as build; --debug makes the bundles that abort on an allocation in the audio thread
  install [--uninstall]  put the bundles into your plugin folders, or take them out
  dist                   pack an archive and an installer for this system, and try them
  dist --windows         on Linux: make the installer for Windows, and try it under Wine
  cross [lint|arm]       on Linux: that, lints for Windows and macOS, and the engine's tests on an emulated Arm
  screenshot [--all]     on Linux: remake the pictures of the editors; --all shows every tab, size and scale
  packages               only install the system packages that building and testing need
  figures [OPTIONS]      on Debian: measure the sound beside the peers; --help lists the options
  train [OPTIONS]        on Debian: train the tracker on made-up songs, and replace its weights
  bench [FILTER]         run the benchmarks, or those whose name contains FILTER; `peers` is the race with Calf and ffmpeg";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    match arguments {
        ["demo"] => demo::run(),
        ["test"] => check::everything(),
        ["test", "--daw"] => check::everything().and_then(|()| check::in_other_hosts()),
        ["build" | "bundle"] | ["bundle", "--release"] => build(Profile::Release),
        ["bundle", "--debug"] => build(Profile::Debug),
        ["install"] => install::install(),
        ["install", "--uninstall"] => install::uninstall(),
        ["dist"] => dist::run(),
        ["screenshot"] => screenshot::for_the_manual(),
        ["screenshot", "--all"] => screenshot::of_every_tab(),
        ["dist", "--windows"] => cross::windows(),
        ["cross"] => cross::lint().and_then(|()| cross::windows()).and_then(|()| cross::arm()),
        ["cross", "lint"] => cross::lint(),
        ["cross", "arm"] => cross::arm(),
        ["packages"] => check::require_packages(),
        ["figures", options @ ..] => figures::run(options),
        ["train", options @ ..] => train::run(options),
        ["bench", filter @ ..] => bench::run(filter),
        [] | ["help" | "--help" | "-h"] | [_, "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task `{}`\n\n{USAGE}", arguments.join(" ")),
    }
}

fn build(profile: Profile) -> Result<()> {
    let built = Build::native(profile).run()?;
    println!("Plugins and standalone programs: {}", built.bundles.display());
    println!("Command: {}", built.command.display());
    Ok(())
}
