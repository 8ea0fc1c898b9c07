//! The bass band with no look-ahead.

use num_complex::Complex32;

use super::follower::Follower;
use super::voice::Note;
use crate::filter::{Analytic, Cascade};
use crate::lanes::*;
use crate::response::band::{LIVE_ORDER, centre_hz, live_low_pass};

pub(super) struct LiveBand<S: Simd> {
    rate_hz: f64,
    cutoff_hz: f32,
    low_pass: Cascade<4>,
    analytic: Analytic<LIVE_ORDER>,
    follower: Follower<S>,
    note: [Option<Note<S>>; 1],
}

impl<S: Simd> LiveBand<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        Self {
            rate_hz: rate_hz.into(),
            cutoff_hz: 0.0,
            low_pass: Cascade::default(),
            analytic: Analytic::new(),
            follower: Follower::new(simd, rate_hz),
            note: [None],
        }
    }

    pub fn reset(&mut self) {
        self.low_pass.reset();
        self.analytic.reset();
        self.follower.reset();
    }

    #[inline(always)]
    pub fn tick(&mut self, source: Lanes<S>, cutoff_hz: f32) -> &[Option<Note<S>>] {
        if cutoff_hz != self.cutoff_hz {
            self.tune(cutoff_hz);
        }
        let signal = ComplexLanes::from_fn(
            source.simd,
            #[inline(always)]
            |lane| {
                let sample = self.analytic.process(self.low_pass.process(source[lane].into()));
                Complex32::new(sample.re as f32, sample.im as f32)
            },
        );
        // The mean power trails every attack, so it cannot even the note out here.
        self.note[0] = self.follower.follow(signal).map(|(pitch_hz, _)| Note::new(signal, pitch_hz));
        &self.note
    }

    fn tune(&mut self, cutoff_hz: f32) {
        self.cutoff_hz = cutoff_hz;
        self.low_pass.tune(live_low_pass(cutoff_hz), self.rate_hz);
        self.analytic.tune(centre_hz(cutoff_hz), self.rate_hz);
    }
}
