//! The sub's controls.

use num_complex::Complex32;

use crate::glide::named_controls;
use crate::params::{Id, Settings, SubGenerator};
use crate::response::original::OriginalPath;

named_controls! {
    /// What glides. The last two are 1 for the generator that is chosen, and 0 otherwise.
    pub(super) struct Knobs { upper_gain, lower_gain, unison_gain, start_rad, max_hz, own_hz, osc_mix, divider_mix }
}

impl Knobs {
    pub fn of(settings: &Settings) -> Self {
        let is = |generator: SubGenerator| f32::from(settings.choice::<SubGenerator>(Id::SubGenerator) == generator);
        Self {
            upper_gain: settings.added_gain(Id::Sub),
            lower_gain: settings.added_gain(Id::Sub2),
            unison_gain: settings.added_gain(Id::SubUnison),
            start_rad: settings[Id::SubPhase].to_radians(),
            max_hz: settings[Id::SubMax],
            own_hz: settings[Id::SubFreq],
            osc_mix: is(SubGenerator::Osc),
            divider_mix: is(SubGenerator::Divider),
        }
    }
}

/// The controls at one moment, with what follows from them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Controls {
    pub knobs: Knobs,
    pub path: OriginalPath,
    /// The gain and the phase of one octave down, and of two.
    pub upper: Complex32,
    pub lower: Complex32,
}

impl Controls {
    pub fn new(knobs: Knobs, path: OriginalPath) -> Self {
        // An octave under the note moves with it in time, which is half the angle. A pitch of its own takes all of it.
        let shift_rad = path.phase_rad * (1.0 + knobs.osc_mix) / 2.0;
        let upper = Complex32::from_polar(knobs.upper_gain, knobs.start_rad + shift_rad);
        let lower = Complex32::from_polar(knobs.lower_gain, knobs.start_rad + shift_rad / 2.0);
        Self { knobs, path, upper, lower }
    }
}
