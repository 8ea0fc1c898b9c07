//! Choosing a sound: `--preset` and `--set`, for either plugin.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use fundament_dsp::Id;
use fundament_dsp::params::{ParamId, Values, excerpt, nearest_name};
use fundament_dsp::preset::{HasPresets, Preset};
use fundament_effects as fx;
use fundament_presets::{Error, PresetFolder, read_file, same_name};
use fundament_render::name_of;

#[derive(clap::Args)]
pub struct SoundArgs {
    /// Start from a factory preset, one of your own, or a preset file
    #[arg(long, value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath)]
    preset: Option<OsString>,
    /// Set a parameter, after the preset; give it once for each
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
}

impl SoundArgs {
    /// The defaults, then the preset, then each `--set` in order.
    pub fn values<P: HasPresets>(&self) -> Result<Values<P>> {
        let values = self.preset.as_deref().map(find_preset).transpose()?.map(|p| p.values).unwrap_or_default();
        Ok(self.changes()?.into_iter().fold(values, |values: Values<P>, (id, value)| values.with(id, value)))
    }

    /// The file that `--preset` may mean.
    pub fn preset_file(&self) -> Option<&Path> {
        self.preset.as_deref().map(Path::new).filter(|path| path.is_file())
    }

    /// Each `--set`, in order.
    pub fn changes<P: HasPresets>(&self) -> Result<Vec<(P, f32)>> {
        let change = |setting: &String| {
            let (id, text) =
                setting.split_once('=').with_context(|| format!("--set takes ID=VALUE, not {:?}", excerpt(setting)))?;
            if let (Err(_), Some(other)) =
                (P::find(id), other_plugin::<P>(Id::find(id).is_ok(), fx::Id::find(id).is_ok()))
            {
                bail!("`{id}` is a parameter of {other}");
            }
            let id = P::find(id)?;
            Ok((id, id.param().parse(text)?))
        };
        self.set.iter().map(change).collect()
    }
}

/// A factory preset of this name, or else one of the user's, or else a file.
///
/// In that order, a script means the same sound on every machine, and in every folder.
pub fn find_preset<P: HasPresets>(name_or_file: &OsStr) -> Result<Preset<P>> {
    look_up(name_or_file).map_err(|error| {
        match other_plugin::<P>(look_up::<Id>(name_or_file).is_ok(), look_up::<fx::Id>(name_or_file).is_ok()) {
            Some(other) => anyhow!("{} is a preset of {other}", name_of(name_or_file.as_ref())),
            None => error,
        }
    })
}

/// Names the plugin that `P` is not, and its command, if that one knows what was asked for.
fn other_plugin<P: HasPresets>(fundament_knows: bool, fx_knows: bool) -> Option<String> {
    let plugins = [(Id::PLUGIN, "render", fundament_knows), (fx::Id::PLUGIN, "fx", fx_knows)];
    let (plugin, verb, _) = plugins.into_iter().find(|(plugin, _, knows)| *knows && *plugin != P::PLUGIN)?;
    Some(format!("{plugin}; use it with `fundament {verb}`"))
}

fn look_up<P: HasPresets>(name_or_file: &OsStr) -> Result<Preset<P>> {
    let (name, path) = (name_or_file.to_string_lossy(), Path::new(name_or_file));
    if let Some(factory) = P::FACTORY.iter().find(|preset| same_name(preset.name, &name)) {
        return Ok(factory.load()?);
    }
    let folder = PresetFolder::<P>::user();
    let own_names = folder.as_ref().ok().and_then(|folder| folder.list().ok()).unwrap_or_default();
    if own_names.iter().any(|own| same_name(own, &name)) {
        return Ok(folder?.load(&name)?);
    }
    let is_meant_as_file = name.to_lowercase().ends_with(".toml") || name.contains(std::path::is_separator);
    match read_file(path) {
        Err(Error::Io { .. }) if !is_meant_as_file && !path.is_file() => {
            let names = P::FACTORY.iter().map(|preset| preset.name).chain(own_names.iter().map(String::as_str));
            let hint = nearest_name(&name, names).map(|nearest| format!("; the nearest is `{nearest}`"));
            Err(anyhow!("there is no preset or file named {:?}{}", excerpt(&name), hint.unwrap_or_default()))
        }
        read => Ok(read?),
    }
}
