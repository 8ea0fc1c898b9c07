//! The presets that can be chosen: the defaults, the built-in ones and the user's, in one list.

use fundament_dsp::preset::{FactoryPreset, HasPresets};
use fundament_presets::{Error, PresetFolder, same_name};

use crate::edit::Origin;

pub(super) const DEFAULT_NAME: &str = "Default";

#[derive(Clone)]
pub(super) enum Entry {
    Default,
    Factory(&'static FactoryPreset),
    User(String),
}

impl Entry {
    pub fn name(&self) -> &str {
        match self {
            Self::Default => DEFAULT_NAME,
            Self::Factory(preset) => preset.name,
            Self::User(name) => name,
        }
    }

    pub fn is<P>(&self, origin: &Origin<P>) -> bool {
        match self {
            Self::Default => origin.name.is_empty(),
            Self::Factory(preset) => !origin.is_users && preset.name == origin.name,
            Self::User(name) => origin.is_users && same_name(name, &origin.name),
        }
    }
}

pub(super) struct Library<P> {
    /// In place of the user's usual folder.
    folder: Option<PresetFolder<P>>,
    pub entries: Vec<Entry>,
    /// Why the user's presets are missing from the entries.
    pub trouble: Option<String>,
}

impl<P: HasPresets> Library<P> {
    pub fn new(folder: Option<PresetFolder<P>>) -> Self {
        Self { folder, entries: Vec::new(), trouble: None }
    }

    pub fn folder(&self) -> Result<PresetFolder<P>, Error> {
        self.folder.clone().map_or_else(PresetFolder::user, Ok)
    }

    /// Lists the folder afresh: other instances and the user's file manager change it too.
    pub fn refresh(&mut self) {
        let names = self.folder().and_then(|folder| folder.list());
        self.trouble = names.as_ref().err().map(Error::to_string);
        let users = names.unwrap_or_default().into_iter().map(Entry::User);
        self.entries = [Entry::Default].into_iter().chain(P::FACTORY.iter().map(Entry::Factory)).chain(users).collect();
    }

    pub fn load(&self, entry: &Entry) -> Result<Origin<P>, String> {
        let (preset, is_users) = match entry {
            Entry::Default => return Ok(Origin::default()),
            Entry::Factory(preset) => (preset.load().map_err(|error| error.to_string())?, false),
            Entry::User(name) => {
                (self.folder().and_then(|folder| folder.load(name)).map_err(|error| error.to_string())?, true)
            }
        };
        Ok(Origin { name: entry.name().to_owned(), is_users, values: preset.values })
    }

    /// A name that is free, so that saving works in a host that passes no keys on.
    pub fn free_name(&self, wanted: &str) -> String {
        let is_free = |name: &String| self.entries.iter().all(|entry| !same_name(entry.name(), name));
        let numbered = (2..).map(|number: usize| format!("{wanted} {number}"));
        [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }
}
