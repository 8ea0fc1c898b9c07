//! The four tone filters on the harmonics.

use crate::filter::Section;
use crate::params::{Generator, Id, ParamId, Settings};
use crate::units::db_to_gain;

/// One tone filter.
pub(crate) struct ToneFilter {
    /// The filter is out while this is at its default.
    switch: Id,
    corner: Id,
    q: Id,
    /// The filter at these [`Self::controls`].
    pub design: fn([f32; 3]) -> [Section; 1],
}

pub(crate) const TONE_FILTERS: [ToneFilter; 4] = [
    ToneFilter { switch: Id::ToneHp, corner: Id::ToneHp, q: Id::ToneHpQ, design: high_pass },
    ToneFilter { switch: Id::ToneLp1, corner: Id::ToneLp1, q: Id::ToneLp1Q, design: low_pass },
    ToneFilter { switch: Id::ToneLp2, corner: Id::ToneLp2, q: Id::ToneLp2Q, design: low_pass },
    ToneFilter { switch: Id::ToneBell, corner: Id::ToneBellFreq, q: Id::ToneBellQ, design: bell },
];

impl ToneFilter {
    pub fn is_in(&self, settings: &Settings) -> bool {
        settings[self.switch] != self.switch.param().default
    }

    /// The corner in octaves above 1 Hz, so that it glides evenly; the Q; and the bell's level in decibels.
    pub fn controls(&self, settings: &Settings) -> [f32; 3] {
        [settings[self.corner].log2(), settings[self.q], settings[Id::ToneBell]]
    }
}

fn high_pass([octaves, q, _]: [f32; 3]) -> [Section; 1] {
    [Section::high_pass(octaves.exp2().into(), q.into())]
}

fn low_pass([octaves, q, _]: [f32; 3]) -> [Section; 1] {
    [Section::low_pass(octaves.exp2().into(), q.into())]
}

fn bell([octaves, q, level_db]: [f32; 3]) -> [Section; 1] {
    [Section::bell(octaves.exp2().into(), q.into(), db_to_gain(level_db).into())]
}

/// `locked` weights each harmonic by the analogue prototypes; the other generators run through the filters.
pub(super) fn gain(settings: &Settings, hz: f64, sample_rate_hz: f64) -> f64 {
    let filters_in = TONE_FILTERS.iter().filter(|filter| filter.is_in(settings));
    filters_in
        .flat_map(|filter| (filter.design)(filter.controls(settings)))
        .map(|section| match settings.choice(Id::Generator) {
            Generator::Locked => section.analog_response(hz).norm(),
            _ => section.response(hz, sample_rate_hz).norm(),
        })
        .product()
}
