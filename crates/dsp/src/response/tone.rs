//! The four tone filters on the harmonics.

use crate::filter::Section;
use crate::glide::named_controls;
use crate::params::{Generator, Id, ParamId, Settings};
use crate::units::db_to_gain;

named_controls! {
    /// The corner is in octaves above 1 Hz, so that it glides evenly. Only the bell has a level.
    pub(crate) struct ToneControls { corner_octaves, q, level_db }
}

/// One tone filter.
pub(crate) struct ToneFilter {
    /// The filter is out while this is at its default.
    switch: Id,
    corner: Id,
    q: Id,
    /// The filter at these [`Self::controls`].
    pub design: fn([f32; ToneControls::COUNT]) -> [Section; 1],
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

    pub fn controls(&self, settings: &Settings) -> ToneControls {
        ToneControls {
            corner_octaves: settings[self.corner].log2(),
            q: settings[self.q],
            level_db: settings[Id::ToneBell],
        }
    }
}

fn high_pass(controls: [f32; ToneControls::COUNT]) -> [Section; 1] {
    let ToneControls { corner_octaves, q, .. } = controls.into();
    [Section::high_pass(corner_octaves.exp2().into(), q.into())]
}

fn low_pass(controls: [f32; ToneControls::COUNT]) -> [Section; 1] {
    let ToneControls { corner_octaves, q, .. } = controls.into();
    [Section::low_pass(corner_octaves.exp2().into(), q.into())]
}

fn bell(controls: [f32; ToneControls::COUNT]) -> [Section; 1] {
    let ToneControls { corner_octaves, q, level_db } = controls.into();
    [Section::bell(corner_octaves.exp2().into(), q.into(), db_to_gain(level_db).into())]
}

/// `locked` weights each harmonic by the analogue prototypes; the other generators run through the filters.
pub(super) fn gain(settings: &Settings, hz: f64, sample_rate_hz: f64) -> f64 {
    let filters_in = TONE_FILTERS.iter().filter(|filter| filter.is_in(settings));
    filters_in
        .flat_map(|filter| (filter.design)(filter.controls(settings).into()))
        .map(|section| match settings.choice(Id::Generator) {
            Generator::Locked => section.analog_response(hz).norm(),
            _ => section.response(hz, sample_rate_hz).norm(),
        })
        .product()
}
