//! The bass band through a linear-phase filter, which turns no phase and so follows a kick's sweep.

use num_complex::Complex32;

use super::follower::{Follower, POWER_TIME_S};
use super::slow_history::SlowHistory;
use super::voice::Note;
use crate::lanes::*;
use crate::response::band::{STUDIO_REACH_S, studio_taps};
use crate::units::frames;

pub(super) struct StudioBand<S: Simd> {
    simd: S,
    tap_rate_hz: f64,
    reach_s: f64,
    /// The age, in the slow history, of the filter's centre.
    centre_age: usize,
    cutoff_hz: f32,
    taps: Box<[Complex32]>,
    follower: Follower<S>,
    /// The band is taken early and waits here, so that its mean power is on time.
    waiting: Box<[ComplexLanes<S>]>,
    oldest: usize,
    note: [Option<Note<S>>; 1],
}

impl<S: Simd> StudioBand<S> {
    /// A band that comes out `lead` samples behind the source.
    pub fn new(simd: S, slow: &SlowHistory, lead: usize, rate_hz: f32) -> Self {
        let waiting_ticks = frames(2.0 * POWER_TIME_S, rate_hz / LANES as f32);
        let centre_age = lead - slow.delay() - waiting_ticks * LANES;
        let tap_rate_hz = f64::from(rate_hz) / slow.stride() as f64;
        // Only rates under 11 kHz have to shorten the filter.
        let reach_s = STUDIO_REACH_S.min((centre_age / slow.stride()) as f64 / tap_rate_hz);
        Self {
            simd,
            tap_rate_hz,
            reach_s,
            centre_age,
            cutoff_hz: 0.0,
            taps: studio_taps(0.0, reach_s, tap_rate_hz).map(|_| Complex32::ZERO).collect(),
            follower: Follower::new(simd, rate_hz),
            waiting: vec![ComplexLanes::zero(simd); waiting_ticks].into(),
            oldest: 0,
            note: [None],
        }
    }

    pub fn reset(&mut self, cutoff_hz: f32) {
        self.tune(cutoff_hz);
        self.follower.reset();
        self.waiting.fill(ComplexLanes::zero(self.simd));
    }

    #[inline(always)]
    pub fn tick(&mut self, slow: &SlowHistory, cutoff_hz: f32) -> &[Option<Note<S>>] {
        let mut early = self.filtered(slow);
        if cutoff_hz != self.cutoff_hz {
            // New taps fade in through the tick, or a moving cutoff would buzz at the tick rate.
            self.tune(cutoff_hz);
            early = early + (self.filtered(slow) - early) * ramp(self.simd, 0.0, 1.0);
        }
        let signal = std::mem::replace(&mut self.waiting[self.oldest], early);
        self.oldest = if self.oldest + 1 == self.waiting.len() { 0 } else { self.oldest + 1 };
        self.note[0] = (self.follower.follow(early))
            .map(|(pitch_hz, power)| Note { mean_power: Some(power), ..Note::new(signal, pitch_hz) });
        &self.note
    }

    #[inline(always)]
    fn filtered(&self, slow: &SlowHistory) -> ComplexLanes<S> {
        let (stride, reach) = (slow.stride(), (self.taps.len() - 1) * slow.stride());
        let mut around = slow.span(2 * reach + LANES, self.centre_age - reach);
        let (mut re, mut im) = (load(self.simd, &around[reach..]) * self.taps[0].re, splat(self.simd, 0.0));
        for tap in self.taps[1..].iter().rev() {
            let (past, future) = (load(self.simd, around), load(self.simd, &around[around.len() - LANES..]));
            (re, im) = ((past + future).mul_add(tap.re, re), (past - future).mul_add(tap.im, im));
            around = &around[stride..around.len() - stride];
        }
        ComplexLanes { re, im }
    }

    fn tune(&mut self, cutoff_hz: f32) {
        self.cutoff_hz = cutoff_hz;
        for (tap, value) in self.taps.iter_mut().zip(studio_taps(cutoff_hz.into(), self.reach_s, self.tap_rate_hz)) {
            *tap = Complex32::new(value.re as f32, value.im as f32);
        }
    }
}
