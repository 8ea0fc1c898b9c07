//! The power of the note's lows, a moment before they are played.

use fundament_tracker::Tick;

use crate::boxcar::Boxcar;
use crate::filter::{BUTTERWORTH_4_Q, Cascade, Section, TwoPoles};
use crate::history::History;
use crate::lanes::LANES;
use crate::units::{frames, one_pole_step, smooth_step};

/// The power is a mean over a period of the lowest string, and then passes two poles of this time constant.
const MEAN_S: f32 = 0.024;
const POLE_TIME_S: f32 = 0.003;
/// It is read no further ahead than this, which is as long as a note takes to show its level.
const LEAD_S: f32 = 0.037;
/// Between these shares of the lows the bass comes to play alone. In a mix, only the tracker knows the note's own power.
const ALONE_SHARE: [f32; 2] = [0.55, 0.75];
const SHARE_TIME_S: f32 = 0.5;

pub(super) struct Power {
    rate_hz: f32,
    top_hz: f32,
    low_pass: Cascade<2>,
    mean: Boxcar,
    poles: TwoPoles<f32>,
    powers: History,
    age_ticks: usize,
    share_step: f32,
    bass_share: f32,
}

impl Power {
    /// For the inner rate, and a look-ahead of up to this long.
    pub fn new(longest_lead_s: f32, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        Self {
            rate_hz,
            top_hz: 1.0,
            low_pass: Cascade::default(),
            mean: Boxcar::new(frames(MEAN_S, tick_rate_hz)),
            poles: TwoPoles::new(0.0, POLE_TIME_S, tick_rate_hz),
            powers: History::for_spans(frames(longest_lead_s, tick_rate_hz), 0),
            age_ticks: 0,
            share_step: one_pole_step(SHARE_TIME_S, tick_rate_hz),
            bass_share: 1.0,
        }
    }

    pub fn set_top(&mut self, top_hz: f32) {
        self.top_hz = top_hz;
        self.low_pass.tune(BUTTERWORTH_4_Q.map(|q| Section::low_pass(top_hz.into(), q)), self.rate_hz.into());
    }

    pub fn reset(&mut self, lead_s: f32) {
        self.low_pass.reset();
        self.mean.reset();
        self.poles.reset(0.0);
        self.powers.reset();
        (self.age_ticks, self.bass_share) = (frames((lead_s - LEAD_S).max(0.0), self.rate_hz / LANES as f32), 1.0);
    }

    /// The squared amplitude of a sine that is as loud.
    pub fn next(&mut self, Tick { source, note, .. }: &Tick) -> f32 {
        let energy: f64 = source.iter().map(|sample| self.low_pass.process((*sample).into()).powi(2)).sum();
        let mean = self.mean.next(2.0 * energy / LANES as f64).max(1e-20);
        self.powers.push(self.poles.advance(mean as f32));
        if note.is_note() {
            self.bass_share += self.share_step * (note.bass_share - self.bass_share);
        }
        let (whole, alone) =
            (self.powers.at(self.age_ticks), smooth_step(ALONE_SHARE[0], ALONE_SHARE[1], self.bass_share));
        if alone == 1.0 {
            return whole;
        }
        let weight = |order: u8| (1.0 + (f32::from(order) * note.hz / self.top_hz).powi(8)).recip();
        alone * whole + (1.0 - alone) * (1..).zip(note.powers).map(|(order, power)| weight(order) * power).sum::<f32>()
    }
}
