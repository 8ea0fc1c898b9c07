//! One cycle of a held note, and the phases that fit harmonics into it.
//!
//! Each harmonic starts from its low-peak phase or, where the note has a partial of its own, from that partial's. It is
//! then turned to keep the sum off the cycle's crests, but never so far that it stops adding to the partial.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::recipe::{GROUPS, Recipe};
use crate::history::History;
use crate::lanes::*;
use crate::units::{frames, one_pole_step, smooth_step};

/// Four points for each period of the highest harmonic.
const POINTS: usize = 128;
/// How often the cycle is measured.
const HOP_S: f32 = 0.008;
const AVERAGING_TIME_S: f32 = 0.06;
/// Under an intrusion, partials below this are averaged for longer.
const KICK_HZ: f32 = 200.0;
/// A partial counts from where its mean has the first share of its mean power. A tone that merely lies near a harmonic
/// beats against it, and has less.
const STEADINESS: [f32; 2] = [0.35, 0.7];
/// A partial under the first share of what is added to it cannot be thinned. From the second on, it is added to.
const FAINT_SHARE: [f32; 2] = [0.15, 0.5];
/// A harmonic within this angle of an equal partial still lifts it by 5.3 dB.
const MAX_ANGLE_RAD: f32 = 0.75;
/// A cycle whose overtones have under the first share of its power is a sine, which the low-peak phases already fit.
const RICH_SHARE: [f32; 2] = [0.004, 0.04];
/// Crests are judged as if the harmonics had at least this gain, so that one set of phases serves any level.
const MIN_GAIN: f32 = 1.0;
/// How hard a harmonic is pulled back to where it started, off the crests, and into the angle above.
const HOME_PULL: f32 = 0.3;
const CREST_PULL: f32 = 1.5;
const PARTIAL_PULL: f32 = 3.0;
/// The search at a note's start: its steps, and their size.
const SEARCH_STEPS: usize = 16;
const SEARCH_STEP: f32 = 0.3;
/// After that, any turn is heard as a change of pitch. This is the size of the steps, and the fastest turn.
const FOLLOWING_STEP: f32 = 0.1;
const MAX_TURN_RAD_PER_S: f32 = 5.5;

type Harmonics<S> = [ComplexLanes<S>; GROUPS];

/// Where a note is in the source's history.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// The age of the sample at which the note has the phase `turns`. It is negative where that is still to come.
    pub age: f32,
    pub turns: f32,
    pub hz: f32,
    /// The note's amplitude in the bass band.
    pub amplitude: f32,
    pub intrusion: f32,
}

pub(super) struct Cycle<S: Simd> {
    simd: S,
    rate_hz: f32,
    hop_ticks: usize,
    averaging_step: f32,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    points: Box<[f32]>,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    ticks_to_hop: usize,
    hops: f32,
    /// The mean of each partial of the source, and of its power, against the note's amplitude.
    means: [(Complex32, f32); POINTS / 2],
    /// The steady partials after `phase` and `bass`.
    partials: [Complex32; POINTS / 2],
    phases: Harmonics<S>,
    /// How far each phase turns in a tick.
    turns_rad: [Lanes<S>; GROUPS],
}

impl<S: Simd> Cycle<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let (mut planner, hop_ticks) = (RealFftPlanner::new(), frames(HOP_S, rate_hz / LANES as f32));
        let (forward, inverse) = (planner.plan_fft_forward(POINTS), planner.plan_fft_inverse(POINTS));
        Self {
            simd,
            rate_hz,
            hop_ticks,
            averaging_step: one_pole_step(AVERAGING_TIME_S, rate_hz / (hop_ticks * LANES) as f32),
            points: forward.make_input_vec().into(),
            spectrum: forward.make_output_vec().into(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())].into(),
            forward,
            inverse,
            ticks_to_hop: 0,
            hops: 0.0,
            means: [Default::default(); _],
            partials: [Complex32::ZERO; _],
            phases: [ComplexLanes::zero(simd); _],
            turns_rad: [splat(simd, 0.0); _],
        }
    }

    /// Forgets its note.
    pub fn reset(&mut self) {
        (self.ticks_to_hop, self.hops) = (0, 0.0);
    }

    /// The phase of each harmonic for one more tick of the note.
    #[inline(always)]
    pub fn phases(&mut self, source: &History, place: Place, recipe: &Recipe<S>) -> &Harmonics<S> {
        if self.ticks_to_hop == 0 {
            self.ticks_to_hop = self.hop_ticks;
            self.hop(source, place, recipe);
        }
        self.ticks_to_hop -= 1;
        self.turn();
        &self.phases
    }

    #[inline(always)]
    fn hop(&mut self, source: &History, place: Place, recipe: &Recipe<S>) {
        self.hops += 1.0;
        self.measure(source, place, recipe);
        let levels = recipe.levels(place.hz, place.amplitude, 1.0);
        let homes = self.homes(&levels, recipe);
        let is_new = self.hops == 1.0;
        if is_new {
            self.phases = homes.map(|(home, _)| home);
        }
        let max_turn_rad = MAX_TURN_RAD_PER_S * LANES as f32 / self.rate_hz;
        for steps_left in (0..=if is_new { SEARCH_STEPS } else { 0 }).rev() {
            let pulls = self.pulls(&levels, &homes, recipe);
            for (turn_rad, pull) in self.turns_rad.iter_mut().zip(pulls) {
                *turn_rad = if steps_left > 0 {
                    (pull * SEARCH_STEP).max(-0.5).min(0.5)
                } else {
                    (pull * (FOLLOWING_STEP / self.hop_ticks as f32)).max(-max_turn_rad).min(max_turn_rad)
                };
            }
            if steps_left > 0 {
                self.turn();
            }
        }
    }

    /// Moving along the unit circle keeps a harmonic's level on the way, even to the opposite side.
    #[inline(always)]
    fn turn(&mut self) {
        for (phase, &turn_rad) in self.phases.iter_mut().zip(&self.turns_rad) {
            let turned = *phase * ComplexLanes { re: splat(self.simd, 1.0), im: turn_rad };
            *phase = turned * turned.norm_sqr().mul_add(-0.5, 1.5);
        }
    }

    /// Folds the next two periods, or the newest two, into one, and takes its partials.
    #[inline(always)]
    fn measure(&mut self, source: &History, place: Place, recipe: &Recipe<S>) {
        let period = self.rate_hz / place.hz;
        let end_age = (place.age - 2.0 * period).max(0.0);
        let end_turns = place.turns + (place.age - end_age) / period;
        let at = |age: f32| {
            let (whole, fraction) = (age as usize, age - (age as usize) as f32);
            source.at(whole) + (source.at(whole + 1) - source.at(whole)) * fraction
        };
        let scale = 2.0 / (POINTS as f32 * (place.amplitude + 1e-9));
        let mut back = end_turns - end_turns.floor();
        for point in &mut self.points {
            let age = end_age + back * period;
            *point = scale * (at(age) * back + at(age + period) * (1.0 - back));
            back -= 1.0 / POINTS as f32;
            back += f32::from(back < 0.0);
        }
        self.transform();

        for (order, (mean, power)) in self.means.iter_mut().enumerate().skip(1) {
            let exposure = (KICK_HZ / (order as f32 * place.hz)).powi(4);
            let step =
                (self.averaging_step / (1.0 + place.intrusion.min(2.0) * exposure)).max(self.hops.recip().powi(2));
            let measured = self.spectrum[order] + 1e-9;
            *mean = *mean * (1.0 - step) + measured * step;
            *power = *power * (1.0 - step) + measured.norm_sqr() * step;
            let steadiness = smooth_step(STEADINESS[0], STEADINESS[1], mean.norm_sqr() / *power);
            self.partials[order] = *mean * steadiness * recipe.original_response(place.hz, order);
        }
    }

    /// Each harmonic's phase before crests are heeded, and how far it is bound to a partial there.
    #[inline(always)]
    fn homes(&self, levels: &[Lanes<S>; GROUPS], recipe: &Recipe<S>) -> [(ComplexLanes<S>, Lanes<S>); GROUPS] {
        let mut homes = recipe.low_peak_phases.map(|phase| (phase, splat(self.simd, 0.0)));
        for (group, (home, bond)) in homes.iter_mut().enumerate().filter(|_| recipe.aligns) {
            let partial = ComplexLanes::from_fn(self.simd, |lane| self.partials[2 + group * LANES + lane]);
            let size = (partial.norm_sqr() + 1e-18).sqrt();
            let share = size / levels[group].mul_add(recipe.added_gain, 1e-3);
            *bond = smooth_steps(FAINT_SHARE[0], FAINT_SHARE[1], share);
            let between = *home * (-*bond + 1.0) + partial * (*bond / size);
            *home = between * (between.norm_sqr() + 1e-12).sqrt().recip();
        }
        homes
    }

    /// How hard, and which way, each harmonic is pulled.
    #[inline(always)]
    fn pulls(
        &mut self,
        levels: &[Lanes<S>; GROUPS],
        homes: &[(ComplexLanes<S>, Lanes<S>); GROUPS],
        recipe: &Recipe<S>,
    ) -> [Lanes<S>; GROUPS] {
        let overtones: f32 = self.partials[2..].iter().map(Complex32::norm_sqr).sum();
        let rich_share = overtones / (overtones + self.partials[1].norm_sqr() + 1e-18);
        let richness = f32::from(recipe.aligns) * smooth_step(RICH_SHARE[0], RICH_SHARE[1], rich_share);
        if richness > 0.0 {
            self.find_crests(levels, recipe.added_gain.max(MIN_GAIN));
        }
        let mut pulls = [splat(self.simd, 0.0); GROUPS];
        for (group, pull) in pulls.iter_mut().enumerate() {
            let (phase, (home, bond)) = (self.phases[group], homes[group]);
            let away = angle_between(phase, home);
            let beyond = (away.abs() - MAX_ANGLE_RAD.sin()).max(0.0).copysign(away);
            let crest = ComplexLanes::from_fn(self.simd, |lane| self.spectrum[2 + group * LANES + lane]);
            let off_crest = (phase * crest.conj()).im * levels[group] / levels[group].mul_add(levels[group], 0.01);
            let off_crest = (off_crest * (CREST_PULL * richness)).max(-1.0).min(1.0);
            // Near the edge of its angle a harmonic is no longer pushed outwards.
            let room = smooth_steps(
                MAX_ANGLE_RAD.sin(),
                0.7 * MAX_ANGLE_RAD.sin(),
                away * -splat(self.simd, 1.0).copysign(off_crest),
            );
            let off_crest = off_crest * ((room - 1.0) * bond + 1.0);
            *pull = away * (1.0 + (HOME_PULL - 1.0) * richness) + beyond * bond * PARTIAL_PULL + off_crest;
        }
        pulls
    }

    /// Leaves in `spectrum` how much each partial, in phase, would raise the crests of the note with its harmonics.
    #[inline(always)]
    fn find_crests(&mut self, levels: &[Lanes<S>; GROUPS], gain: f32) {
        self.spectrum[..POINTS / 2].copy_from_slice(&self.partials);
        self.spectrum[POINTS / 2] = Complex32::ZERO;
        for (group, (phase, level)) in self.phases.iter().zip(levels).enumerate() {
            let added = *phase * (*level * gain);
            for (lane, sum) in self.spectrum[2 + group * LANES..][..LANES].iter_mut().enumerate() {
                *sum += Complex32::new(added.re[lane], added.im[lane]);
            }
        }
        // These fail only on buffers of the wrong length, or with an imaginary part at either end.
        _ = self.inverse.process_with_scratch(&mut self.spectrum, &mut self.points, &mut self.scratch);
        let scale = self.points.iter().fold(1e-9, |peak, point| point.abs().max(peak)).recip();
        let mut total = 0.0;
        for point in &mut self.points {
            let height = *point * scale;
            // The eighth power counts only what lies near the peak.
            *point = height * (height * height).max(1e-3).powi(3);
            total += point.abs();
        }
        self.points.iter_mut().for_each(|point| *point /= total + 1e-9);
        self.transform();
    }

    #[inline(always)]
    fn transform(&mut self) {
        _ = self.forward.process_with_scratch(&mut self.points, &mut self.spectrum, &mut self.scratch);
    }
}

/// The sine of the angle from one direction to another, but no less beyond a right angle.
#[inline(always)]
fn angle_between<S: Simd>(from: ComplexLanes<S>, to: ComplexLanes<S>) -> Lanes<S> {
    let apart = to * from.conj();
    (apart.im.abs() - apart.re.min(0.0)).copysign(apart.im)
}
