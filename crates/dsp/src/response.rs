//! The engine's filters as functions of its settings. The sound and the editor's curves both come from here.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use crate::filter::{BUTTERWORTH_4_Q, BUTTERWORTH_6_Q, BUTTERWORTH_Q, Section, cascade_response};
use crate::params::{Id, ParamId, Settings};
use crate::units::{db_to_gain, level_to_gain};

/// One of the engine's frequency responses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
}

impl Curve {
    /// The amplitude gain at a frequency; 1 for a stage that is out.
    pub fn gain(self, settings: &Settings, hz: f64, sample_rate_hz: f64) -> f64 {
        let through = |sections: &[Section]| cascade_response(sections, hz, sample_rate_hz).norm();
        match self {
            Self::Band => {
                let floor_hz = floor_hz(settings[Id::Floor], settings[Id::Cutoff]);
                through(&BUTTERWORTH_4_Q.map(|q| Section::high_pass(floor_hz.into(), q)))
                    * through(&BUTTERWORTH_4_Q.map(|q| Section::low_pass(settings[Id::Cutoff].into(), q)))
            }
            Self::Focus => {
                let landing = hz / f64::from(settings[Id::Speaker]);
                landing.powf(2.5) / ((1.0 + landing.powi(8)) * (1.0 + (landing / 3.0).powi(16))).sqrt()
            }
            Self::Tone => tone(settings).iter().flatten().map(|section| section.analog_response(hz).norm()).product(),
            Self::Speaker => through(&speaker(settings[Id::Speaker])),
            Self::Bass => through(&bass_shelf(settings[Id::Cutoff], level_to_gain(settings[Id::Bass]))),
            Self::MonoBelow if settings.is_on(Id::MonoBelow) => through(&mono_below(settings[Id::MonoBelow])),
            Self::Sub => through(&sub_low_pass(settings[Id::SubLp])) * through(&[sub_floor(settings[Id::SubFloor])]),
            Self::Res if settings.is_on(Id::Res) => through(&[res(settings[Id::ResFreq], settings[Id::ResQ])]),
            Self::MonoBelow | Self::Res => 1.0,
        }
    }
}

/// The floor in force, which is held half an octave under the cutoff.
pub fn floor_hz(floor_hz: f32, cutoff_hz: f32) -> f32 {
    floor_hz.min(cutoff_hz * FRAC_1_SQRT_2 as f32)
}

/// The small speaker: a fourth-order Butterworth high-pass.
pub fn speaker(speaker_hz: f32) -> [Section; 2] {
    BUTTERWORTH_4_Q.map(|q| Section::high_pass(speaker_hz.into(), q))
}

/// The `bass` shelf: flat at a gain of 1, and a Linkwitz-Riley high-pass at 0.
pub fn bass_shelf(cutoff_hz: f32, gain: f32) -> [Section; 2] {
    let low = f64::from(gain).sqrt();
    [Section { corner_hz: cutoff_hz.into(), q: BUTTERWORTH_Q, high: 1.0, band: SQRT_2 * low.sqrt(), low }; 2]
}

/// The tone filters that are in: a filter at its default is out.
pub(crate) fn tone(settings: &Settings) -> [Option<Section>; 4] {
    let value = |id: Id| f64::from(settings[id]);
    let moved = |id: Id| settings[id] != id.param().default;
    let bell_gain = db_to_gain(settings[Id::ToneBell]).into();
    [
        moved(Id::ToneHp).then(|| Section::high_pass(value(Id::ToneHp), value(Id::ToneHpQ))),
        moved(Id::ToneLp1).then(|| Section::low_pass(value(Id::ToneLp1), value(Id::ToneLp1Q))),
        moved(Id::ToneLp2).then(|| Section::low_pass(value(Id::ToneLp2), value(Id::ToneLp2Q))),
        moved(Id::ToneBell).then(|| Section::bell(value(Id::ToneBellFreq), value(Id::ToneBellQ), bell_gain)),
    ]
}

pub(crate) fn mono_below(corner_hz: f32) -> [Section; 2] {
    BUTTERWORTH_4_Q.map(|q| Section::high_pass(corner_hz.into(), q))
}

pub(crate) fn sub_low_pass(corner_hz: f32) -> [Section; 3] {
    BUTTERWORTH_6_Q.map(|q| Section::low_pass(corner_hz.into(), q))
}

pub(crate) fn sub_floor(corner_hz: f32) -> Section {
    Section::high_pass(corner_hz.into(), BUTTERWORTH_Q)
}

pub(crate) fn res(corner_hz: f32, q: f32) -> Section {
    Section::high_pass(corner_hz.into(), q.into())
}
