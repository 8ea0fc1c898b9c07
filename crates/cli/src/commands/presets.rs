//! `fundament presets`.

use std::ffi::{OsStr, OsString};

use anyhow::Result;
use fundament_dsp::Id;
use fundament_dsp::preset::HasPresets;
use fundament_presets::PresetFolder;
use fundament_render::name_of;

use crate::console;
use crate::sound::find_preset;

const EXAMPLES: &str = "\
Examples:
  fundament presets
  fundament presets 808-phone > mine.toml";

/// List the presets, or print one as a preset file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The preset to print
    #[arg(value_name = "NAME|FILE")]
    name: Option<OsString>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        show::<Id>(self.name.as_deref())
    }
}

/// Prints one of a plugin's presets, or else the list of them.
pub fn show<P: HasPresets>(name: Option<&OsStr>) -> Result<()> {
    if let Some(name) = name {
        return console::print(&find_preset::<P>(name)?.to_toml());
    }
    let row = |name: &str, about: &str| vec![format!("  {}", console::printable(name)), console::printable(about)];
    let factory: Vec<_> = P::FACTORY.iter().map(|preset| row(preset.name, preset.description())).collect();
    console::print(&format!("Factory presets\n{}", console::table(&factory, |_| false)))?;

    let folder = PresetFolder::<P>::user()?;
    let describe = |name: &str| folder.load(name).map_or_else(|error| error.to_string(), |preset| preset.description);
    let own: Vec<_> = folder.list()?.iter().map(|name| row(name, &describe(name))).collect();
    let own = if own.is_empty() { "  (none yet)\n".to_owned() } else { console::table(&own, |_| false) };
    console::print(&format!("\nYour presets, in {}\n{own}", name_of(folder.path())))
}
