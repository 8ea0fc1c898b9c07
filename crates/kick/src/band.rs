//! A kick's body as an analytic signal, with no look-ahead.

use fundament_signal::filter::{Analytic, BUTTERWORTH_6_Q, Cascade, Section};
use num_complex::Complex64;

/// A first-order high-pass, since many kicks lean to one side.
const DC_BLOCKER: Section = Section { corner_hz: 12.0, q: 0.5, high: 1.0, band: 1.0, low: 0.0 };
/// The analytic filter is best at this fraction of the top.
const CENTRE_FRACTION: f64 = 0.5;
/// The filters together are late by about this many periods of the top.
const LAG_PERIODS: f32 = 1.2;

#[derive(Clone)]
pub(crate) struct Band {
    filter: Cascade<4>,
    analytic: Analytic<3>,
    pub lag_frames: f32,
}

impl Band {
    pub fn new(top_hz: f32, sample_rate_hz: f32) -> Self {
        let [first, second, third] = BUTTERWORTH_6_Q.map(|q| Section::low_pass(top_hz.into(), q));
        let mut analytic = Analytic::default();
        analytic.tune(CENTRE_FRACTION * f64::from(top_hz), sample_rate_hz.into());
        let filter = Cascade::new([DC_BLOCKER, first, second, third], sample_rate_hz.into());
        Self { filter, analytic, lag_frames: LAG_PERIODS * sample_rate_hz / top_hz }
    }

    pub fn reset(&mut self) {
        self.filter.reset();
        self.analytic.reset();
    }

    /// The result's magnitude is the band's amplitude.
    #[inline]
    pub fn next(&mut self, sample: f32) -> Complex64 {
        self.analytic.process(self.filter.process(sample.into()))
    }
}
