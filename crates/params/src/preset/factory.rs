//! The presets that are built in.

use super::read::{PresetError, leading_comment};
use super::sound::Preset;
use crate::{Id, ParamId};

/// The parameter table of a plugin that has presets.
pub trait HasPresets: ParamId {
    /// The plugin's name, which is also that of the user's preset folder.
    const PLUGIN: &'static str;
    /// The built-in presets, in order of name.
    const FACTORY: &'static [FactoryPreset];
}

/// A built-in preset's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FactoryPreset {
    /// The file's stem.
    pub name: &'static str,
    /// The file's text.
    pub text: &'static str,
}

impl FactoryPreset {
    pub(crate) const fn new(name: &'static str, text: &'static str) -> Self {
        Self { name, text }
    }

    /// One line on what it is for.
    pub fn description(&self) -> &'static str {
        leading_comment(self.text)
    }

    /// Its name as people read it.
    pub fn title(&self) -> &'static str {
        self.tag("# title:").unwrap_or(self.name)
    }

    /// The shelf of the browser that it stands on.
    pub fn category(&self) -> &'static str {
        self.tag("# category:").unwrap_or("Other")
    }

    fn tag(&self, start: &str) -> Option<&'static str> {
        self.text.lines().find_map(|line| line.strip_prefix(start)).map(str::trim)
    }

    /// Its values, which fails only for the table of another plugin.
    pub fn load<P: ParamId>(&self) -> Result<Preset<P>, PresetError> {
        Preset::parse(self.text)
    }
}

/// Every preset in this folder of `assets`, as the build script listed them.
macro_rules! factory_presets {
    ($folder:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $folder, ".rs"))
    };
}
pub(crate) use factory_presets;

impl HasPresets for Id {
    const PLUGIN: &'static str = "Fundament";
    const FACTORY: &'static [FactoryPreset] = factory_presets!("presets");
}
