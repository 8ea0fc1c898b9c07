//! The network's answer in plain terms.

use fundament_signal::lanes::*;

use crate::network::Scores;
use crate::pitches::{PITCHES, Row, VECTORS, hz_at, place_of};

/// A drum sweeps, so its pitch counts as known to within this many places: a fourth.
const SWEEP_PLACES: usize = 7;
/// Another pitch has to be this many times as likely as the one that is being followed.
const LOYALTY: f32 = 1.5;

/// What sounds at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    /// The likeliest pitch: the bass note's or, while no note plays, a drum's.
    pub hz: f32,
    /// The chance that a note has this pitch.
    pub note_chance: f32,
    /// The chance that a drum has about this pitch, and no note plays.
    pub drum_chance: f32,
    /// The chance that the note has just been struck, whatever the pitch before it.
    pub attack_chance: f32,
    /// The amplitude of the note's [lows](crate::partials::Partials::lows_amplitude).
    pub note_level: f32,
    /// The bass's share of the power in the lows, pitched or not.
    pub bass_share: f32,
    /// The drums' share. What is left belongs to other instruments and to noise.
    pub drums_share: f32,
}

/// The chance of each candidate as the note and as a drum's pitch, and the chance of no pitch.
#[inline(always)]
pub fn chances<S: Simd>(simd: S, scores: &Scores) -> ([Row; 2], f32) {
    let mut highest = splat(simd, scores.whole[0]);
    for index in 0..VECTORS {
        highest = highest.max(scores.rows[0].vector(simd, index)).max(scores.rows[1].vector(simd, index));
    }
    let highest = highest.reduce_max();
    let (mut rows, none, mut sum) =
        ([Row::ZERO; 2], (scores.whole[0] - highest).max(MIN_LOGIT).exp(), splat(simd, 0.0));
    for (row, logits) in rows.iter_mut().zip(&scores.rows) {
        for index in 0..VECTORS {
            row.set(index, exp(logits.vector(simd, index) - highest));
            sum += row.vector(simd, index);
        }
    }
    let scale = (sum.reduce_sum() + none).recip();
    rows.iter_mut().for_each(|row| row.0.iter_mut().for_each(|chance| *chance *= scale));
    (rows, none * scale)
}

/// The bass's, the drums' and the rest's shares of the lows.
#[inline]
pub fn shares(scores: &Scores) -> [f32; 3] {
    let [_, bass, drums, rest, _] = scores.whole;
    let weights = [bass, drums, rest].map(|logit| (logit - bass.max(drums).max(rest)).max(MIN_LOGIT).exp());
    weights.map(|weight| weight / weights.iter().sum::<f32>())
}

/// The chance that the note has just been struck.
#[inline]
pub fn attack_chance(scores: &Scores) -> f32 {
    (1.0 + (-scores.whole[4]).clamp(MIN_LOGIT, -MIN_LOGIT).exp()).recip()
}

impl Reading {
    /// Reads scores whose levels are against this reference. A pitch that is already being followed is favoured.
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, scores: &Scores, reference: f32, favoured_hz: Option<f32>) -> Self {
        let ([notes, drums], _) = chances(simd, scores);
        let chance = |place: usize| notes.0[place] + drums.0[place];
        let favoured = favoured_hz.map_or(f32::MAX, place_of);
        // A pitch between two candidates shares its chance between them.
        let (mut best, mut best_chance) = (1, 0.0);
        for place in 1..PITCHES - 1 {
            let around = chance(place) + 0.9 * (chance(place - 1) + chance(place + 1));
            let around = if (place as f32 - favoured).abs() < 1.0 { LOYALTY * around } else { around };
            if around > best_chance {
                (best, best_chance) = (place, around);
            }
        }
        let sum = |value: &dyn Fn(usize) -> f32| (best - 1..=best + 1).map(value).sum::<f32>();
        let [_, _, offsets, roots] = &scores.rows;
        let note_chance = sum(&|place| notes.0[place]);
        let drum_chance = drums.0[best.saturating_sub(SWEEP_PLACES)..PITCHES.min(best + SWEEP_PLACES + 1)].iter().sum();
        // The nearest candidate knows its offset best, so it counts by the square of its chance.
        let place = sum(&|place| chance(place).powi(2) * (place as f32 + offsets.0[place].clamp(-1.5, 1.5)))
            / sum(&|place| chance(place).powi(2));
        let root = sum(&|place| notes.0[place] * roots.0[place]) / note_chance;
        let [bass_share, drums_share, _] = shares(scores);
        Self {
            hz: hz_at(place),
            note_chance,
            drum_chance,
            attack_chance: attack_chance(scores),
            note_level: reference * root.max(0.0).powi(2),
            bass_share,
            drums_share,
        }
    }
}

/// Anything less likely than this counts as this likely, so that no chance turns subnormal.
const MIN_LOGIT: f32 = -24.0;

/// The exponential of numbers that are not positive, good to 0.1 % where it matters.
#[inline(always)]
fn exp<S: Simd>(exponents: Lanes<S>) -> Lanes<S> {
    let root = exponents.max(MIN_LOGIT) * (1.0 / 32.0);
    let mut power = polynomial(root, [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]);
    for _ in 0..5 {
        power *= power;
    }
    power
}
