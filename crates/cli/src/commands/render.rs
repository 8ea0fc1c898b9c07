//! `fundament render`.

use std::path::PathBuf;

use anyhow::Result;
use fundament_dsp::Id;

use super::files::FileArgs;
use crate::console;
use crate::pipeline::Input;
use crate::sound::SoundArgs;

const EXAMPLES: &str = "\
Examples:
  fundament render kick.wav kick-big.wav
  fundament render 808.flac out.wav --preset 808-phone --set harmonics=-3
  fundament render bass.wav ducked.wav --sidechain kick.wav --set duck=9
  fundament render \"My Pack\" --out-dir Enhanced --normalize -1
  fundament render loops --out-dir Enhanced/loops --loop
  ffmpeg -i song.m4a -f wav - | fundament render - song.flac";

/// Run files or whole folders through the plugin
#[derive(clap::Args)]
#[command(
    override_usage = "fundament render [OPTIONS] IN OUT\n       fundament render [OPTIONS] IN... --out-dir DIR",
    after_help = EXAMPLES
)]
pub struct Args {
    #[command(flatten)]
    sound: SoundArgs,
    /// A file whose hits do the ducking, at the input's sample rate
    #[arg(long, value_name = "FILE")]
    sidechain: Option<PathBuf>,
    #[command(flatten)]
    files: FileArgs,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let settings = self.sound.values::<Id>()?;
        let sidechain = self.sidechain.as_deref().map(Input::open).transpose()?;
        self.files.run(&settings, sidechain.as_ref())?;
        match (sidechain.is_some(), settings[Id::Duck] > 0.0) {
            (true, false) => console::tell("the side-chain did nothing, because `duck` is 0; try --set duck=6"),
            (false, true) => console::tell("nothing was ducked, because there is no --sidechain"),
            _ => {}
        }
        Ok(())
    }
}
