//! `fundament learn`.

use std::path::PathBuf;

use anyhow::Result;
use fundament_learn::Audience;
use fundament_render::{Input, Learning, ensure_one_standard_input};

use crate::audience::audience_parser;
use crate::console;
use crate::learning_bar::learning_bar;

const EXAMPLES: &str = "\
Examples:
  fundament learn 808.wav --for phone
  fundament learn bass.wav --sidechain kick.wav > bass.toml";

/// Listen to a file, and print the preset that suits it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or `-` for standard input
    #[arg(value_name = "IN")]
    path: PathBuf,
    /// What the result will be played on
    #[arg(long = "for", value_name = "SPEAKER", default_value = "laptop", ignore_case = true)]
    #[arg(value_parser = audience_parser())]
    audience: Audience,
    /// The kick to make room for, at the input's sample rate
    #[arg(long, value_name = "FILE")]
    sidechain: Option<PathBuf>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        ensure_one_standard_input(&self.path, self.sidechain.as_deref())?;
        let sidechain = self.sidechain.as_deref().map(Input::open).transpose()?;
        let learning = Learning { audience: self.audience, changes: Vec::new(), watcher: learning_bar() };
        let (lesson, remarks) = learning.learn(&Input::open(&self.path)?, sidechain.as_ref())?;
        remarks.iter().for_each(|remark| console::tell(remark));
        console::print(&lesson.preset.to_toml())
    }
}
