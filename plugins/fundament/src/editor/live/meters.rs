//! Levels, gain reduction and the stereo correlation of the bass.

use std::collections::VecDeque;

use fundament_dsp::filter::{BUTTERWORTH_4_Q, Cascade, Section};
use fundament_dsp::units::{gain_to_db, one_pole_step};
use fundament_ui::signal::Recorder;
use fundament_ui::widgets::PeakMeter;

use super::{newest, peak};

const PAST_STEP_S: f32 = 0.01;
const PAST_STEPS: usize = 200;
/// A reduction is read as its deepest over this many steps, so that a short one can be seen.
const HOLD_STEPS: usize = 70;
/// Less reduction than this reads as none.
const NO_REDUCTION_DB: f32 = 0.05;
const CORRELATION_S: f32 = 0.2;
/// Bass with less power than this (−60 dBFS) has no correlation.
const QUIET_POWER: f32 = 1e-6;

pub struct Meters {
    /// Of the input and the output.
    pub levels: [PeakMeter; 2],
    /// How far the ducker and the limiter have turned down, in dB, over the last two seconds. The oldest is first.
    pub reductions_db: VecDeque<[f32; 2]>,
    into_step_s: f32,
    pub correlation: Correlation,
}

impl Default for Meters {
    fn default() -> Self {
        let reductions_db = vec![[0.0; 2]; PAST_STEPS].into();
        Self { levels: Default::default(), reductions_db, into_step_s: 0.0, correlation: Correlation::default() }
    }
}

impl Meters {
    pub(super) fn hear(&mut self, stereo: [[&[f32]; 2]; 2], gains: [f32; 2], elapsed_s: f32) {
        for (meter, [left, right]) in self.levels.iter_mut().zip(stereo) {
            meter.update(peak(left).max(peak(right)), elapsed_s);
        }
        let reductions_db =
            gains.map(|gain| -gain_to_db(gain.max(1e-3))).map(|db| if db < NO_REDUCTION_DB { 0.0 } else { db });
        if let Some(latest) = self.reductions_db.back_mut().filter(|_| self.into_step_s + elapsed_s < PAST_STEP_S) {
            *latest = [0, 1].map(|index| latest[index].max(reductions_db[index]));
        }
        self.into_step_s += elapsed_s;
        while self.into_step_s >= PAST_STEP_S {
            self.into_step_s -= PAST_STEP_S;
            self.reductions_db.pop_front();
            self.reductions_db.push_back(reductions_db);
        }
    }

    /// The present and the deepest recent reduction of the ducker (0) or the limiter (1).
    pub fn reduction_db(&self, index: usize) -> [f32; 2] {
        let deepest =
            |steps: usize| self.reductions_db.iter().rev().take(steps).fold(0.0, |most, step| step[index].max(most));
        [deepest(3), deepest(HOLD_STEPS)]
    }

    pub(super) fn is_moving(&self) -> bool {
        self.levels.iter().any(|meter| meter.held_db().is_some())
            || self.reductions_db.iter().any(|step| *step != [0.0; 2])
            || self.correlation.reading().is_some()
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
        for (&mid, &side) in newest(mid, count).iter().zip(newest(side, count)) {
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
