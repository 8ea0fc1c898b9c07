//! The engine's filters as functions of its settings. The sound and the editor's curves both come from here.

pub(crate) mod band;
pub(crate) mod duck;
pub(crate) mod focus;
pub(crate) mod original;
pub mod sections;
pub(crate) mod tone;

pub use band::floor_hz;
pub use duck::{CARVE_BANDS, DuckCourse, duck_gain};
pub use sections::speaker;

use self::sections::{bass_shelf, high_pass_4, res, shelf_root, sub};
use crate::filter::{Section, cascade_response};
use crate::params::{Id, Settings};

/// One of the engine's frequency responses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    /// How strongly a note of this pitch drives the generator: `floor` to `cutoff`.
    Band,
    /// How the `locked` generator favours a harmonic that lands here: `speaker`, `focus` and `drive`. At most 1.
    Focus,
    /// The tone filters, on the harmonics.
    Tone,
    /// The small speaker.
    Speaker,
    /// The `bass` shelf, on the original.
    Bass,
    /// The high-pass of `mono_below`, on the original's sides.
    MonoBelow,
    /// `sub_floor` and `sub_lp`, on the sub.
    Sub,
    /// The resonant high-pass, on the result.
    Res,
    /// The duck on the original, at its deepest.
    Duck,
}

impl Curve {
    /// The amplitude gain at a frequency; 1 for a stage that is out.
    pub fn gain(self, settings: &Settings, hz: f64, sample_rate_hz: f64) -> f64 {
        let through = |sections: &[Section]| cascade_response(sections, hz, sample_rate_hz).norm();
        match self {
            Self::Band => band::gain(settings, hz, sample_rate_hz),
            Self::Focus => focus::gain(settings, hz),
            Self::Tone => tone::gain(settings, hz, sample_rate_hz),
            Self::Speaker => through(&speaker(settings[Id::Speaker])),
            Self::Bass => through(&bass_shelf(settings[Id::Cutoff], shelf_root(settings))),
            Self::MonoBelow if settings.is_on(Id::MonoBelow) => through(&high_pass_4(settings[Id::MonoBelow])),
            Self::Sub => through(&sub([settings[Id::SubFloor], settings[Id::SubLp]])),
            Self::Res if settings.is_on(Id::Res) => through(&res([settings[Id::ResFreq], settings[Id::ResQ]])),
            Self::MonoBelow | Self::Res => 1.0,
            Self::Duck => duck_gain(settings, 1.0, &[1.0; _], hz, sample_rate_hz),
        }
    }
}
