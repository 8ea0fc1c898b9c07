//! The harmonics of one note.

use num_complex::Complex32;

use super::align::Aligner;
use super::recipe::{GROUPS, Recipe, groups_above};
use super::resample::DELAY_TICKS;
use crate::lanes::*;

/// Keeps a division by a silent note's power finite.
const TINY_POWER: f32 = 1e-24;
/// A group of harmonics that all lie this far under the note, 74 dB, is left out.
const NEGLIGIBLE_LEVEL: f32 = 2e-4;
/// A magnitude is evened out from where its power is this share of the mean. Less would swell the gaps between crests.
const EVENING_KNEE: f32 = 0.35;

/// One tick of a note.
#[derive(Clone, Copy, Debug)]
pub(super) struct Note<S: Simd> {
    /// Its analytic signal.
    pub signal: ComplexLanes<S>,
    /// Its pitch, averaged over some cycles.
    pub pitch_hz: f32,
    /// The mean of `|signal|²` around now, where that is known.
    pub mean_power: Option<f32>,
    /// A gain for its harmonics.
    pub gain: f32,
}

impl<S: Simd> Note<S> {
    #[inline(always)]
    pub fn new(signal: ComplexLanes<S>, pitch_hz: f32) -> Self {
        Self { signal, pitch_hz, mean_power: None, gain: 1.0 }
    }
}

/// A note split into its amplitude and its phase.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carrier<S: Simd> {
    pub amplitude: Lanes<S>,
    /// `z/|z|`, or shorter where it spins.
    pub unit: ComplexLanes<S>,
}

impl<S: Simd> Carrier<S> {
    fn silent(simd: S) -> Self {
        Self { amplitude: splat(simd, 0.0), unit: ComplexLanes::zero(simd) }
    }
}

/// The harmonics of a [`Carrier`] at its own amplitude, from the 2nd up, a group at a time.
pub(super) struct Waves<S: Simd> {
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
    mean_power: f32,
    /// The latest ticks, newest first.
    carriers: [Carrier<S>; DELAY_TICKS + 1],
    aligner: Aligner<S>,
    weights: [ComplexLanes<S>; GROUPS],
    groups_in_use: usize,
}

impl<S: Simd> Voice<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        Self {
            simd,
            is_resting: true,
            previous: ComplexLanes::zero(simd),
            shelf_turn: Complex32::ONE,
            mean_power: 0.0,
            carriers: [Carrier::silent(simd); _],
            aligner: Aligner::new(simd, rate_hz / LANES as f32),
            weights: [ComplexLanes::zero(simd); _],
            groups_in_use: 0,
        }
    }

    /// Forgets its note. The next one starts afresh.
    #[inline(always)]
    pub fn rest(&mut self) {
        self.is_resting = true;
    }

    fn wake(&mut self, recipe: &Recipe<S>) {
        (self.is_resting, self.previous, self.shelf_turn) = (false, ComplexLanes::zero(self.simd), Complex32::ONE);
        (self.mean_power, self.groups_in_use) = (0.0, 0);
        self.carriers = [Carrier::silent(self.simd); _];
        self.weights = [ComplexLanes::zero(self.simd); _];
        self.aligner.reset(recipe);
    }

    /// One tick of harmonics. `original` is what they will be added to, or, if they `trail`, what plays right now.
    #[inline(always)]
    pub fn play(&mut self, note: &Note<S>, recipe: &Recipe<S>, original: Lanes<S>, trail: bool) -> Lanes<S> {
        if self.is_resting {
            self.wake(recipe);
        }
        let shelf = recipe.shelf_response(note.pitch_hz);
        let shelf_gain = shelf.norm_sqr().sqrt();
        let carrier = self.carrier(note, recipe, shelf / shelf_gain);
        let levels = recipe.levels(note.pitch_hz, carrier.amplitude.reduce_max(), note.gain);
        let groups = groups_above(&levels, NEGLIGIBLE_LEVEL);

        let (heard, overtones) = if trail {
            self.carriers.copy_within(..DELAY_TICKS, 1);
            self.carriers[0] = carrier;
            (self.carriers[DELAY_TICKS], original)
        } else {
            (carrier, original - carrier.unit.re * carrier.amplitude * shelf_gain)
        };
        let phases = self.aligner.phases(&heard, overtones, &levels[..groups], recipe);

        // The weights move in a straight line through the tick: the sum is taken with the old and with the new.
        let mut waves = Waves::of(&carrier);
        let (mut old_sum, mut new_sum) = (splat(self.simd, 0.0), splat(self.simd, 0.0));
        for group in 0..groups.max(self.groups_in_use) {
            let new = if group < groups { phases[group] * levels[group] } else { ComplexLanes::zero(self.simd) };
            let old = std::mem::replace(&mut self.weights[group], new);
            for lane in 0..LANES {
                let wave = waves.next();
                old_sum += wave.re.mul_sub(old.re[lane], wave.im * old.im[lane]);
                new_sum += wave.re.mul_sub(new.re[lane], wave.im * new.im[lane]);
            }
        }
        self.groups_in_use = groups;
        old_sum + (new_sum - old_sum) * ramp(self.simd, 0.0, 1.0)
    }

    /// `shelf_turn` gives the note the phase that the original has when it leaves the `bass` shelf.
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

        // A rich note's magnitude crests where its waveform does. Evening it out keeps the harmonics off that peak.
        let Some(mean_power) = note.mean_power else { return Carrier { amplitude: magnitude, unit } };
        let mean = ramp(self.simd, std::mem::replace(&mut self.mean_power, mean_power), mean_power);
        let evening = (mean * (1.0 + EVENING_KNEE) / (power + mean * EVENING_KNEE)).sqrt();
        Carrier { amplitude: magnitude * evening, unit }
    }
}
