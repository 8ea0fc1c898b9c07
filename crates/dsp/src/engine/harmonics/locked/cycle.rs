//! One cycle of a held note, and the phases that fit harmonics into it.
//!
//! Each harmonic starts from its low-peak phase or, where the note has a partial of its own, from that partial's. It is
//! then shifted in phase to keep the sum off the cycle's crests, but never so far that it stops adding to the partial.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use fearless_simd::i32x8;
use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::orders::GROUPS;
use super::recipe::Recipe;
use super::steering::{Evidence, Phases, Steering};
use crate::history::History;
use crate::lanes::*;
use crate::units::{frames, one_pole_step, smooth_step};

/// Four points for each period of the highest harmonic.
const POINTS: usize = 128;
/// How often the cycle is measured: while the note is young, and once its mean has a whole averaging time behind it.
/// At 24 ms the phases follow too slowly, and a real bass's peak rises by 0.3 dB.
const HOP_S: [f32; 2] = [0.008, 0.016];
const YOUNG_HOPS: f32 = 8.0;
const AVERAGING_TIME_S: f32 = 0.04;
/// Drums make a measurement of the partials under this pitch less sure: by this many times their power against the
/// note's, as far as that lies in this range.
const KICK_HZ: f32 = 200.0;
const INTRUSION_VARIANCE: f32 = 100.0;
const INTRUSION: [f32; 2] = [0.03, 5.0];
/// A partial counts from where its mean has the first fraction of its mean power. A tone that merely lies near a
/// harmonic beats against it, and has less.
const STEADINESS: [f32; 2] = [0.35, 0.7];
/// A partial under the first fraction of what is added to it cannot be thinned. From the second on, it is added to.
const FAINT_FRACTION: [f32; 2] = [0.15, 0.5];
/// A harmonic within this angle of an equal partial still lifts it by 5.3 dB.
const MAX_ANGLE_RAD: f32 = 0.8;
/// A cycle whose overtones have under the first fraction of its power is a sine, which the low-peak phases already fit.
const RICH_FRACTION: [f32; 2] = [0.004, 0.04];
/// Crests are judged as if the harmonics had at least this gain, so that one set of phases serves any level.
const MIN_GAIN: f32 = 1.0;
/// The search away from the crests takes this many steps, of this size at most.
const CREST_STEPS: usize = 3;
const CREST_STEP_RAD: f32 = 0.5;
/// A fundamental with less than this of the note's amplitude has no phase to go by.
const MISSING_FUNDAMENTAL: f32 = 0.2;

/// Where a note is in the source's history.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// The age of the sample at which the note has the phase `cycles`. It is negative where that is still to come.
    pub age: f32,
    pub cycles: f32,
    pub hz: f32,
    /// The note's amplitude in the bass band.
    pub amplitude: f32,
    /// The power of the drums against the note's.
    pub intrusion: f32,
    /// For how long the note has sounded.
    pub age_s: f32,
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
    /// The variance of each mean, against that of one clean measurement.
    variances: [Lanes<S>; POINTS / 2 / LANES],
    /// The steady partials after `phase` and `bass`.
    partials: [Complex32; POINTS / 2],
    /// The phase that `phase` and `bass` gave the fundamental when the means were last taken.
    original_phasor: Complex32,
    steering: Steering<S>,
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
            variances: [splat(simd, 0.0); _],
            partials: [Complex32::ZERO; _],
            original_phasor: Complex32::ONE,
            steering: Steering::new(simd, rate_hz),
        }
    }

    /// Forgets its note.
    pub fn reset(&mut self) {
        (self.ticks_to_hop, self.hops, self.variances) = (0, 0.0, [splat(self.simd, 1e12); _]);
    }

    /// The phase of each harmonic for one more tick of the note.
    #[inline(always)]
    pub fn phases(&mut self, source: &History, place: Place, recipe: &Recipe<S>) -> &Phases<S> {
        if self.ticks_to_hop == 0 {
            self.ticks_to_hop = self.hop_ticks[usize::from(self.hops >= YOUNG_HOPS)];
            self.hop(source, place, recipe);
        }
        self.ticks_to_hop -= 1;
        self.steering.advance()
    }

    /// The first eight partials of the source against the note's amplitude, at the start of the oscillator's cycle.
    #[inline(always)]
    pub fn lowest_partials(&self) -> ComplexLanes<S> {
        let [(first, _), (second, _), ..] = self.means;
        let partials = ComplexLanes { re: first.re.slide::<1>(second.re), im: first.im.slide::<1>(second.im) };
        if self.original_phasor == Complex32::ONE {
            partials
        } else {
            partials * powers(self.simd, self.original_phasor)
        }
    }

    #[inline(always)]
    fn hop(&mut self, source: &History, place: Place, recipe: &Recipe<S>) {
        self.hops += 1.0;
        self.steering.hear(place.hz, self.hops, place.age < 0.0);
        self.fold(source, place, recipe);
        self.average(place, recipe);
        let levels = recipe.levels(place.hz, recipe.dynamics_gain(place.amplitude));
        let overtones: f32 = self.partials[2..].iter().map(Complex32::norm_sqr).sum();
        let rich_fraction = overtones / (overtones + self.partials[1].norm_sqr() + 1e-18);
        let richness = smooth_step(RICH_FRACTION[0], RICH_FRACTION[1], rich_fraction);
        let aims = self.aims(&levels, &self.homes(&levels, recipe), richness * f32::from(recipe.aligns), recipe);
        let (mean, power) = &self.means[0];
        let evidence =
            Evidence { hops: self.hops, age_s: place.age_s, steadiness: mean.norm_sqr()[1] / power[1], richness };
        self.steering.aim(&aims, evidence, self.ticks_to_hop);
    }

    /// Folds the last two periods into one, and takes its partials. A young note's lie ahead, as far as they are known.
    #[inline(always)]
    fn fold(&mut self, source: &History, place: Place, recipe: &Recipe<S>) {
        let (simd, period) = (self.simd, self.rate_hz / place.hz);
        let end_age = (place.age - (2.0 * period - place.age_s * self.rate_hz).max(period / 2.0)).max(0.0);
        self.original_phasor = recipe.original_phasor(place.hz);
        let end_cycles = place.cycles + self.original_phasor.arg() / TAU + (place.age - end_age) / period;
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

    /// Takes the spectrum into the means, and those into the steady partials. Each mean is a Kalman filter, so a held
    /// note hardly heeds a kick, and a note that began under one soon forgets it.
    #[inline(always)]
    fn average(&mut self, place: Place, recipe: &Recipe<S>) {
        let (simd, averaging_step) = (self.simd, self.averaging_steps[usize::from(self.hops > YOUNG_HOPS + 1.0)]);
        let drift = averaging_step * averaging_step / (1.0 - averaging_step);
        let intrusion = place.intrusion.clamp(INTRUSION[0], INTRUSION[1]) - INTRUSION[0];
        self.spectrum[0] = Complex32::ZERO;
        let bins = self.spectrum.as_chunks::<LANES>().0.iter().zip(self.partials.as_chunks_mut::<LANES>().0);
        let means = self.means.iter_mut().zip(&mut self.variances);
        for ((first, ((mean, power), variance)), (bins, partials)) in (0u8..).step_by(LANES).zip(means).zip(bins) {
            let height = counting(simd, first.into()).max(1.0) * (place.hz / KICK_HZ);
            let noise =
                ((height * height) * (height * height) + 1.0).recip().mul_add(INTRUSION_VARIANCE * intrusion, 1.0);
            let step = ((*variance + drift) / (*variance + drift + noise)).max(self.steering.unsettledness());
            *variance = step * noise;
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
        // Where the fundamental is missing, the oscillator's own phase stands in for it.
        let fundamental = self.partials[1]
            + MISSING_FUNDAMENTAL / 4.0 * (1.0 - self.partials[1].norm_sqr() / MISSING_FUNDAMENTAL.powi(2)).max(0.0);
        let fundamental = fundamental / (fundamental.norm_sqr() + 1e-18).sqrt();
        let mut turns = powers(self.simd, fundamental);
        let group_turn = ComplexLanes::splat(self.simd, Complex32::new(turns.re[LANES - 1], turns.im[LANES - 1]));
        turns = turns * ComplexLanes::splat(self.simd, fundamental);

        let mut homes = recipe.low_peak_phases.map(|phase| (phase, splat(self.simd, 0.0)));
        for (group, (home, bond)) in homes.iter_mut().enumerate() {
            (*home, turns) = (*home * turns, turns * group_turn);
            let partial = ComplexLanes::from_fn(self.simd, |lane| self.partials[2 + group * LANES + lane]);
            let size = (partial.norm_sqr() + 1e-18).sqrt();
            let fraction = size / levels[group].mul_add(recipe.added_gain, 1e-3);
            *bond = smooth_steps(FAINT_FRACTION[0], FAINT_FRACTION[1], fraction) * f32::from(recipe.aligns);
            let between = *home * (-*bond + 1.0)
                + partial * (*bond / size)
                + ComplexLanes::splat(self.simd, Complex32::from(1e-6));
            *home = between * between.norm_sqr().sqrt().recip();
        }
        homes
    }

    /// The phases that a few steps lead to, from the homes and away from the crests. Every hop starts from the homes
    /// again, so nothing that happened before can linger.
    #[inline(always)]
    fn aims(
        &mut self,
        levels: &[Lanes<S>; GROUPS],
        homes: &[(ComplexLanes<S>, Lanes<S>); GROUPS],
        richness: f32,
        recipe: &Recipe<S>,
    ) -> Phases<S> {
        let (mut aims, mut angles_rad) = (homes.map(|(home, _)| home), [splat(self.simd, 0.0); GROUPS]);
        for _ in 0..if richness > 0.0 { CREST_STEPS } else { 0 } {
            self.find_crests(&aims, levels, recipe.added_gain.max(MIN_GAIN));
            for (group, (aim, angle_rad)) in aims.iter_mut().zip(&mut angles_rad).enumerate() {
                let (level, (home, bond)) = (levels[group], homes[group]);
                let crest = ComplexLanes::from_fn(self.simd, |lane| self.spectrum[2 + group * LANES + lane]);
                let slope = (*aim * crest.conj()).im * level / level.mul_add(level, 0.01);
                let step_rad = (slope * richness).max(-1.0).min(1.0) * CREST_STEP_RAD;
                let most_rad = bond.mul_add(MAX_ANGLE_RAD - PI, PI);
                *angle_rad = (*angle_rad + step_rad).max(-most_rad).min(most_rad);
                *aim = home * ComplexLanes::phasors(*angle_rad * TAU.recip());
            }
        }
        aims
    }

    /// Leaves in `spectrum` how much each partial, in phase, would raise the crests of the note with its harmonics.
    #[inline(always)]
    fn find_crests(&mut self, phases: &Phases<S>, levels: &[Lanes<S>; GROUPS], gain: f32) {
        self.spectrum[..POINTS / 2].copy_from_slice(&self.partials);
        self.spectrum[POINTS / 2] = Complex32::ZERO;
        for (group, (phase, level)) in phases.iter().zip(levels).enumerate() {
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

/// The first eight powers of a number.
#[inline(always)]
fn powers<S: Simd>(simd: S, base: Complex32) -> ComplexLanes<S> {
    let mut power = Complex32::ONE;
    ComplexLanes::from_fn(simd, |_| {
        power *= base;
        power
    })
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
