//! What the editor knows beyond the parameters, and the text in which a project keeps it.

use std::collections::BTreeMap;

use fundament_params::{ParamId, Values};
use serde::{Deserialize, Serialize};

/// The preset that the settings came from.
#[derive(Clone, PartialEq)]
pub(crate) struct Origin<P> {
    /// Empty for the defaults.
    pub name: String,
    pub is_users: bool,
    pub values: Values<P>,
}

impl<P: ParamId> Default for Origin<P> {
    fn default() -> Self {
        Self { name: String::new(), is_users: false, values: Values::default() }
    }
}

impl<P: ParamId> Origin<P> {
    pub fn differs_from(&self, values: &Values<P>) -> bool {
        values.iter().any(|(id, value)| id.param().in_preset && value != self.values[id])
    }
}

/// The preset in use, and the side of the A/B comparison that is not being heard.
#[derive(Clone, PartialEq)]
pub(crate) struct PresetState<P> {
    pub origin: Origin<P>,
    pub on_b: bool,
    /// Absent until A/B is first used; the other side then starts as a copy.
    pub other: Option<(Values<P>, Origin<P>)>,
}

/// How the window is arranged. Undo leaves this alone.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Arrangement {
    /// Empty at first.
    pub tab: String,
    pub is_simple: bool,
    /// Whether presets leave the view's kept parameter alone, once that has been decided.
    pub is_locked: Option<bool>,
}

/// Stored in projects: fields may be added, but never changed.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Saved {
    tab: String,
    simple: bool,
    locked: Option<bool>,
    on_b: bool,
    preset: SavedOrigin,
    other: Option<SavedSide>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct SavedOrigin {
    name: String,
    user: bool,
    values: BTreeMap<String, f32>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct SavedSide {
    values: BTreeMap<String, f32>,
    preset: SavedOrigin,
}

impl<P: ParamId> PresetState<P> {
    /// No text, or one that cannot be read, gives those of a new instance.
    pub fn read(text: &str) -> (Self, Arrangement) {
        let saved = toml::from_str(text).ok().filter(|_| !text.is_empty());
        let saved: Saved = saved.unwrap_or_else(|| Saved { simple: true, ..Saved::default() });
        let origin =
            |saved: SavedOrigin| Origin { name: saved.name, is_users: saved.user, values: load(&saved.values) };
        let other = saved.other.map(|side| (load(&side.values), origin(side.preset)));
        (
            Self { origin: origin(saved.preset), on_b: saved.on_b, other },
            Arrangement { tab: saved.tab, is_simple: saved.simple, is_locked: saved.locked },
        )
    }

    pub fn write(&self, arrangement: &Arrangement) -> String {
        let origin = |origin: &Origin<P>| SavedOrigin {
            name: origin.name.clone(),
            user: origin.is_users,
            values: store(&origin.values),
        };
        let other = self.other.as_ref().map(|(values, from)| SavedSide { values: store(values), preset: origin(from) });
        let Arrangement { tab, is_simple: simple, is_locked: locked } = arrangement.clone();
        let saved = Saved { tab, simple, locked, on_b: self.on_b, preset: origin(&self.origin), other };
        toml::to_string(&saved).unwrap_or_default()
    }

    pub fn origins_mut(&mut self) -> impl Iterator<Item = &mut Origin<P>> {
        [Some(&mut self.origin), self.other.as_mut().map(|(_, origin)| origin)].into_iter().flatten()
    }
}

fn store<P: ParamId>(values: &Values<P>) -> BTreeMap<String, f32> {
    let changed = values.iter().filter(|(id, value)| *value != id.param().default);
    changed.map(|(id, value)| (id.param().id.to_owned(), value)).collect()
}

fn load<P: ParamId>(stored: &BTreeMap<String, f32>) -> Values<P> {
    let known = P::ALL.iter().filter_map(|&id| Some((id, *stored.get(id.param().id)?)));
    known.fold(Values::default(), |values, (id, value)| values.with(id, value))
}
