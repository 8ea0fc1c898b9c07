//! Parameters: how one is described, how its text is read and written, and Fundament's table of them.

mod param;
mod table;
mod text;
mod values;

pub use param::{Param, Range, Taper, Unit};
pub use table::{DuckTarget, Generator, Id, Listen, Mode, Source, SubGenerator};
pub use text::{ParamError, nearest_name};
pub use values::{Choice, MAX_PARAMS, ParamId, Values};
pub(crate) use values::{choice, table};

/// A value for each of Fundament's parameters.
pub type Settings = Values<Id>;

impl Settings {
    /// Whether any of the sub's three tones is on.
    pub fn has_sub(&self) -> bool {
        [Id::Sub, Id::Sub2, Id::SubUnison].into_iter().any(|id| self.is_on(id))
    }
}
