//! The harmonics of an analytic signal `z`, as a polynomial in its phase.
//!
//! ```text
//! Σ Re(level_k · phase_k · |z| · (z/|z|)^k),  k = 2 … 32
//! ```

use num_complex::Complex32;

use super::orders::{GROUPS, groups_above};
use super::recipe::Recipe;
use crate::lanes::*;

/// Keeps a division by a silent note's power finite.
const TINY_POWER: f32 = 1e-24;
/// A group of harmonics that all lie this far under the note, 74 dB, is left out.
const NEGLIGIBLE_LEVEL: f32 = 2e-4;
/// A pitch keeps its harmonics' levels within this, 3 cents. Even on the steepest slope they then step by 0.1 dB.
const SAME_PITCH_FRACTION: f32 = 0.002;

/// One tick of a note.
#[derive(Clone, Copy, Debug)]
pub(super) struct Analytic<S: Simd> {
    /// Its analytic signal.
    pub signal: ComplexLanes<S>,
    /// Its pitch, averaged over some cycles.
    pub pitch_hz: f32,
}

/// A note split into its amplitude and its phase.
#[derive(Clone, Copy, Debug)]
struct Carrier<S: Simd> {
    pub amplitude: Lanes<S>,
    /// `z/|z|`, or shorter where it spins.
    pub unit: ComplexLanes<S>,
}

/// The real and the imaginary part of each harmonic's weight, from the 2nd up.
type Weights = [[[f32; LANES]; GROUPS]; 2];

#[derive(Clone, Debug)]
pub(super) struct Polynomial<S: Simd> {
    simd: S,
    is_resting: bool,
    previous: ComplexLanes<S>,
    original_phasor: Complex32,
    /// The recipe's levels, and the pitch that they were worked out for.
    levels: [Lanes<S>; GROUPS],
    levels_hz: f32,
    weights: Weights,
    /// The last tick's weights, less those.
    changes: Weights,
    groups_in_use: usize,
}

impl<S: Simd> Polynomial<S> {
    pub fn new(simd: S) -> Self {
        Self {
            simd,
            is_resting: true,
            previous: ComplexLanes::zero(simd),
            original_phasor: Complex32::ONE,
            levels: [splat(simd, 0.0); GROUPS],
            levels_hz: 0.0,
            weights: Weights::default(),
            changes: Weights::default(),
            groups_in_use: 0,
        }
    }

    /// Forgets its note. The next one starts afresh.
    #[inline(always)]
    pub fn rest(&mut self) {
        self.is_resting = true;
    }

    /// One tick of harmonics, at these phases.
    #[inline(always)]
    pub fn play(&mut self, note: &Analytic<S>, recipe: &Recipe<S>, phases: &[ComplexLanes<S>; GROUPS]) -> Lanes<S> {
        let (wakes, original_phasor) = (std::mem::take(&mut self.is_resting), recipe.original_phasor(note.pitch_hz));
        if wakes {
            (self.previous, self.original_phasor) = (ComplexLanes::zero(self.simd), original_phasor);
            (self.weights, self.groups_in_use) = Default::default();
        }
        let carrier = self.carrier(note, recipe, original_phasor);
        let amplitude = carrier.amplitude.reduce_max();
        let has_moved = (note.pitch_hz - self.levels_hz).abs() > SAME_PITCH_FRACTION * self.levels_hz.abs();
        if wakes || has_moved || recipe.has_changed() {
            (self.levels_hz, self.levels) = (note.pitch_hz, recipe.levels(note.pitch_hz, 1.0));
        }
        let gain = recipe.dynamics_gain(amplitude);
        let groups = groups_above(&self.levels, NEGLIGIBLE_LEVEL / gain);
        let played_groups = groups.max(std::mem::replace(&mut self.groups_in_use, groups));

        for (group, phase) in phases[..played_groups].iter().enumerate() {
            let new = if group < groups { *phase * (self.levels[group] * gain) } else { ComplexLanes::zero(self.simd) };
            for (part, new) in [new.re, new.im].into_iter().enumerate() {
                let old = load(self.simd, &std::mem::replace(&mut self.weights[part][group], new.to_array()));
                // A note that wakes a voice is already fading in.
                self.changes[part][group] = if wakes { [0.0; LANES] } else { (old - new).to_array() };
            }
        }
        self.sum(&carrier, played_groups)
    }

    /// The harmonics are a polynomial in the carrier, whose weights move in a straight line through the tick.
    #[inline(always)]
    fn sum(&self, &Carrier { amplitude, unit }: &Carrier<S>, groups: usize) -> Lanes<S> {
        let (simd, square, remaining) = (self.simd, unit * unit, ramp(self.simd, 1.0, 0.0));
        let [[re, im], [re_changes, im_changes]] = [&self.weights, &self.changes]
            .map(|weights| weights.each_ref().map(|part| part[..groups].as_flattened().as_chunks::<4>().0));
        // Horner's rule on every fourth harmonic, four times over, so that no sum waits for its own last step.
        let (fourth_power, mut sums) = (square * square, [ComplexLanes::zero(simd); 4]);
        for four in (0..2 * groups).rev() {
            for (index, sum) in sums.iter_mut().enumerate() {
                let weight = ComplexLanes {
                    re: remaining.mul_add(re_changes[four][index], re[four][index]),
                    im: remaining.mul_add(im_changes[four][index], im[four][index]),
                };
                *sum = sum.mul_add(fourth_power, weight);
            }
        }
        let [first, second, third, fourth] = sums;
        (fourth.mul_add(unit, third).mul_add(square, second.mul_add(unit, first)) * square).re * amplitude
    }

    /// `original_phasor` gives the note the phase that the original has after `phase` and `bass`.
    #[inline(always)]
    fn carrier(&mut self, note: &Analytic<S>, recipe: &Recipe<S>, original_phasor: Complex32) -> Carrier<S> {
        let power = note.signal.norm_sqr() + TINY_POWER;
        let magnitude = power.sqrt();

        // Near a zero the phase spins, and its powers would tick. A unit that shrinks there takes the highest first.
        let motion = (note.signal - note.signal.preceded_by(self.previous)).norm_sqr();
        let spin = (motion / (power * recipe.max_step_rad().powi(2))).min(3.0);
        let mut rotation = ComplexLanes::ramp(self.simd, self.original_phasor, original_phasor);
        // A chord between two phasors sags, and the harmonics would buzz with it at the tick rate.
        rotation = rotation * rotation.norm_sqr().mul_add(-0.5, 1.5);
        let unit = note.signal * rotation * (magnitude * spin.mul_add(spin, 1.0)).recip();
        (self.previous, self.original_phasor) = (note.signal, original_phasor);

        Carrier { amplitude: magnitude, unit }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::params::{Id, Mode, Settings};

    #[test]
    fn the_vector_form_equals_the_formula() {
        const RATE_HZ: f32 = 12_000.0;
        dispatch!(Level::new(), simd => for (pitch_hz, amplitude) in [(31.0, 0.9), (73.0, 0.01)] {
            let (mut recipe, mut polynomial) = (Recipe::new(simd, RATE_HZ), Polynomial::new(simd));
            recipe.set(&Settings::default().with(Id::Focus, 30.0));
            recipe.settle(Mode::Studio);
            let (levels, phases) = (recipe.levels(pitch_hz, 1.0), recipe.low_peak_phases);
            let z = |sample: usize| Complex32::from_polar(amplitude, std::f32::consts::TAU * pitch_hz * sample as f32 / RATE_HZ);
            for first in (0..400).step_by(LANES) {
                let signal = ComplexLanes::from_fn(simd, |lane| z(first + lane));
                let output = polynomial.play(&Analytic { signal, pitch_hz }, &recipe, &phases);
                // The very first sample has leapt from silence.
                for lane in usize::from(first == 0)..LANES {
                    let harmonic = |index: usize| {
                        let (group, place, z) = (index / LANES, index % LANES, z(first + lane));
                        let weight = Complex32::new(phases[group].re[place], phases[group].im[place]) * levels[group][place];
                        (weight * z.norm() * (z / z.norm()).powu(index as u32 + 2)).re
                    };
                    let expected: f32 = (0..GROUPS * LANES).map(harmonic).sum();
                    // The guard against spins shortens the unit by (pitch / 425 Hz)⁴, which is 0.09 % at 73 Hz.
                    assert!((output[lane] - expected).abs() < 0.01 * amplitude, "{pitch_hz} Hz, sample {}", first + lane);
                }
            }
        });
    }
}
