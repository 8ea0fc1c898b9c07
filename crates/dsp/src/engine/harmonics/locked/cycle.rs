//! One cycle of a held note, and the phases that fit harmonics into it.
//!
//! Each harmonic starts from its low-peak phase or, where the note has a partial of its own, from that partial's. It is
//! then shifted in phase to keep the sum off the cycle's crests, but never so far that it stops adding to the partial.

use std::f32::consts::TAU;
use std::sync::Arc;

use fearless_simd::i32x8;
use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::orders::GROUPS;
use super::recipe::Recipe;
use crate::history::History;
use crate::lanes::*;
use crate::units::{frames, one_pole_step, smooth_step};

/// Four points for each period of the highest harmonic.
const POINTS: usize = 128;
/// How often the cycle is measured: while the note is young, and once its mean has a whole averaging time behind it.
/// At 24 ms the phases follow too slowly, and a real bass's peak rises by 0.3 dB.
const HOP_S: [f32; 2] = [0.008, 0.016];
const YOUNG_HOPS: f32 = 8.0;
const AVERAGING_TIME_S: f32 = 0.06;
/// Under an intrusion, partials below this are averaged for longer.
const KICK_HZ: f32 = 200.0;
/// A partial counts from where its mean has the first fraction of its mean power. A tone that merely lies near a
/// harmonic beats against it, and has less.
const STEADINESS: [f32; 2] = [0.35, 0.7];
/// A partial under the first fraction of what is added to it cannot be thinned. From the second on, it is added to.
const FAINT_FRACTION: [f32; 2] = [0.15, 0.5];
/// A harmonic within this angle of an equal partial still lifts it by 5.3 dB.
const MAX_ANGLE_RAD: f32 = 0.75;
/// A cycle whose overtones have under the first fraction of its power is a sine, which the low-peak phases already fit.
const RICH_FRACTION: [f32; 2] = [0.004, 0.04];
/// Crests are judged as if the harmonics had at least this gain, so that one set of phases serves any level.
const MIN_GAIN: f32 = 1.0;
/// How hard a harmonic is pulled back to where it started, off the crests, and into the angle above.
const HOME_PULL: f32 = 0.3;
const CREST_PULL: f32 = 1.5;
const PARTIAL_PULL: f32 = 3.0;
/// The search at a note's start: its steps, and their size.
const SEARCH_STEPS: usize = 16;
const SEARCH_STEP: f32 = 0.3;
/// After that, any shift is heard as a change of pitch. This is the size of the steps, and the fastest shift.
const FOLLOWING_STEP: f32 = 0.1;
const MAX_SHIFT_RAD_PER_S: f32 = 5.5;

type Harmonics<S> = [ComplexLanes<S>; GROUPS];

/// Where a note is in the source's history.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// The age of the sample at which the note has the phase `cycles`. It is negative where that is still to come.
    pub age: f32,
    pub cycles: f32,
    pub hz: f32,
    /// The note's amplitude in the bass band.
    pub amplitude: f32,
    pub intrusion: f32,
}

pub(super) struct Cycle<S: Simd> {
    simd: S,
    rate_hz: f32,
    hop_ticks: [usize; 2],
    averaging_steps: [f32; 2],
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    points: Box<[f32]>,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    ticks_to_hop: usize,
    hops: f32,
    /// The mean of each partial of the source, and of its power, against the note's amplitude.
    means: [(ComplexLanes<S>, Lanes<S>); POINTS / 2 / LANES],
    /// The steady partials after `phase` and `bass`.
    partials: [Complex32; POINTS / 2],
    phases: Harmonics<S>,
    /// How far each phase moves in a tick.
    steps_rad: [Lanes<S>; GROUPS],
}

impl<S: Simd> Cycle<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let (mut planner, hop_ticks) =
            (RealFftPlanner::new(), HOP_S.map(|time_s| frames(time_s, rate_hz / LANES as f32)));
        let (forward, inverse) = (planner.plan_fft_forward(POINTS), planner.plan_fft_inverse(POINTS));
        Self {
            simd,
            rate_hz,
            hop_ticks,
            averaging_steps: hop_ticks.map(|ticks| one_pole_step(AVERAGING_TIME_S, rate_hz / (ticks * LANES) as f32)),
            points: forward.make_input_vec().into(),
            spectrum: forward.make_output_vec().into(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())].into(),
            forward,
            inverse,
            ticks_to_hop: 0,
            hops: 0.0,
            means: [(ComplexLanes::zero(simd), splat(simd, 0.0)); _],
            partials: [Complex32::ZERO; _],
            phases: [ComplexLanes::zero(simd); _],
            steps_rad: [splat(simd, 0.0); _],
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
            self.ticks_to_hop = self.hop_ticks[usize::from(self.hops >= YOUNG_HOPS)];
            self.hop(source, place, recipe);
        }
        self.ticks_to_hop -= 1;
        self.rotate();
        &self.phases
    }

    #[inline(always)]
    fn hop(&mut self, source: &History, place: Place, recipe: &Recipe<S>) {
        self.hops += 1.0;
        self.fold(source, place, recipe);
        self.average(place, recipe);
        let levels = recipe.levels(place.hz, recipe.dynamics_gain(place.amplitude));
        let homes = self.homes(&levels, recipe);
        let is_new = self.hops == 1.0;
        if is_new {
            self.phases = homes.map(|(home, _)| home);
        }
        let max_step_rad = MAX_SHIFT_RAD_PER_S * LANES as f32 / self.rate_hz;
        for steps_left in (0..=if is_new { SEARCH_STEPS } else { 0 }).rev() {
            let pulls = self.pulls(&levels, &homes, recipe);
            for (step_rad, pull) in self.steps_rad.iter_mut().zip(pulls) {
                *step_rad = if steps_left > 0 {
                    (pull * SEARCH_STEP).max(-0.5).min(0.5)
                } else {
                    (pull * (FOLLOWING_STEP / self.ticks_to_hop as f32)).max(-max_step_rad).min(max_step_rad)
                };
            }
            if steps_left > 0 {
                self.rotate();
            }
        }
    }

    /// Moving along the unit circle keeps a harmonic's level on the way, even to the opposite side.
    #[inline(always)]
    fn rotate(&mut self) {
        for (phase, &step_rad) in self.phases.iter_mut().zip(&self.steps_rad) {
            let rotated = *phase * ComplexLanes { re: splat(self.simd, 1.0), im: step_rad };
            *phase = rotated * rotated.norm_sqr().mul_add(-0.5, 1.5);
        }
    }

    /// Folds the next two periods, or the newest two, into one, and takes its partials.
    #[inline(always)]
    fn fold(&mut self, source: &History, place: Place, recipe: &Recipe<S>) {
        let (simd, period) = (self.simd, self.rate_hz / place.hz);
        let end_age = (place.age - 2.0 * period).max(0.0);
        let end_cycles = place.cycles + recipe.original_phasor(place.hz).arg() / TAU + (place.age - end_age) / period;
        let (samples, newest) = (source.span(source.capacity(), 0), (source.capacity() - 1) as f32);
        let scale = 2.0 / (POINTS as f32 * (place.amplitude + 1e-9));
        for (first, points) in (0u8..).step_by(LANES).zip(self.points.as_chunks_mut::<LANES>().0) {
            let back = counting(simd, first.into()).mul_add(-(POINTS as f32).recip(), end_cycles);
            let back = back - back.floor();
            let places = back.mul_add(-period, newest - end_age);
            let (later, earlier) = (between_samples(samples, places), between_samples(samples, places - period));
            *points = ((later - earlier).mul_add(back, earlier) * scale).to_array();
        }
        self.transform();
    }

    /// Takes the spectrum into the means, and those into the steady partials.
    #[inline(always)]
    fn average(&mut self, place: Place, recipe: &Recipe<S>) {
        let (simd, averaging_step) = (self.simd, self.averaging_steps[usize::from(self.hops > YOUNG_HOPS + 1.0)]);
        self.spectrum[0] = Complex32::ZERO;
        let bins = self.spectrum.as_chunks::<LANES>().0.iter().zip(self.partials.as_chunks_mut::<LANES>().0);
        for ((first, (mean, power)), (bins, partials)) in (0u8..).step_by(LANES).zip(&mut self.means).zip(bins) {
            let hz = counting(simd, first.into()).max(1.0) * (place.hz / KICK_HZ);
            let safety = (hz * hz) * (hz * hz);
            let step = (safety * averaging_step / (safety + place.intrusion.min(2.0))).max(self.hops.recip().powi(2));
            let (measured, kept) = (ComplexLanes::from_fn(simd, |lane| bins[lane] + 1e-9), -step + 1.0);
            (*mean, *power) = (*mean * kept + measured * step, *power * kept + measured.norm_sqr() * step);
            let steady = *mean * smooth_steps(STEADINESS[0], STEADINESS[1], mean.norm_sqr() / *power);
            for (lane, partial) in partials.iter_mut().enumerate() {
                *partial = Complex32::new(steady.re[lane], steady.im[lane]);
            }
        }
        self.partials[0] = Complex32::ZERO;
        recipe.pass_through_original(place.hz, &mut self.partials[1..]);
    }

    /// Each harmonic's phase before crests are heeded, and how far it is bound to a partial there.
    #[inline(always)]
    fn homes(&self, levels: &[Lanes<S>; GROUPS], recipe: &Recipe<S>) -> [(ComplexLanes<S>, Lanes<S>); GROUPS] {
        let mut homes = recipe.low_peak_phases.map(|phase| (phase, splat(self.simd, 0.0)));
        for (group, (home, bond)) in homes.iter_mut().enumerate().filter(|_| recipe.aligns) {
            let partial = ComplexLanes::from_fn(self.simd, |lane| self.partials[2 + group * LANES + lane]);
            let size = (partial.norm_sqr() + 1e-18).sqrt();
            let fraction = size / levels[group].mul_add(recipe.added_gain, 1e-3);
            *bond = smooth_steps(FAINT_FRACTION[0], FAINT_FRACTION[1], fraction);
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
        let rich_fraction = overtones / (overtones + self.partials[1].norm_sqr() + 1e-18);
        let richness = f32::from(recipe.aligns) * smooth_step(RICH_FRACTION[0], RICH_FRACTION[1], rich_fraction);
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
        let (scale, mut totals) = (peak_of(self.simd, &self.points).max(1e-9).recip(), splat(self.simd, 0.0));
        for points in self.points.as_chunks_mut::<LANES>().0 {
            let heights = load(self.simd, points) * scale;
            // The eighth power counts only what lies near the peak.
            let squares = (heights * heights).max(1e-3);
            let slopes = heights * squares * squares * squares;
            (*points, totals) = (slopes.to_array(), totals + slopes.abs());
        }
        let scale = (totals.reduce_sum() + 1e-9).recip();
        self.points.iter_mut().for_each(|point| *point *= scale);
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

/// Linear interpolation at places that lie within the samples.
#[inline(always)]
fn between_samples<S: Simd>(samples: &[f32], places: Lanes<S>) -> Lanes<S> {
    let (simd, whole) = (places.simd, places.floor().min((samples.len() - 2) as f32));
    let mut pairs = [[0.0; 2]; LANES];
    for (pair, index) in pairs.iter_mut().zip(whole.to_int::<i32x8<S>>().to_array()) {
        *pair = samples.get(index as usize..).and_then(<[f32]>::first_chunk).copied().unwrap_or_default();
    }
    let (before, after) = load(simd, pairs.as_flattened()).deinterleave(load(simd, &pairs.as_flattened()[LANES..]));
    (after - before).mul_add(places - whole, before)
}
