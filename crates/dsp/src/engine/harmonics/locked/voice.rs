//! The harmonics of one note.

use num_complex::Complex32;

use super::recipe::{GROUPS, Recipe, groups_above};
use crate::lanes::*;

/// Keeps a division by a silent note's power finite.
const TINY_POWER: f32 = 1e-24;
/// A group of harmonics that all lie this far under the note, 74 dB, is left out.
const NEGLIGIBLE_LEVEL: f32 = 2e-4;

/// One tick of a note.
#[derive(Clone, Copy, Debug)]
pub(super) struct Note<S: Simd> {
    /// Its analytic signal.
    pub signal: ComplexLanes<S>,
    /// Its pitch, averaged over some cycles.
    pub pitch_hz: f32,
    /// The mean of `|signal|²`.
    pub power: f32,
    /// The frequencies between which it was cut from the band.
    pub edges_hz: [f32; 2],
    /// A gain for its harmonics.
    pub gain: f32,
}

impl<S: Simd> Note<S> {
    #[inline(always)]
    pub fn new(signal: ComplexLanes<S>, pitch_hz: f32) -> Self {
        Self { signal, pitch_hz, power: 0.0, edges_hz: [0.0, f32::MAX], gain: 1.0 }
    }
}

/// A note split into its amplitude and its phase.
#[derive(Clone, Copy, Debug)]
struct Carrier<S: Simd> {
    pub amplitude: Lanes<S>,
    /// `z/|z|`, or shorter where it spins.
    pub unit: ComplexLanes<S>,
}

/// The harmonics of a [`Carrier`] at its own amplitude, from the 2nd up, a group at a time.
struct Waves<S: Simd> {
    square: ComplexLanes<S>,
    /// An even and an odd harmonic, so that neither waits for the other.
    next: [ComplexLanes<S>; 2],
}

impl<S: Simd> Waves<S> {
    #[inline(always)]
    pub fn of(carrier: &Carrier<S>) -> Self {
        let square = carrier.unit * carrier.unit;
        let second = square * carrier.amplitude;
        Self { square, next: [second, second * carrier.unit] }
    }

    #[inline(always)]
    pub fn next(&mut self) -> ComplexLanes<S> {
        let [wave, following] = self.next;
        self.next = [following, wave * self.square];
        wave
    }
}

#[derive(Clone, Debug)]
pub(super) struct Voice<S: Simd> {
    simd: S,
    is_resting: bool,
    previous: ComplexLanes<S>,
    shelf_turn: Complex32,
    weights: [ComplexLanes<S>; GROUPS],
    groups_in_use: usize,
}

impl<S: Simd> Voice<S> {
    pub fn new(simd: S) -> Self {
        Self {
            simd,
            is_resting: true,
            previous: ComplexLanes::zero(simd),
            shelf_turn: Complex32::ONE,
            weights: [ComplexLanes::zero(simd); _],
            groups_in_use: 0,
        }
    }

    /// Forgets its note. The next one starts afresh.
    #[inline(always)]
    pub fn rest(&mut self) {
        self.is_resting = true;
    }

    fn wake(&mut self, shelf: Complex32) {
        (self.is_resting, self.previous, self.shelf_turn) =
            (false, ComplexLanes::zero(self.simd), shelf / shelf.norm());
        self.groups_in_use = 0;
        self.weights = [ComplexLanes::zero(self.simd); _];
    }

    /// One tick of harmonics, at these phases.
    #[inline(always)]
    pub fn play(&mut self, note: &Note<S>, recipe: &Recipe<S>, phases: &[ComplexLanes<S>; GROUPS]) -> Lanes<S> {
        let wakes = self.is_resting;
        if wakes {
            self.wake(recipe.original_response(note.pitch_hz, 1));
        }
        let shelf = recipe.original_response(note.pitch_hz, 1);
        let shelf_gain = shelf.norm_sqr().sqrt();
        let carrier = self.carrier(note, recipe, shelf / shelf_gain);
        let levels = recipe.levels(note.pitch_hz, carrier.amplitude.reduce_max(), note.gain);
        let groups = groups_above(&levels, NEGLIGIBLE_LEVEL);

        // The weights move in a straight line through the tick: the sum is taken with the old and with the new.
        let mut waves = Waves::of(&carrier);
        let (mut old_sum, mut new_sum) = (splat(self.simd, 0.0), splat(self.simd, 0.0));
        for group in 0..groups.max(self.groups_in_use) {
            let new = if group < groups { phases[group] * levels[group] } else { ComplexLanes::zero(self.simd) };
            let old = std::mem::replace(&mut self.weights[group], new);
            // A note that wakes a voice is already fading in.
            let old = if wakes { new } else { old };
            for lane in 0..LANES {
                let wave = waves.next();
                old_sum += wave.re.mul_sub(old.re[lane], wave.im * old.im[lane]);
                new_sum += wave.re.mul_sub(new.re[lane], wave.im * new.im[lane]);
            }
        }
        self.groups_in_use = groups;
        old_sum + (new_sum - old_sum) * ramp(self.simd, 0.0, 1.0)
    }

    /// `shelf_turn` gives the note the phase that the original has after `phase` and `bass`.
    #[inline(always)]
    fn carrier(&mut self, note: &Note<S>, recipe: &Recipe<S>, shelf_turn: Complex32) -> Carrier<S> {
        let power = note.signal.norm_sqr() + TINY_POWER;
        let magnitude = power.sqrt();

        // Near a zero the phase spins, and its powers would tick. A unit that shrinks there takes the highest first.
        let motion = (note.signal - note.signal.preceded_by(self.previous)).norm_sqr();
        let spin = (motion / (power * recipe.max_turn_rad().powi(2))).min(3.0);
        let mut turn = ComplexLanes::ramp(self.simd, self.shelf_turn, shelf_turn);
        // A chord between two turns sags, and the harmonics would buzz with it at the tick rate.
        turn = turn * turn.norm_sqr().mul_add(-0.5, 1.5);
        let turned = note.signal * turn;
        let unit = turned * (magnitude * spin.mul_add(spin, 1.0)).recip();
        (self.previous, self.shelf_turn) = (note.signal, shelf_turn);

        Carrier { amplitude: magnitude, unit }
    }
}
