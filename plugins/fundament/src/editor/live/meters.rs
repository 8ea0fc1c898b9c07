//! Levels, and the stereo correlation of the bass.

use fundament_display::peak;
use fundament_dsp::filter::{BUTTERWORTH_4_Q, Cascade, Section};
use fundament_dsp::units::one_pole_step;
use fundament_ui::signal::Recorder;
use fundament_ui::widgets::PeakMeter;

/// Several cycles of the lowest note, so that the reading does not ripple with it.
const CORRELATION_S: f32 = 0.2;
/// Bass with less power than this (−60 dBFS) has no correlation.
const QUIET_POWER: f32 = 1e-6;

#[derive(Default)]
pub struct Meters {
    /// Of the input and the output.
    pub levels: [PeakMeter; 2],
    pub correlation: Correlation,
}

impl Meters {
    pub(super) fn hear(&mut self, stereo: [[&[f32]; 2]; 2], elapsed_s: f32) {
        for (meter, [left, right]) in self.levels.iter_mut().zip(stereo) {
            meter.update(peak(left).max(peak(right)), elapsed_s);
        }
    }

    pub(super) fn is_moving(&self) -> bool {
        self.levels.iter().any(|meter| meter.held_db().is_some()) || self.correlation.reading().is_some()
    }
}

#[derive(Default)]
pub struct Correlation {
    /// On the mid and the side signal.
    low_passes: [Cascade<2>; 2],
    /// The means of left², right² and left × right.
    products: [f32; 3],
}

impl Correlation {
    pub(super) fn hear(&mut self, [mid, side]: [&Recorder; 2], count: usize, cutoff_hz: f32) {
        let sections = BUTTERWORTH_4_Q.map(|q| Section::low_pass(cutoff_hz.into(), q));
        self.low_passes.iter_mut().for_each(|filter| filter.tune(sections, mid.rate_hz().into()));
        let step = one_pole_step(CORRELATION_S, mid.rate_hz());
        for (&mid, &side) in mid.newest(count).iter().zip(side.newest(count)) {
            let (mid, side) =
                (self.low_passes[0].process(mid.into()) as f32, self.low_passes[1].process(side.into()) as f32);
            let (left, right) = (mid + side, mid - side);
            for (mean, product) in self.products.iter_mut().zip([left * left, right * right, left * right]) {
                *mean += step * (product - *mean);
            }
        }
        // They would otherwise decay into slow subnormal numbers.
        self.products = self.products.map(|mean| if mean.abs() < 1e-12 { 0.0 } else { mean });
    }

    /// Bass on one side only reads 0.
    pub fn reading(&self) -> Option<f32> {
        let [left, right, product] = self.products;
        (left + right > QUIET_POWER).then(|| (product / (left * right).sqrt().max(f32::MIN_POSITIVE)).clamp(-1.0, 1.0))
    }
}
