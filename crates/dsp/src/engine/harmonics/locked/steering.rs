//! Moves each harmonic's phase towards its aim. A phase that moves is a change of pitch, so the speed is limited in cents.

use std::f32::consts::TAU;

use super::orders::{GROUPS, orders};
use crate::lanes::*;
use crate::units::{CENT, smooth_step};

/// The most that a settled note's harmonics are bent.
const BEND_CENTS: f32 = 2.0;
/// A note's attack hides this much more, for about this long. The hops of a young note are 8 ms apart.
const YOUNG_BEND_CENTS: f32 = 60.0;
const YOUTH_S: f32 = 0.015;
const YOUNG_HOP_S: f32 = 0.008;
/// A held note must not stay out of phase, so between these ages it gets this much more, if its fundamental is steady.
/// So does a sine of any age, whose peak rests wholly on the phases.
const HELD_BEND_CENTS: f32 = 20.0;
const HELD_S: [f32; 2] = [0.4, 0.6];
const STEADINESS: [f32; 2] = [0.88, 0.98];
/// The fraction of the way that one hop covers, and how fast it takes in the way itself, which other tones shake.
const FOLLOWED: f32 = 0.2;
const ERROR_STEP: f32 = 0.5;
/// An error that swings about zero, by a mean with this step, is followed at only this fraction of that speed.
const SWING_STEP: f32 = 0.1;
const SWINGING_SPEED: f32 = 0.33;
/// With no look-ahead, a note starts before its pitch is sure. In its first hops, a pitch that moves by more than the
/// first figure unsettles the phases, and by the second it leaves nothing of them.
const UNSURE_HOPS: f32 = 3.0;
const UNSETTLING_CENTS: [f32; 2] = [25.0, 125.0];
const UNSETTLED_BEND_CENTS: f32 = 400.0;
const SETTLING_PER_HOP: f32 = 0.7;

/// A point on the unit circle for each harmonic.
pub(super) type Phases<S> = [ComplexLanes<S>; GROUPS];

/// What the aims rest on.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// How often the note has been measured.
    pub hops: f32,
    pub age_s: f32,
    /// The fraction of the fundamental's power that has kept its phase.
    pub steadiness: f32,
    /// How far it is more than a sine, from 0 to 1.
    pub richness: f32,
}

pub(super) struct Steering<S: Simd> {
    simd: S,
    tick_s: f32,
    hz: f32,
    unsettledness: f32,
    phases: Phases<S>,
    /// How far each phase lies from its aim, and how far it moves in a tick.
    errors_rad: [Lanes<S>; GROUPS],
    steps_rad: [Lanes<S>; GROUPS],
    /// The mean of each error, and of its size.
    swings_rad: [[Lanes<S>; 2]; GROUPS],
}

impl<S: Simd> Steering<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        Self {
            simd,
            tick_s: LANES as f32 / rate_hz,
            hz: 0.0,
            unsettledness: 0.0,
            phases: [ComplexLanes::zero(simd); _],
            errors_rad: [splat(simd, 0.0); _],
            swings_rad: [[splat(simd, 0.0); 2]; _],
            steps_rad: [splat(simd, 0.0); _],
        }
    }

    /// Takes the pitch at the start of a hop.
    #[inline(always)]
    pub fn hear(&mut self, hz: f32, hops: f32, is_blind: bool) {
        let moved_cents = (hz / std::mem::replace(&mut self.hz, hz)).ln().abs() / CENT;
        let [least_cents, most_cents] = UNSETTLING_CENTS;
        let upset = ((moved_cents - least_cents) / (most_cents - least_cents)).min(1.0);
        let left = (self.unsettledness * SETTLING_PER_HOP).max(1e-6);
        self.unsettledness = match () {
            () if hops == 1.0 => 0.0,
            () if is_blind && hops <= UNSURE_HOPS => left.max(upset),
            () => left,
        };
    }

    /// How much of what was measured before is out of date, from 0 to 1.
    #[inline(always)]
    pub fn unsettledness(&self) -> f32 {
        self.unsettledness
    }

    /// Sets the course for this many ticks. A new note starts at its aims.
    #[inline(always)]
    pub fn aim(&mut self, aims: &Phases<S>, Evidence { hops, age_s, steadiness, richness }: Evidence, ticks: usize) {
        if hops == 1.0 {
            self.phases = *aims;
        }
        let youth = (-(hops * YOUNG_HOP_S).min(age_s) / YOUTH_S).max(-20.0).exp();
        let hold = smooth_step(HELD_S[0], HELD_S[1], age_s).max(1.0 - richness)
            * smooth_step(STEADINESS[0], STEADINESS[1], steadiness);
        let bend_cents =
            BEND_CENTS + YOUNG_BEND_CENTS * youth + HELD_BEND_CENTS * hold + UNSETTLED_BEND_CENTS * self.unsettledness;
        let bend_rad = bend_cents * CENT * TAU * self.hz * self.tick_s;
        let followed = FOLLOWED + self.unsettledness * (1.0 - FOLLOWED);
        let error_step = (2.0 / hops).clamp(ERROR_STEP, 1.0).max(self.unsettledness);
        for (group, (step_rad, error_rad)) in self.steps_rad.iter_mut().zip(&mut self.errors_rad).enumerate() {
            let apart = angle_between(self.phases[group], aims[group]);
            *error_rad = flushed_lanes(*error_rad * (1.0 - error_step) + apart * error_step);
            let ([mean, size], step) = (&mut self.swings_rad[group], hops.recip().max(SWING_STEP));
            (*mean, *size) = (
                flushed_lanes(*mean * (1.0 - step) + apart * step),
                *size * (1.0 - step) + (apart.abs() + 1e-9) * step,
            );
            let speed = smooth_steps(0.5, 1.0, mean.abs() / *size).max(SWINGING_SPEED.max(self.unsettledness));
            let most_rad = orders(self.simd, group) * bend_rad;
            *step_rad = (*error_rad * speed * (followed / ticks as f32)).max(-most_rad).min(most_rad);
        }
    }

    /// The phases one tick on. Moving along the unit circle keeps a harmonic's level, even to the opposite side.
    #[inline(always)]
    pub fn advance(&mut self) -> &Phases<S> {
        for (phase, &step_rad) in self.phases.iter_mut().zip(&self.steps_rad) {
            let rotated = *phase * ComplexLanes { re: splat(self.simd, 1.0), im: step_rad };
            *phase = rotated * rotated.norm_sqr().mul_add(-0.5, 1.5);
        }
        &self.phases
    }
}

/// The sine of the angle from one direction to another, but no less beyond a right angle.
#[inline(always)]
fn angle_between<S: Simd>(from: ComplexLanes<S>, to: ComplexLanes<S>) -> Lanes<S> {
    let apart = to * from.conj();
    (apart.im.abs() - apart.re.min(0.0)).copysign(apart.im)
}
