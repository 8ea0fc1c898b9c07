//! The `fundament` command.

mod audience;
mod batch;
mod commands;
mod console;
mod interruption;
mod learning_bar;
mod midi;
mod plot;
mod report;
mod sound;
mod tempo;

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  fundament render 808.wav 808-phone.wav --preset 808-phone
  fundament render \"My Pack\" --out-dir Enhanced --learn laptop
  fundament analyze 808.wav --plot 808.png
  fundament help render";

/// Makes kicks and basses carry on small speakers: the Fundament plugin, for files.
#[derive(Parser)]
#[command(name = "fundament", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(commands::render::Args),
    Learn(commands::learn::Args),
    Analyze(commands::analyze::Args),
    Params(commands::params::Args),
    Presets(commands::presets::Args),
    Fx(commands::fx::Args),
    Stretch(commands::stretch::Args),
    /// Print the script that completes this command in a shell
    #[command(
        after_help = "Example:\n  fundament completions bash > ~/.local/share/bash-completion/completions/fundament"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages into a folder, for a package
    #[command(hide = true)]
    ManPages {
        folder: std::path::PathBuf,
    },
}

fn main() -> ExitCode {
    // Every panic is caught and told as an error, and a codec's on a damaged file is no bug to report.
    std::panic::set_hook(Box::new(|_| {}));
    let watching = interruption::watch_signals().context("cannot watch for Ctrl-C");
    let outcome = watching.and_then(|()| console::contain(run));
    outcome.map_or_else(
        |error| {
            console::tell(&format!("{error:#}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    match Cli::parse().command {
        Command::Render(args) => args.run(),
        Command::Learn(args) => args.run(),
        Command::Analyze(args) => args.run(),
        Command::Params(args) => args.run(),
        Command::Presets(args) => args.run(),
        Command::Fx(args) => args.run(),
        Command::Stretch(args) => args.run(),
        Command::ManPages { folder } => Ok(clap_mangen::generate_to(Cli::command(), folder)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "fundament", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }
}
