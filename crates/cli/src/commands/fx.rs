//! `fundament fx`.

use std::ffi::OsString;

use anyhow::Result;
use fundament_dsp::DEFAULT_TEMPO_BPM;
use fundament_dsp::params::{Choice, ParamId};
use fundament_effects::{Effect, Id};
use fundament_render::{ChosenEffect, Treatment};

use super::files::FileArgs;
use super::{params, presets};
use crate::console;
use crate::sound::SoundArgs;
use crate::tempo::{AtOwnTempo, parse_tempo};

const USAGE: &str = "\
fundament fx [OPTIONS] IN OUT
       fundament fx [OPTIONS] IN... --out-dir DIR
       fundament fx --params [--json]
       fundament fx --presets [NAME]";

const EXAMPLES: &str = "\
Examples:
  fundament fx bass.wav wide.wav --preset chorus-wide-bass
  fundament fx bass.wav low.wav --set effect=pitch --set pitch_shift=-5
  fundament fx stab.wav dub.wav --preset echo-dub --tempo 140 --tail";

/// Run files or whole folders through one of Fundament FX's effects
#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
#[command(mut_arg("paths", |paths| paths.required(false).required_unless_present_any(["params", "presets"])))]
pub struct Args {
    #[command(flatten)]
    sound: SoundArgs,
    /// The tempo for synced times and rates; the file starts on a bar [default: the file's own, or 120]
    #[arg(long, value_name = "BPM", value_parser = parse_tempo)]
    tempo: Option<f64>,
    #[command(flatten)]
    files: FileArgs,
    /// List the parameters that --set and presets take
    #[arg(long, conflicts_with_all = ["paths", "presets"])]
    params: bool,
    /// Print that list as JSON
    #[arg(long, conflicts_with_all = ["paths", "presets"])]
    json: bool,
    /// List the presets, or print one as a preset file
    #[arg(long, value_name = "NAME", conflicts_with = "paths")]
    presets: Option<Option<OsString>>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        if self.params {
            return params::list::<Id>(self.json);
        }
        if let Some(name) = &self.presets {
            return presets::show::<Id>(name.as_deref());
        }
        let settings = self.sound.values::<Id>()?;
        let (effect, also_read) = (settings.choice::<Effect>(Id::Effect), self.sound.preset_file());
        let treatment = |tempo_bpm: Option<f64>| -> Box<dyn Treatment> {
            Box::new(ChosenEffect { settings, tempo_bpm: tempo_bpm.unwrap_or(DEFAULT_TEMPO_BPM) })
        };
        if self.tempo.is_none() && effect.timing().is_some_and(|(_, sync)| settings.is_on(sync)) {
            let otherwise = &format!("the effect followed {DEFAULT_TEMPO_BPM} BPM");
            self.files.run(&AtOwnTempo { treatment: &treatment, otherwise }, None, also_read.as_slice())?;
        } else {
            self.files.run(&*treatment(self.tempo), None, also_read.as_slice())?;
        }
        // Setting an effect's parameter and forgetting to choose that effect is an easy slip.
        let owners = || {
            settings
                .iter()
                .filter(|(id, value)| *value != id.param().default)
                .filter_map(|(id, _)| Some((id, id.effect()?)))
        };
        if let (Some((id, owner)), false) = (owners().next(), owners().any(|(_, owner)| owner == effect)) {
            let (id, effect, owner) = (id.param().id, effect.word(), owner.word());
            console::tell(&format!("`{id}` did nothing, because the effect is {effect}; try --set effect={owner}"));
        }
        Ok(())
    }
}
