//! Linear prediction. Bass is nearly a sum of slow sines, so an all-pole model of its past can continue it.

use fearless_simd::f64x4;

use crate::lanes::*;
use crate::units::{INAUDIBLE, flushed};

const MAX_ORDER: usize = 32;
/// The model stops at an error this far, 100 dB, under the signal, and does not go on to fit rounding noise.
const ERROR_FLOOR: f32 = 1e-10;
/// So many samples are predicted in one step.
const STEP: usize = 4;

pub(super) struct Predictor {
    /// The model's errors in predicting forwards and backwards.
    errors: [Box<[[f32; LANES]]>; 2],
    /// The samples again, since a model with sharp poles needs more precision to run.
    precise: Box<[f64]>,
}

impl Predictor {
    /// For a past and a future of up to `length` samples together.
    pub fn new(length: usize) -> Self {
        Self {
            errors: [(); 2].map(|()| vec![[0.0; LANES]; length.div_ceil(LANES) + 1].into()),
            precise: vec![0.0; length + STEP].into(),
        }
    }

    /// Fills `future` from a model of this order, which is fitted to `past`.
    #[inline(always)]
    pub fn extend<S: Simd>(&mut self, simd: S, past: &[f32], future: &mut [f32], order: usize) {
        let peak = peak_of(simd, past);
        if peak < INAUDIBLE {
            return future.fill(0.0);
        }
        let poles = self.fit(simd, past, peak.recip(), order);

        // What one sample adds to the next four: directly, and by way of those among them that come before.
        let mut impulse = [0.0; 2 * STEP - 1];
        impulse[STEP - 1] = 1.0;
        for index in STEP..impulse.len() {
            impulse[index] = -(1..STEP).map(|lag| poles[lag] * impulse[index - lag]).sum::<f64>();
        }
        let mut weights = [f64x4::splat(simd, 0.0); MAX_ORDER];
        for (weight, poles) in weights.iter_mut().zip(poles[1..order + STEP].array_windows::<STEP>().rev()) {
            for (delay, &pole) in poles.iter().enumerate() {
                *weight = f64x4::from_slice(simd, &impulse[STEP - 1 - delay..][..STEP]).mul_add(-pole, *weight);
            }
        }

        let precise = &mut self.precise[..order + future.len().next_multiple_of(STEP)];
        precise.iter_mut().zip(&past[past.len() - order..]).for_each(|(precise, sample)| *precise = (*sample).into());
        for first in (0..future.len()).step_by(STEP) {
            let mut sums = [f64x4::splat(simd, 0.0); 2];
            for (samples, weights) in
                precise[first..][..order].as_chunks::<2>().0.iter().zip(weights.as_chunks::<2>().0)
            {
                sums = [weights[0].mul_add(samples[0], sums[0]), weights[1].mul_add(samples[1], sums[1])];
            }
            (sums[0] + sums[1]).store_slice(&mut precise[first + order..][..STEP]);
        }
        for (sample, precise) in future.iter_mut().zip(&precise[order..]) {
            // A model of a rising attack would go on growing.
            *sample = flushed(*precise as f32).max(-peak).min(peak);
        }
    }

    /// Burg's method: the denominator of the model, from the constant 1 up, and then zeros.
    ///
    /// A parabolic window on the errors keeps a short sine's pitch from depending on its phase.
    #[inline(always)]
    fn fit<S: Simd>(&mut self, simd: S, past: &[f32], gain: f32, order: usize) -> [f64; MAX_ORDER + STEP] {
        let vectors = past.len().div_ceil(LANES);
        for errors in &mut self.errors {
            errors[vectors - 1..=vectors].fill([0.0; LANES]);
            errors.as_flattened_mut().iter_mut().zip(past).for_each(|(error, sample)| *error = sample * gain);
        }
        let (mut poles, mut floor, mut reflection) = ([0.0; MAX_ORDER + STEP], 0.0, 0.0);
        poles[0] = 1.0;
        for stage in 1..=order {
            // One pass takes the last stage off the errors, moves the forward ones up by a sample, and sums them.
            let count = past.len() - stage;
            let [forward, backward] = self.errors.each_mut().map(|errors| &mut errors[..=count.div_ceil(LANES)]);
            let backward = &mut backward[..forward.len()];
            let (mut product, mut power, mut places) = (splat(simd, 0.0), splat(simd, 1e-20), counting(simd, 0.5));
            let (mut ahead, mut behind) = lattice(load(simd, &forward[0]), load(simd, &backward[0]), reflection);
            for index in 1..forward.len() {
                let next = lattice(load(simd, &forward[index]), load(simd, &backward[index]), reflection);
                ahead = ahead.slide::<1>(next.0);
                (forward[index - 1], backward[index - 1]) = (ahead.to_array(), behind.to_array());
                let weights = (places * (splat(simd, count as f32) - places)).max(0.0);
                product = (weights * ahead).mul_add(behind, product);
                power = ahead.mul_add(ahead, behind * behind).mul_add(weights, power);
                places += LANES as f32;
                (ahead, behind) = next;
            }
            let power = power.reduce_sum();
            floor = if stage == 1 { ERROR_FLOOR * power } else { floor };
            reflection = (-2.0 * product.reduce_sum() / (power + floor)).clamp(-1.0, 1.0);
            for low in 0..=stage / 2 {
                let (near, far, reflection) = (poles[low], poles[stage - low], f64::from(reflection));
                (poles[low], poles[stage - low]) = (near + reflection * far, far + reflection * near);
            }
        }
        poles
    }
}

/// One stage of the lattice, on the forward and the backward errors.
#[inline(always)]
fn lattice<S: Simd>(forward: Lanes<S>, backward: Lanes<S>, reflection: f32) -> (Lanes<S>, Lanes<S>) {
    (backward.mul_add(reflection, forward), forward.mul_add(reflection, backward))
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn continues_a_sum_of_sines() {
        let sample = |index: usize| (0.4 * index as f32).sin() + 0.5 * (0.9 * index as f32 + 1.0).sin();
        let (past, mut future): (Vec<_>, _) = ((0..91).map(sample).collect(), [0.0; 23]);
        dispatch!(Level::new(), simd => Predictor::new(120).extend(simd, &past, &mut future, 12));
        for (index, predicted) in future.into_iter().enumerate() {
            assert!((predicted - sample(91 + index)).abs() < 0.01, "{index}: {predicted}");
        }
    }
}
