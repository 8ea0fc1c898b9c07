//! The trims and the tone filters, as a gain for each harmonic.

use super::orders::{GROUPS, orders};
use crate::engine::harmonics::levels::TRIMS;
use crate::filter::Section;
use crate::glide::{Glide, Glides};
use crate::lanes::*;
use crate::params::Settings;
use crate::response::tone::{TONE_FILTERS, ToneControls, ToneFilter};
use crate::units::level_to_gain;

struct GlidingFilter {
    filter: &'static ToneFilter,
    controls: Glides<{ ToneControls::COUNT }>,
    /// 0 while the filter is out, and 1 while it is in.
    depth: Glide,
    section: Option<Section>,
}

impl GlidingFilter {
    fn design(&mut self) {
        let ([section], depth) = ((self.filter.design)(self.controls.values()), self.depth.value());
        self.section = (depth > 0.0).then(|| section.faded(depth.into()));
    }
}

pub(super) struct Tone {
    trims: Glides<{ TRIMS.len() }>,
    filters: [GlidingFilter; TONE_FILTERS.len()],
}

impl Tone {
    pub fn new(tick_rate_hz: f32) -> Self {
        let (controls, depth) = (Glides::slow(tick_rate_hz), Glide::slow(0.0, tick_rate_hz));
        Self {
            trims: Glides::new(tick_rate_hz),
            filters: TONE_FILTERS.each_ref().map(|filter| GlidingFilter { filter, controls, depth, section: None }),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.trims.aim(TRIMS.map(|id| level_to_gain(settings[id])));
        for GlidingFilter { filter, controls, depth, .. } in &mut self.filters {
            controls.aim(filter.controls(settings));
            depth.aim(filter.is_in(settings).into());
        }
    }

    /// Lands on the latest settings.
    pub fn settle(&mut self) {
        self.trims.settle();
        for filter in &mut self.filters {
            filter.controls.settle();
            filter.depth.settle();
            filter.design();
        }
    }

    /// Glides for one tick, and says whether anything moved.
    #[inline(always)]
    pub fn advance(&mut self) -> bool {
        let mut has_moved = self.trims.advance().is_some();
        for filter in &mut self.filters {
            if filter.controls.advance().is_some() || filter.depth.is_moving() {
                filter.depth.advance();
                filter.design();
                has_moved = true;
            }
        }
        has_moved
    }

    /// Scales the harmonics of a note by these gains, and all by `gain`.
    #[inline(always)]
    pub fn shape<S: Simd>(&self, simd: S, levels: &mut [Lanes<S>; GROUPS], pitch_hz: f32, gain: f32) {
        let trims @ [.., upper_trim] = self.trims.values();
        for (group, level) in levels.iter_mut().enumerate() {
            *level = *level * if group == 0 { load(simd, &trims) } else { splat(simd, upper_trim) } * gain;
        }
        for section in self.filters.iter().filter_map(|filter| filter.section.as_ref()) {
            for (group, level) in levels.iter_mut().enumerate() {
                *level *= section.analog_gains(orders(simd, group) * pitch_hz);
            }
        }
    }
}
