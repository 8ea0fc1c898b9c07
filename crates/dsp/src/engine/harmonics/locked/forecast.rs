//! The bass's past at a low rate, and as much of its future as a mode cannot wait for.
//!
//! Bass is nearly a sum of slow sines, so an all-pole model of its past, fitted by Burg's method, can continue it.

use num_complex::Complex32;

use crate::filter::{Cascade, Section, cascade_response};
use crate::history::History;
use crate::lanes::*;
use crate::response::band::{STEEP_STOP_RATIO, steep_low_pass};
use crate::units::{flushed, frames};

/// The finest of the low rates is this or a little more, which serves the highest cutoff.
const FINEST_RATE_HZ: f32 = 2650.0;
/// The others are a half and a quarter of it.
pub(super) const MAX_THINNING: usize = 4;
const MAX_CORNER_HZ: f32 = 1300.0;
/// The filter's delay is the one that it has at this share of the cutoff.
const DELAY_SHARE: f32 = 0.6;
const MAX_ORDER: usize = 32;
/// The model stops at an error this far, 100 dB, under the signal, and does not go on to fit rounding noise.
const ERROR_FLOOR: f32 = 1e-10;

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
    sections: [Section; 4],
    low_pass: Cascade<4>,
    thinning: usize,
    delay: usize,
    history: History,
    samples: Box<[f32]>,
    /// The model's errors in predicting forwards and backwards.
    errors: [Box<[f32]>; 2],
    /// The samples again, since a model with sharp poles needs more precision to run.
    precise: Box<[f64]>,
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
            sections: steep_low_pass(MAX_CORNER_HZ),
            low_pass: Cascade::default(),
            thinning: 1,
            delay: 0,
            history: History::new(length * finest_stride),
            samples: vec![0.0; length].into(),
            errors: [(); 2].map(|()| vec![0.0; length].into()),
            precise: vec![0.0; length].into(),
        }
    }

    pub fn reset(&mut self) {
        self.cutoff_hz = 0.0;
        self.low_pass.reset();
        self.history.reset();
    }

    /// Takes a tick. What lies over `corner_hz` is filtered out, and the rate is the lowest that then keeps the band clean.
    #[inline(always)]
    pub fn push(&mut self, source: [f32; LANES], cutoff_hz: f32, corner_hz: f32) {
        if cutoff_hz != self.cutoff_hz {
            self.tune(cutoff_hz, corner_hz.min(MAX_CORNER_HZ));
        }
        self.history.extend(&source.map(|sample| flushed(self.low_pass.process(sample.into()) as f32)));
    }

    fn tune(&mut self, cutoff_hz: f32, corner_hz: f32) {
        (self.cutoff_hz, self.sections) = (cutoff_hz, steep_low_pass(corner_hz));
        self.low_pass.tune(self.sections, self.rate_hz.into());
        let times_needed = self.finest_rate_hz() / (STEEP_STOP_RATIO * corner_hz + cutoff_hz);
        self.thinning = 1 << (times_needed as usize).clamp(1, MAX_THINNING).ilog2();
        let hz = f64::from((DELAY_SHARE * cutoff_hz).min(corner_hz / 4.0));
        let lag_turns = -cascade_response(&self.sections, hz, self.rate_hz.into()).arg() / std::f64::consts::TAU;
        self.delay = (lag_turns / hz * f64::from(self.rate_hz)).round() as usize;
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

    /// What undoes the filter at a frequency, beyond the delay that [`Self::around`] allows for.
    pub fn correction(&self, hz: f32) -> Complex32 {
        let response = cascade_response(&self.sections, hz.into(), self.rate_hz.into());
        let delay = Complex32::cis(-std::f32::consts::TAU * hz * self.delay as f32 / self.rate_hz);
        delay / Complex32::new(response.re as f32, response.im as f32)
    }

    /// The samples from `reach` before to `reach` after the one of this age, which is negative if it is still to come.
    ///
    /// They lie on a grid that starts from the sample of `newest_age`, if there is one. The second figure is then how many inner samples
    /// the middle one lies before the one that was asked for.
    #[inline(always)]
    pub fn around<S: Simd>(
        &mut self,
        simd: S,
        age: isize,
        reach: usize,
        model: Model,
        newest_age: Option<usize>,
    ) -> (&[f32], usize) {
        let stride = (self.finest_stride * self.thinning) as isize;
        let age = age - self.delay as isize;
        let shift = newest_age.map_or(0, |newest_age| (newest_age as isize - age).rem_euclid(stride));
        let known_ahead = (age + shift).div_euclid(stride).min(reach as isize);
        let known_ahead = known_ahead - newest_age.map_or(0, |newest_age| newest_age as isize / stride);
        let unknown = (reach as isize - known_ahead) as usize;
        let fitted = if unknown == 0 { 0 } else { frames(model.past_s, self.rate_hz / stride as f32) };
        let known = (2 * reach + 1).saturating_sub(unknown).max(fitted).max(model.order);

        let newest_age = (age + shift - known_ahead * stride) as usize;
        let past = self.history.span((known - 1) * stride as usize + 1, newest_age).iter().step_by(stride as usize);
        self.samples.iter_mut().zip(past).for_each(|(sample, past)| *sample = *past);
        if unknown > 0 {
            self.predict(simd, known - fitted..known, unknown, model.order);
        }
        (&self.samples[known + unknown - (2 * reach + 1)..known + unknown], shift as usize)
    }

    /// Appends `count` samples to those in `fitted`.
    #[inline(always)]
    fn predict<S: Simd>(&mut self, simd: S, fitted: std::ops::Range<usize>, count: usize, order: usize) {
        let (known, future) = self.samples.split_at_mut(fitted.end);
        let past = &known[fitted];
        let peak = past.iter().fold(0.0, |peak, sample| if sample.abs() > peak { sample.abs() } else { peak });
        if peak == 0.0 {
            return future[..count].fill(0.0);
        }
        for errors in &mut self.errors {
            errors.iter_mut().zip(past).for_each(|(error, sample)| *error = sample * peak.recip());
            errors[past.len()..][..2 * LANES].fill(0.0);
        }
        let weights = fit(simd, &mut self.errors, past.len(), order);

        let precise = &mut self.precise[..order + count];
        precise.iter_mut().zip(&known[known.len() - order..]).for_each(|(precise, sample)| *precise = (*sample).into());
        for (index, sample) in future[..count].iter_mut().enumerate() {
            let mut sums = [0.0; 4];
            for (samples, weights) in
                precise[index..][..order].as_chunks::<4>().0.iter().zip(weights.as_chunks::<4>().0)
            {
                (0..4).for_each(|lane| sums[lane] += samples[lane] * weights[lane]);
            }
            precise[order + index] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
            // A model of a rising attack would go on growing.
            *sample = flushed(precise[order + index] as f32).max(-peak).min(peak);
        }
    }
}

/// Burg's method: the weights of the last `order` samples, oldest first, that predict the next.
///
/// The errors start as the samples. A parabolic window on them keeps a short sine's pitch from depending on its phase.
#[inline(always)]
fn fit<S: Simd>(simd: S, [forward, backward]: &mut [Box<[f32]>; 2], length: usize, order: usize) -> [f64; MAX_ORDER] {
    let (mut poles, mut floor) = ([0.0; MAX_ORDER + 1], 0.0);
    poles[0] = 1.0;
    for stage in 1..=order {
        let count = length - stage;
        let forward = forward[stage..][..count.next_multiple_of(LANES)].as_chunks_mut::<LANES>().0;
        let backward = backward.as_chunks_mut::<LANES>().0;
        let (mut product, mut power, mut places) = (splat(simd, 0.0), splat(simd, 1e-20), counting(simd, 0.5));
        for (forward, backward) in forward.iter().zip(backward.iter()) {
            let (forward, backward) = (load(simd, forward), load(simd, backward));
            let weights = (places * (-places + count as f32)).max(0.0);
            product = (weights * forward).mul_add(backward, product);
            power = forward.mul_add(forward, backward * backward).mul_add(weights, power);
            places += LANES as f32;
        }
        let power = power.reduce_sum();
        floor = f32::max(floor, ERROR_FLOOR * power);
        let reflection = (-2.0 * product.reduce_sum() / (power + floor)).clamp(-1.0, 1.0);
        for (forward, backward) in forward.iter_mut().zip(backward.iter_mut()) {
            let (ahead, behind) = (load(simd, forward), load(simd, backward));
            (*forward, *backward) =
                (behind.mul_add(reflection, ahead).to_array(), ahead.mul_add(reflection, behind).to_array());
        }
        for low in 0..=stage / 2 {
            let (near, far) = (poles[low], poles[stage - low]);
            (poles[low], poles[stage - low]) = (near + f64::from(reflection) * far, far + f64::from(reflection) * near);
        }
    }
    std::array::from_fn(|index| if index < order { -poles[order - index] } else { 0.0 })
}
