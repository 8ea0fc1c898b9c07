//! Parameters: how one is described, how its text is read and written, and presets of them.
//!
//! Fundament's table is at the root, and that of Fundament FX is in [`fx`].

mod choices;
pub mod fx;
pub mod note;
mod param;
pub mod preset;
mod table;
mod text;
mod values;

pub use choices::Choice;
pub use param::{Param, Range, Taper, Unit};
pub use table::{DuckRate, DuckShape, DuckTarget, DuckTrigger, Generator, Id, Listen, Mode, Source, SubGenerator};
pub use text::{ParamError, excerpt, nearest_name};
use values::table;
pub use values::{MAX_PARAMS, ParamId, Values};

use fundament_signal::units::{db_to_gain, level_to_gain};

/// A value for each of Fundament's parameters.
pub type Settings = Values<Id>;

impl Settings {
    /// Whether any of the sub's three tones is on.
    pub fn has_sub(&self) -> bool {
        [Id::Sub, Id::Sub2, Id::SubUnison].into_iter().any(|id| self.is_on(id))
    }

    /// Whether the kick shaper is in.
    pub fn shapes_kick(&self) -> bool {
        [Id::KickPunch, Id::KickClick, Id::KickLength, Id::KickTune, Id::KickSweep]
            .iter()
            .any(|id| self[*id] != id.param().default)
    }

    /// Whether `phase` has to do without look-ahead.
    pub fn shifts_phase_causally(&self) -> bool {
        self.choice::<Mode>(Id::Mode) == Mode::Live || self.shapes_kick()
    }

    /// Whether a hit turns anything down.
    pub fn ducks(&self) -> bool {
        self[Id::Duck] > 0.0
            || (self[Id::DuckUpper] > 0.0 && self.choice::<DuckTarget>(Id::DuckTarget) == DuckTarget::Lows)
    }

    /// Whether the side-chain can duck.
    pub fn ducks_by_sidechain(&self) -> bool {
        self.ducks() && self.choice::<DuckTrigger>(Id::DuckTrigger).hears_sidechain()
    }

    /// The shape in force: with no side-chain to follow, it is that of a hit.
    pub fn duck_shape(&self) -> DuckShape {
        let can_follow = self.choice::<DuckTrigger>(Id::DuckTrigger).hears_sidechain();
        if can_follow { self.choice(Id::DuckShape) } else { DuckShape::Hit }
    }

    /// The top of the lows that are ducked.
    pub fn duck_top_hz(&self) -> f32 {
        self[if self.is_on(Id::DuckFreq) { Id::DuckFreq } else { Id::Cutoff }]
    }

    /// The top of what the leveller measures and levels.
    pub fn leveller_top_hz(&self) -> f32 {
        self[if self.is_on(Id::LevellerFreq) { Id::LevellerFreq } else { Id::Cutoff }]
    }

    /// The gains of what is added to notes, and to hits.
    pub fn amounts(&self) -> [f32; 2] {
        [Id::AmountNotes, Id::AmountHits].map(|id| self[id] / 100.0)
    }

    /// The amplitude under which a sound gets no harmonics and is not lifted. It is zero when `threshold` is off.
    pub fn threshold(&self) -> f32 {
        if self.is_on(Id::Threshold) { db_to_gain(self[Id::Threshold]) } else { 0.0 }
    }

    /// The amplitude gain of one of the levels that are added, scaled by `amount`.
    pub fn added_gain(&self, id: Id) -> f32 {
        level_to_gain(self[id]) * (self[Id::Amount] / 100.0)
    }
}
