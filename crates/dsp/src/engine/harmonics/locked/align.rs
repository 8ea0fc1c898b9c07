//! Turns each harmonic to add in phase with what the original already has there.
//!
//! A harmonic is turned only once its phase against the original has held for about 100 ms. A kick is over by then
//! and keeps its low-peak phases, and a tone that merely lies near a harmonic beats against it and turns nothing.

use super::recipe::{GROUPS, Recipe, groups_above};
use super::voice::{Carrier, Waves};
use crate::filter::TwoPoles;
use crate::lanes::*;
use crate::units::one_pole_step;

const MEASURING_TIME_S: f32 = 0.012;
const HOLDING_TIME_S: f32 = 0.03;
const TURNING_TIME_S: f32 = 0.06;
/// A note that leaps to this many times the power that it has held, 9 dB, is a new one, and starts afresh this fast.
const NEW_NOTE_RATIO: f32 = 8.0;
const NEW_NOTE_TIME_S: f32 = 0.002;
/// A partial under this share of what is added to it cannot be thinned, and counts for little.
const FAINT_SHARE: f32 = 0.25;
/// Nor does one this far under the note.
const FAINT_LEVEL: f32 = 1e-4;
/// Groups of harmonics that all lie this far under the note, 34 dB, are not worth measuring.
const MIN_LEVEL: f32 = 0.02;
/// Turning starts at the first steadiness and is full at the second; 1 is a strong partial that never moves.
const STEADINESS: [f32; 2] = [0.8, 0.9];

#[derive(Clone, Debug)]
pub(super) struct Aligner<S: Simd> {
    simd: S,
    power: TwoPoles<f32>,
    held_power: TwoPoles<f32>,
    /// The original's partial at each harmonic, times the note's amplitude.
    partials: [TwoPoles<ComplexLanes<S>>; GROUPS],
    /// The mean of each partial's direction.
    directions: [TwoPoles<ComplexLanes<S>>; GROUPS],
    phases: [ComplexLanes<S>; GROUPS],
    /// The most groups that this note has needed.
    groups: usize,
    turning_step: f32,
    new_note_step: f32,
}

impl<S: Simd> Aligner<S> {
    pub fn new(simd: S, tick_rate_hz: f32) -> Self {
        let zero = ComplexLanes::zero(simd);
        Self {
            simd,
            power: TwoPoles::new(0.0, MEASURING_TIME_S, tick_rate_hz),
            held_power: TwoPoles::new(0.0, HOLDING_TIME_S, tick_rate_hz),
            partials: [TwoPoles::new(zero, MEASURING_TIME_S, tick_rate_hz); GROUPS],
            directions: [TwoPoles::new(zero, HOLDING_TIME_S, tick_rate_hz); GROUPS],
            phases: [zero; GROUPS],
            groups: 0,
            turning_step: one_pole_step(TURNING_TIME_S, tick_rate_hz),
            new_note_step: one_pole_step(NEW_NOTE_TIME_S, tick_rate_hz),
        }
    }

    pub fn reset(&mut self, recipe: &Recipe<S>) {
        self.power.reset(0.0);
        self.held_power.reset(0.0);
        (self.phases, self.groups) = (recipe.low_peak_phases, 0);
    }

    /// The phase of each harmonic that has a level, after one more tick of the note and the original.
    #[inline(always)]
    pub fn phases(
        &mut self,
        carrier: &Carrier<S>,
        original: Lanes<S>,
        levels: &[Lanes<S>],
        recipe: &Recipe<S>,
    ) -> &[ComplexLanes<S>; GROUPS] {
        let power = (carrier.amplitude * carrier.amplitude).reduce_sum() + 1e-24;
        let per_power = 2.0 / self.power.advance(power);
        let is_new_note = power > NEW_NOTE_RATIO * self.held_power.advance(power);

        // Half the level keeps a group in once it is, so that a note at the edge does not start over at each beat.
        let still_needed = groups_above(levels, MIN_LEVEL / 2.0).min(self.groups);
        let groups = if recipe.aligns && !is_new_note { groups_above(levels, MIN_LEVEL).max(still_needed) } else { 0 };
        let mut waves = Waves::of(carrier);
        for (group, level) in levels.iter().enumerate() {
            let (phase, low_peak) = (self.phases[group], recipe.low_peak_phases[group]);
            let turn = if group < groups {
                if group >= self.groups {
                    self.partials[group].reset(ComplexLanes::zero(self.simd));
                    self.directions[group].reset(ComplexLanes::zero(self.simd));
                }
                let partial = self.partials[group].advance(correlation(&mut waves, original)) * per_power;
                let faint = level.mul_add(FAINT_SHARE * recipe.added_gain, FAINT_LEVEL);
                let direction = partial * faint.mul_add(faint, partial.norm_sqr()).sqrt().recip();
                let held = self.directions[group].advance(with_trace(direction, 1e-9));
                let [from, to] = STEADINESS;
                let share = ((held.norm_sqr().sqrt() - from) * (to - from).recip()).max(0.0).min(1.0);
                let back = angle_between(phase, low_peak);
                share.mul_add(angle_between(phase, held) - back, back) * self.turning_step
            } else {
                angle_between(phase, low_peak) * if is_new_note { self.new_note_step } else { self.turning_step }
            };
            // Moving along the unit circle keeps a harmonic's level on the way, even to the opposite side.
            let turned = phase * ComplexLanes { re: splat(self.simd, 1.0), im: turn };
            self.phases[group] = turned * turned.norm_sqr().mul_add(-0.5, 1.5);
        }
        self.groups = groups;
        &self.phases
    }
}

/// The original against each of the next eight waves.
#[inline(always)]
fn correlation<S: Simd>(waves: &mut Waves<S>, original: Lanes<S>) -> ComplexLanes<S> {
    let [mut re, mut im] = [[original; LANES]; 2];
    for lane in 0..LANES {
        let wave = waves.next();
        (re[lane], im[lane]) = (wave.re * original, wave.im * original);
    }
    with_trace(ComplexLanes { re: sums(re), im: -sums(im) }, 1e-30)
}

/// Adds a trace, so that no mean of the result decays to a subnormal.
#[inline(always)]
fn with_trace<S: Simd>(value: ComplexLanes<S>, trace: f32) -> ComplexLanes<S> {
    ComplexLanes { re: value.re + trace, im: value.im + trace }
}

/// The sine of the angle from one direction to another, but no less beyond a right angle.
#[inline(always)]
fn angle_between<S: Simd>(from: ComplexLanes<S>, to: ComplexLanes<S>) -> Lanes<S> {
    let apart = to * from.conj();
    (apart.im.abs() - apart.re.min(0.0)).copysign(apart.im)
}
