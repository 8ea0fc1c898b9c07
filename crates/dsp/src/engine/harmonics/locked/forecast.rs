//! The bass's past at a low rate, and as much of its future as a mode cannot wait for.

use super::burg::Predictor;
use crate::filter::{BlockCascade, cascade_response};
use crate::history::History;
use crate::lanes::*;
use crate::response::band::{STEEP_STOP_RATIO, steep_low_pass};
use crate::units::frames;

/// The finest of the low rates is this or a little more, which serves the highest cutoff.
const FINEST_RATE_HZ: f32 = 2650.0;
/// The others are a half and a quarter of it.
pub(super) const MAX_THINNING: usize = 4;
const MAX_CORNER_HZ: f32 = 1300.0;
/// The filter's delay is the one that it has at this fraction of the cutoff.
const DELAY_FRACTION: f32 = 0.6;

/// How a forecast is made.
#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    /// How much of the past it is fitted to. More parts close notes, and less follows a sweep.
    pub past_s: f32,
    /// Two poles for each sine, and some to spare. A multiple of four.
    pub order: usize,
}

pub(super) struct Forecast {
    rate_hz: f32,
    finest_stride: usize,
    cutoff_hz: f32,
    low_pass: BlockCascade<4>,
    thinning: usize,
    delay: usize,
    history: History,
    samples: Box<[f32]>,
    predictor: Predictor,
}

impl Forecast {
    /// A forecast that can span this long.
    pub fn new(span_s: f32, rate_hz: f32) -> Self {
        let finest_stride = (rate_hz / FINEST_RATE_HZ) as usize;
        let length = frames(span_s, rate_hz / finest_stride as f32) + 4 * LANES;
        Self {
            rate_hz,
            finest_stride,
            cutoff_hz: 0.0,
            low_pass: BlockCascade::default(),
            thinning: 1,
            delay: 0,
            history: History::new((length * finest_stride).next_multiple_of(LANES)),
            samples: vec![0.0; length].into(),
            predictor: Predictor::new(length),
        }
    }

    pub fn reset(&mut self) {
        self.cutoff_hz = 0.0;
        self.low_pass.reset();
        self.history.reset();
    }

    /// Takes a tick, and keeps it without what lies over `corner_hz`. The rate is the lowest that then keeps the band
    /// clean.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, source: Lanes<S>, cutoff_hz: f32, corner_hz: f32) {
        if cutoff_hz != self.cutoff_hz {
            self.tune(cutoff_hz, corner_hz.min(MAX_CORNER_HZ));
        }
        let lows = self.low_pass.process(source.simd, &source.to_array());
        self.history.extend(lows.as_slice());
    }

    fn tune(&mut self, cutoff_hz: f32, corner_hz: f32) {
        self.cutoff_hz = cutoff_hz;
        let sections = steep_low_pass(corner_hz);
        self.low_pass.tune(sections, self.rate_hz.into());
        let times_needed = self.finest_rate_hz() / (STEEP_STOP_RATIO * corner_hz + cutoff_hz);
        self.thinning = 1 << (times_needed as usize).clamp(1, MAX_THINNING).ilog2();
        let hz = f64::from((DELAY_FRACTION * cutoff_hz).min(corner_hz / 4.0));
        let lag_cycles = -cascade_response(&sections, hz, self.rate_hz.into()).arg() / std::f64::consts::TAU;
        self.delay = (lag_cycles / hz * f64::from(self.rate_hz)).round() as usize;
    }

    pub fn finest_rate_hz(&self) -> f32 {
        self.rate_hz / self.finest_stride as f32
    }

    pub fn finest_stride(&self) -> usize {
        self.finest_stride
    }

    /// How many times lower than the finest its rate now is.
    pub fn thinning(&self) -> usize {
        self.thinning
    }

    /// The samples from `reach` before to `reach` after the one of this age, which is negative if it is still to come.
    ///
    /// They lie on a grid that starts from the sample of `newest_age`. The second figure is how many inner samples the
    /// middle one lies before the one that was asked for.
    #[inline(always)]
    pub fn around<S: Simd>(
        &mut self,
        simd: S,
        age: isize,
        reach: usize,
        model: Model,
        newest_age: usize,
    ) -> (&[f32], usize) {
        let stride = (self.finest_stride * self.thinning) as isize;
        let age = age - self.delay as isize;
        let shift = (newest_age as isize - age).rem_euclid(stride);
        let known_ahead = (age + shift).div_euclid(stride) - newest_age as isize / stride;
        let known_ahead = known_ahead.min(reach as isize);
        let unknown = (reach as isize - known_ahead) as usize;
        let fitted = if unknown == 0 { 0 } else { frames(model.past_s, self.rate_hz / stride as f32) };
        let known = (2 * reach + 1).saturating_sub(unknown).max(fitted).max(model.order);

        let newest_age = (age + shift - known_ahead * stride) as usize;
        let past = self.history.span((known - 1) * stride as usize + 1, newest_age).iter().step_by(stride as usize);
        self.samples.iter_mut().zip(past).for_each(|(sample, past)| *sample = *past);
        if unknown > 0 {
            let (past, future) = self.samples.split_at_mut(known);
            self.predictor.extend(simd, &past[known - fitted.max(model.order)..], &mut future[..unknown], model.order);
        }
        (&self.samples[known + unknown - (2 * reach + 1)..known + unknown], shift as usize)
    }
}
