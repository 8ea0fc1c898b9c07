//! The presets that can be chosen: the defaults, the built-in ones and the user's, in one list.

use fundament_params::preset::{FactoryPreset, HasPresets};
use fundament_presets::{Error, PresetFolder, same_name};

use crate::edit::Origin;

const DEFAULT_NAME: &str = "Default";
pub(super) const USERS_CATEGORY: &str = "Yours";
/// These serve study more than production, so they come last.
const LAST_CATEGORY: &str = "Published methods";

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

    pub fn title(&self) -> &str {
        match self {
            Self::Factory(preset) => preset.title(),
            _ => self.name(),
        }
    }

    /// The default stands in none.
    pub fn category(&self) -> Option<&'static str> {
        match self {
            Self::Default => None,
            Self::Factory(preset) => Some(preset.category()),
            Self::User(_) => Some(USERS_CATEGORY),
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
        let mut factory: Vec<_> = P::FACTORY.iter().collect();
        factory.sort_by_key(|preset| (preset.category() == LAST_CATEGORY, preset.category(), preset.title()));
        self.entries =
            [Entry::Default].into_iter().chain(factory.into_iter().map(Entry::Factory)).chain(users).collect();
    }

    /// One line on what each entry is for. That reads every file of the user's.
    pub fn descriptions(&self) -> Vec<String> {
        let describe = |entry: &Entry| match entry {
            Entry::Default => "Every control at its default.".to_owned(),
            Entry::Factory(preset) => preset.description().to_owned(),
            Entry::User(name) => {
                self.folder().and_then(|folder| folder.load(name)).map(|preset| preset.description).unwrap_or_default()
            }
        };
        self.entries.iter().map(describe).collect()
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
        let is_free = |name: &String| {
            self.entries.iter().all(|entry| !same_name(entry.name(), name) && !same_name(entry.title(), name))
        };
        let numbered = (2..).map(|number: usize| format!("{wanted} {number}"));
        [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }
}

/// The name that people read of where the settings came from.
pub(super) fn title<P: HasPresets>(origin: &Origin<P>) -> &str {
    let factory = P::FACTORY.iter().find(|preset| Entry::Factory(preset).is(origin));
    factory.map_or(if origin.name.is_empty() { DEFAULT_NAME } else { &origin.name }, |preset| preset.title())
}
