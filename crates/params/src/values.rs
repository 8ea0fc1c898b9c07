//! Typed names for the rows of a table, and a set of values for them.

use std::fmt::{self, Debug};
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Index;

use super::choices::Choice;
use super::param::Param;
use super::text::{ParamError, nearest_name};

/// The most rows that a table can have. A fixed size lets [`Values`] be copied on the audio thread.
pub const MAX_PARAMS: usize = 96;

/// An enum with one variant for each row of a parameter table.
pub trait ParamId: Copy + Debug + Eq + Hash + Send + Sync + 'static {
    /// Every row, in the table's order.
    const ALL: &'static [Self];

    /// The row's position in [`Self::ALL`].
    fn index(self) -> usize;

    /// The row's description.
    fn param(self) -> &'static Param;

    /// The rows by group. A row that was appended later joins the group of its name.
    fn groups() -> Vec<Vec<&'static Param>> {
        let mut groups: Vec<Vec<&Param>> = Vec::new();
        for param in Self::ALL.iter().map(|id| id.param()) {
            match groups.iter_mut().find(|group| group[0].group == param.group) {
                Some(group) => group.push(param),
                None => groups.push(vec![param]),
            }
        }
        groups
    }

    /// The row with this ID, in any letter case and with `-` for `_`.
    fn find(id: &str) -> Result<Self, ParamError> {
        let wanted = id.trim().to_lowercase().replace('-', "_");
        Self::ALL.iter().copied().find(|row| row.param().id == wanted).ok_or_else(|| ParamError::UnknownId {
            id: id.to_owned(),
            nearest: nearest_name(&wanted, Self::ALL.iter().map(|row| row.param().id)).unwrap_or_default(),
        })
    }
}

/// A value for each row of a table, in the row's own unit and always within its range.
#[derive(Clone, Copy, PartialEq)]
pub struct Values<P> {
    values: [f32; MAX_PARAMS],
    table: PhantomData<P>,
}

impl<P: ParamId> Values<P> {
    /// Sets a value, moved into its range if need be.
    pub fn set(&mut self, id: P, value: f32) {
        self.values[id.index()] = id.param().clamp(value);
    }

    /// A copy with one value changed.
    #[must_use]
    pub fn with(mut self, id: P, value: f32) -> Self {
        self.set(id, value);
        self
    }

    /// A copy with one choice changed.
    #[must_use]
    pub fn with_choice(self, id: P, choice: impl Choice) -> Self {
        self.with(id, choice.index() as f32)
    }

    /// Sets a value from an ID and text as a person typed them, and says which row that was.
    pub fn set_text(&mut self, id: &str, text: &str) -> Result<P, ParamError> {
        let id = P::find(id)?;
        self.set(id, id.param().parse(text)?);
        Ok(id)
    }

    /// The value of a choice, as its enum.
    pub fn choice<C: Choice>(&self, id: P) -> C {
        C::ALL[(self[id] as usize).min(C::ALL.len() - 1)]
    }

    /// Whether a switch is on, or a number is anything but `off`.
    pub fn is_on(&self, id: P) -> bool {
        match id.param().range {
            super::Range::Choice(_) => self[id] > 0.0,
            super::Range::Number { .. } => !id.param().is_off(self[id]),
        }
    }

    /// Every row with its value.
    pub fn iter(&self) -> impl Iterator<Item = (P, f32)> + '_ {
        P::ALL.iter().copied().zip(self.values)
    }
}

impl<P: ParamId> Default for Values<P> {
    fn default() -> Self {
        const { assert!(P::ALL.len() <= MAX_PARAMS) };
        let values = std::array::from_fn(|index| P::ALL.get(index).map_or(0.0, |id| id.param().default));
        Self { values, table: PhantomData }
    }
}

impl<P: ParamId> Index<P> for Values<P> {
    type Output = f32;

    fn index(&self, id: P) -> &f32 {
        &self.values[id.index()]
    }
}

/// Shows only what differs from the defaults.
impl<P: ParamId> Debug for Values<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed = self.iter().filter(|(id, value)| *value != id.param().default);
        f.debug_map().entries(changed.map(|(id, value)| (id.param().id, value))).finish()
    }
}

/// Defines an enum that is a [`Choice`].
#[macro_export]
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$variant_doc])* $variant,)+ }

        impl $crate::Choice for $name {
            const WORDS: &'static [&'static str] = &[$($word),+];
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn index(self) -> usize {
                self as usize
            }
        }
    };
}

/// Defines a parameter table and the enum that is its [`ParamId`].
macro_rules! table {
    ($(#[$doc:meta])* $name:ident {
        $($group:literal { $($variant:ident $id:literal $title:literal $param:expr, $help:literal;)+ })+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[doc = $help] $variant,)+)+ }

        impl $crate::ParamId for $name {
            const ALL: &'static [Self] = &[$($(Self::$variant,)+)+];

            fn index(self) -> usize {
                self as usize
            }

            fn param(self) -> &'static $crate::Param {
                static ROWS: &[$crate::Param] =
                    &[$($($crate::Param { id: $id, name: $title, group: $group, help: $help, ..$param },)+)+];
                &ROWS[self as usize]
            }
        }
    };
}

pub(crate) use table;
