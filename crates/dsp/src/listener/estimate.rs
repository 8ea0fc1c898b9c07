//! What the readings around one moment say of the note that plays there.

use std::f32::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use super::heard::MIN_HZ;
use super::partials::PARTIALS;
use super::readings::{Batch, CROWDED_PARTIALS, Reading, Readings};
use super::tracks::TrackId;
use crate::lanes::*;
use crate::units::smooth_step;

/// Readings further than this from the moment are not looked at.
const REACH_S: f32 = 0.11;
/// A note's support is the mean quality of its readings within the first time, or within the second if that is more.
/// The second carries a note through a noisy attack.
const SUPPORT_REACH_S: [f32; 2] = [0.014, 0.05];
/// The note that is playing keeps its place until another has this many times its support.
const TAKEOVER_RATIO: f32 = 1.2;
/// The slope of the pitch is fitted to the readings within this time.
const SLOPE_REACH_S: f32 = 0.048;
/// A slope counts once it moves the pitch, in this time, by the readings' own deviation.
const SLOPE_PROOF_S: f32 = 0.02;
/// Past the newest reading a slope is taken to go on at this fraction, since a kick's sweep flattens.
const SLOPE_PERSISTENCE: f32 = 0.5;
/// After the attack that moves the pitch by this fraction at most: of a lone partial, whose leap to the next note
/// looks like a steep slope, and of a note with overtones.
const MAX_UNHEARD_FRACTION: [f32; 2] = [0.005, 0.03];
/// Where the newest reading is this old, the pitch drifts by no more than that fraction in as long again.
const STALE_S: f32 = 0.008;
/// How fast a held pitch may wander, as a fraction of itself in a second. A reading that far off counts as that much
/// less exact, so clean readings are followed closely and noisy ones are averaged.
const WANDER_PER_S: f32 = 0.08;
/// A moving pitch wanders by this fraction of its slope as well.
const WANDER_PER_SLOPE: f32 = 0.3;
/// Levels and the phase are averaged within the first time on a clean note, and within the second on a noisy one.
const LEVEL_REACH_S: [f32; 2] = [0.007, 0.035];
const NOISY_MISMATCH: f32 = 0.1;
/// A pitch that moves by this fraction of itself in a second is a sweep, and its levels are not averaged.
const SWEEP_SLOPE: f32 = 1.5;
/// The overtones vouch for the lows with this much of their power, and with no more than this many times the lows'.
const OVERTONES_WEIGHT: f32 = 4.2;
const MAX_OVERTONES_RATIO: f32 = 3.0;

/// A pitch may wobble for this long after a hit. A step larger than this fraction is an octave error, and counts no
/// more.
const ATTACK_S: f32 = 0.12;
const MAX_WOBBLE_STEP: f32 = 0.1;
/// A slur of a tone moves an overtone by this fraction.
const OVERTONE_STRAY: f32 = 0.13;
/// Between these intrusions, the levels of the lowest partials come to be averaged against what beats with them.
const CROWDED_INTRUSION: [f32; 2] = [0.2, 0.96];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Estimate {
    pub track: TrackId,
    /// How well the readings bear the note out, from 0 to 1: those close by, and those further around.
    pub support: [f32; 2],
    pub outlasts_hits: bool,
    pub hz: f32,
    /// How fast the pitch moves, as a fraction of itself in a second.
    pub slope: f32,
    /// As much of that as can be counted on for the next moments.
    pub drift: f32,
    /// The standard deviation of a reading's pitch, against the pitch.
    pub deviation: f32,
    /// The phase of the fundamental as a cosine, in cycles, and its standard deviation in radians.
    pub cycles: f32,
    pub phase_deviation_rad: f32,
    pub powers: [f32; PARTIALS],
    pub overtone_fraction: f32,
    pub residual: f32,
    /// How far the pitch that is found goes to and fro, as a fraction of itself in a second.
    pub wobble_per_s: f32,
    /// How well its best reading so far shows a series of overtones, as no kick has.
    pub series: f32,
    /// The power in the lows that is not the note's, against the power that is.
    pub intrusion: f32,
}

/// Some of the readings, and the moment that they are weighed for.
#[derive(Clone)]
pub(super) struct Around<'a, S: Simd> {
    simd: S,
    kept: &'a Readings,
    places: Range<usize>,
    now: i64,
    newest: i64,
    frame_s: f32,
}

/// Eight readings, as seen from that moment.
struct Seen<'a, S: Simd> {
    batch: &'a Batch,
    first_place: usize,
    /// Which of them are among those that are weighed, and which of those belong to the note.
    is_used: Mask<S>,
    is_own: Mask<S>,
    /// How far ahead of now each was taken.
    ahead_s: Lanes<S>,
}

impl<'a, S: Simd> Around<'a, S> {
    /// The readings up to the frame `last_read` that bear on the frame `now`.
    #[inline(always)]
    pub fn new(simd: S, kept: &'a Readings, now: i64, last_read: i64, frame_s: f32) -> Self {
        let is_old = |reading: &Reading| reading.frame == 0 || (now - reading.frame) as f32 * frame_s > REACH_S;
        let start = kept.all().partition_point(is_old);
        let end = kept.all().iter().rposition(|reading| reading.frame <= last_read).map_or(0, |last| last + 1);
        Self { simd, kept, places: start..end.max(start), now, newest: now, frame_s }
    }

    #[inline(always)]
    fn readings(&self) -> &'a [Reading] {
        &self.kept.all()[self.places.clone()]
    }

    /// The numbers of the batches that hold the readings.
    #[inline(always)]
    fn batches(&self) -> Range<usize> {
        self.places.start / LANES..self.places.end.div_ceil(LANES)
    }

    #[inline(always)]
    fn see(&self, number: usize, track: TrackId) -> Seen<'a, S> {
        let (batch, first_place) = (&self.kept.batches()[number], number * LANES);
        let places = counting(self.simd, first_place as u16 as f32);
        let is_used = places.simd_ge(self.places.start as u16 as f32) & places.simd_lt(self.places.end as u16 as f32);
        let is_own = is_used & load(self.simd, &batch.track).simd_eq(track as f32);
        Seen { batch, first_place, is_used, is_own, ahead_s: batch.frames_after(self.simd, self.now) * self.frame_s }
    }

    /// These values where a mask is set, and zero elsewhere.
    #[inline(always)]
    fn only(&self, mask: Mask<S>, values: Lanes<S>) -> Lanes<S> {
        mask.select(values, splat(self.simd, 0.0))
    }

    /// The readings between the hits that enclose a note, unless it ended before this hit.
    #[inline(always)]
    fn of_track(&self, track: TrackId, hit: u64) -> Option<Self> {
        let readings = if track == 0 { &[] } else { self.readings() };
        let first = readings.iter().find(|reading| reading.track == track)?;
        let last = readings.iter().rfind(|reading| reading.track == track)?;
        let is_unread = readings.last()?.hit < hit;
        if last.hit < hit && !(is_unread && last.outlasts_hits) {
            return None;
        }
        let start = readings.iter().position(|reading| reading.hit == first.hit && reading.track != 0)?;
        let end = readings.iter().rposition(|reading| reading.hit == last.hit)?;
        let places = self.places.start + start..self.places.start + end + 1;
        Some(Self { places, newest: readings[end].frame, ..*self })
    }

    /// How far ahead of now lies what a reading measured this long before it was taken.
    #[inline(always)]
    fn ahead_s(&self, reading: &Reading, age_s: f32) -> f32 {
        (reading.frame - self.now) as f32 * self.frame_s - age_s
    }

    /// The longest that a window counts as. Where no reading can reach now, the newest then counts as if it did.
    #[inline(always)]
    fn max_window_s(&self) -> f32 {
        (self.newest - self.now) as f32 * self.frame_s
    }

    /// The note's reading whose measurement of this age lies nearest to now, among those that found it if so asked.
    #[inline(always)]
    fn nearest(
        &self,
        track: TrackId,
        only_found: bool,
        age_s: impl Fn(&Batch) -> &[f32; LANES],
    ) -> Option<&'a Reading> {
        let (mut nearest, mut least_s) = (None, f32::MAX);
        for number in self.batches() {
            let Seen { batch, first_place, is_own, ahead_s, .. } = self.see(number, track);
            let counts = is_own & load(self.simd, &batch.is_found).simd_ge(f32::from(only_found));
            let distances_s =
                counts.select((ahead_s - load(self.simd, age_s(batch))).abs(), splat(self.simd, f32::MAX));
            if distances_s.reduce_min() < least_s {
                least_s = distances_s.reduce_min();
                nearest = set_lanes(distances_s.simd_eq(least_s)).next().map(|lane| first_place + lane);
            }
        }
        self.kept.all().get(nearest?)
    }

    /// The best [series](Batch::series) among the readings that found the note.
    #[inline(always)]
    fn best_series(&self, track: TrackId) -> f32 {
        let mut best = splat(self.simd, 0.0);
        for number in self.batches() {
            let Seen { batch, is_own, .. } = self.see(number, track);
            best = best.max(self.only(is_own, load(self.simd, &batch.series) * load(self.simd, &batch.is_found)));
        }
        best.reduce_max()
    }

    /// A kick only falls and a slur moves one way, while the pitch of notes that beat swings.
    #[inline(always)]
    fn wobble_per_s(&self, hit: u64) -> f32 {
        let found = self
            .readings()
            .iter()
            .filter(|reading| reading.hit == hit && reading.is_found && reading.since_hit_s > ATTACK_S);
        let (mut rises, mut falls) = (0.0, 0.0);
        for (earlier, later) in found.clone().zip(found.skip(1)) {
            let step = (later.hz / earlier.hz - 1.0).clamp(-MAX_WOBBLE_STEP, MAX_WOBBLE_STEP);
            (rises, falls) = (rises + step.max(0.0), falls - step.min(0.0));
        }
        f32::min(rises, falls) / REACH_S
    }

    /// A note's [support](Estimate::support), and its claim against another.
    #[inline(always)]
    fn support(&self, track: TrackId) -> ([f32; 2], f32) {
        let [mut votes, mut weights, mut claims] = [[splat(self.simd, 0.0); 2]; 3];
        for number in self.batches() {
            let (simd, Seen { batch, is_used, is_own, ahead_s, .. }) = (self.simd, self.see(number, track));
            let distance_s = ahead_s - load(simd, &batch.window_s).min(self.max_window_s());
            let quality = self.only(is_own, load(simd, &batch.quality));
            let (claim, count) =
                (quality * load(simd, &batch.standing), self.only(is_used, load(simd, &batch.is_first)));
            for scale in 0..2 {
                let weight = bells(distance_s, SUPPORT_REACH_S[scale]);
                votes[scale] = weight.mul_add(quality, votes[scale]);
                claims[scale] = weight.mul_add(claim, claims[scale]);
                weights[scale] = weight.mul_add(count, weights[scale]);
            }
        }
        let sums = sums([votes[0], votes[1], claims[0], claims[1], weights[0], weights[1], votes[0], votes[0]]);
        let [near, far] = [sums[4] + 1e-9, sums[5] + 1e-9];
        ([sums[0] / near, sums[1] / far], sums[2] / near + sums[3] / far)
    }
}

/// Where a note starts or is slurred, its strongest overtone can pass for a lone partial, and so for a kick.
#[inline(always)]
fn is_overtone(reading: &Reading, note: &Reading) -> bool {
    let ratio = reading.hz / note.hz;
    !reading.has_overtones && (ratio / ratio.round().clamp(2.0, 3.0) - 1.0).abs() < OVERTONE_STRAY
}

impl Estimate {
    /// The note at a moment that follows the hit with this number. `playing` is the note so far.
    #[inline(always)]
    pub fn at<S: Simd>(whole: Around<'_, S>, hit: u64, playing: TrackId) -> Option<Self> {
        let readings = whole.readings();
        let since_hit = &readings[readings.partition_point(|reading| reading.hit < hit)..];
        let since_hit = &since_hit[..since_hit.partition_point(|reading| reading.hit == hit)];
        let whole = Around { newest: since_hit.last().or(readings.last())?.frame, ..whole };

        let mut best = None;
        for track in [playing, Self::rival(&whole, since_hit, playing)] {
            let Some(around) = whole.of_track(track, hit) else { continue };
            let (support, claim) = around.support(track);
            if best.as_ref().is_none_or(|(_, _, old_claim, _)| claim > TAKEOVER_RATIO * old_claim) {
                best = Some((track, support, claim, around));
            }
        }
        let (track, support, _, around) = best?;
        let anchor = match around.nearest(track, true, |batch| &batch.pitch_age_s) {
            Some(found) => found,
            None => around.nearest(track, false, |batch| &batch.pitch_age_s)?,
        };
        let mut estimate = Self { track, support, outlasts_hits: anchor.outlasts_hits, ..Self::default() };
        estimate.series = around.best_series(track);
        estimate.wobble_per_s = if anchor.outlasts_hits { 0.0 } else { whole.wobble_per_s(hit) };
        estimate.fit_pitch(&around, anchor);
        estimate.weigh_partials(&around, anchor);
        Some(estimate)
    }

    /// The note other than the one that is playing which has the best reading near now.
    #[inline(always)]
    fn rival<S: Simd>(whole: &Around<'_, S>, since_hit: &[Reading], playing: TrackId) -> TrackId {
        let (mut best, mut best_score, mut richest) = (0, 0.0, None);
        for reading in since_hit.iter().filter(|reading| reading.track != 0 && reading.track != playing) {
            let distance_s = whole.ahead_s(reading, reading.window_s().min(whole.max_window_s()));
            let nearness = bells(splat(whole.simd, distance_s), SUPPORT_REACH_S[1])[0];
            let score = (reading.quality + 0.01) * reading.standing() * nearness * nearness;
            if score > best_score {
                let rich = richest.get_or_insert_with(|| {
                    since_hit.iter().filter(|rich| rich.has_overtones).max_by_key(|rich| rich.quality.to_bits())
                });
                if !rich.is_some_and(|rich| is_overtone(reading, rich)) {
                    (best, best_score) = (reading.track, score);
                }
            }
        }
        best
    }

    /// The same a moment later.
    pub fn later(self, time_s: f32) -> Self {
        Self { cycles: self.cycles + self.hz * time_s, hz: self.hz * (1.0 + self.drift * time_s), ..self }
    }

    #[inline(always)]
    fn fit_pitch<S: Simd>(&mut self, around: &Around<'_, S>, anchor: &Reading) {
        let (simd, anchor_s, per_hz) = (around.simd, around.ahead_s(anchor, anchor.pitch_age_s), anchor.hz.recip());
        let mut moments = [splat(simd, 0.0); LANES];
        for number in around.batches() {
            let Seen { batch, is_own, ahead_s, .. } = around.see(number, anchor.track);
            let time_s = ahead_s - load(simd, &batch.pitch_age_s) - anchor_s;
            let (offset, quality) = ((load(simd, &batch.hz) - anchor.hz) * per_hz, load(simd, &batch.quality));
            let trust = (quality * quality).mul_add(load(simd, &batch.is_found), 1e-6);
            let weight = around.only(is_own, trust * bells(time_s, SLOPE_REACH_S));
            let terms =
                [splat(simd, 1.0), time_s, time_s * time_s, offset, time_s * offset, load(simd, &batch.variance)];
            for (moment, term) in moments.iter_mut().zip(terms) {
                *moment = weight.mul_add(term, *moment);
            }
        }
        let [weights, times, squares, offsets, products, variances, ..] = sums(moments).to_array();
        let (mean_s, variance) = (times / weights, variances / weights);
        let spread = squares / weights - mean_s * mean_s;
        let slope = (products - mean_s * offsets) / weights / (spread + 4e-6);
        let proof = slope * slope * SLOPE_PROOF_S.powi(2) * spread / SLOPE_REACH_S.powi(2) * 7.0;
        (self.slope, self.deviation) = (slope * proof / (proof + variance + 1e-12), variance.sqrt());

        // The pitch moves on past the newest reading, but only a kick moves far.
        let (heard_until_s, most) = (
            anchor_s.min(0.0),
            if anchor.since_hit_s < ATTACK_S { 1.0 } else { MAX_UNHEARD_FRACTION[usize::from(anchor.outlasts_hits)] },
        );
        let unheard = (SLOPE_PERSISTENCE * self.slope * -heard_until_s.max(-SLOPE_REACH_S)).clamp(-most, most);
        let most_drift = if heard_until_s < -STALE_S { most / STALE_S } else { f32::MAX };
        self.drift = self.slope.clamp(-most_drift, most_drift);
        let wander = WANDER_PER_S + WANDER_PER_SLOPE * self.slope.abs();
        let [mut weights, mut offsets] = [splat(simd, 0.0); 2];
        for number in around.batches() {
            let Seen { batch, is_own, ahead_s, .. } = around.see(number, anchor.track);
            let time_s = ahead_s - load(simd, &batch.pitch_age_s);
            let variance = (time_s * wander).mul_add(time_s * wander, load(simd, &batch.variance) + 1e-8);
            let trust = load(simd, &batch.quality).mul_add(load(simd, &batch.is_found), 1e-4);
            let weight = around.only(is_own, trust * bells(time_s, REACH_S) / (variance * variance.sqrt()));
            let travel = (time_s - heard_until_s).max(-SLOPE_REACH_S).min(SLOPE_REACH_S).mul_sub(self.slope, unheard);
            weights += weight;
            offsets = weight.mul_add((load(simd, &batch.hz) - anchor.hz).mul_sub(per_hz, travel), offsets);
        }
        let (weights, offsets) = (weights.reduce_sum() + 1e-9, offsets.reduce_sum());
        self.hz = anchor.hz * (1.0 + (offsets / weights).clamp(-0.3, 0.5));
        self.hz = self.hz.max(MIN_HZ);
    }

    #[inline(always)]
    fn weigh_partials<S: Simd>(&mut self, around: &Around<'_, S>, anchor: &Reading) {
        let (simd, mut own) = (around.simd, around.readings().iter().filter(|reading| reading.track == anchor.track));
        let local = around.nearest(anchor.track, false, |batch| &batch.partials_age_s).unwrap_or(anchor);
        let [earliest_s, latest_s] = [own.clone().next(), own.next_back()]
            .map(|end| end.map_or(0.0, |reading| around.ahead_s(reading, reading.partials_age_s)));
        let centre_s = 0f32.max(earliest_s).min(latest_s);
        let noisiness = (local.lows_mismatch / NOISY_MISMATCH).min(1.0) / (1.0 + (self.slope / SWEEP_SLOPE).powi(2));
        let reach_s = LEVEL_REACH_S[0] + (LEVEL_REACH_S[1] - LEVEL_REACH_S[0]) * noisiness.sqrt();

        let (mut weights, mut fundamental, mut stray_power, mut note_power) = (1e-12, Complex32::ZERO, 0.0, 1e-24);
        for number in around.batches() {
            let Seen { batch, first_place, is_own, ahead_s, .. } = around.see(number, anchor.track);
            let time_s = ahead_s - load(simd, &batch.partials_age_s);
            let lane_weights = (load(simd, &batch.quality) + 0.05) * bells(time_s - centre_s, reach_s);
            let counts = is_own & lane_weights.simd_gt(0.0);
            if counts.all_false() {
                continue;
            }
            let mean_hz = time_s.max(-SLOPE_REACH_S).min(SLOPE_REACH_S).mul_add(0.5 * self.slope, 1.0) * self.hz;
            let now = ComplexLanes::load(simd, &batch.phasors[0]) * ComplexLanes::phasors(-mean_hz * time_s);
            fundamental += (now * around.only(counts, lane_weights)).sum();
            for lane in set_lanes(counts) {
                let (reading, weight) = (&around.kept.all()[first_place + lane], lane_weights[lane]);
                weights += weight;
                self.powers = load(simd, &reading.partials.powers).mul_add(weight, load(simd, &self.powers)).to_array();
                self.overtone_fraction += weight * reading.overtone_fraction;
                self.residual += weight * reading.residual.max(reading.lows_mismatch);
                stray_power += weight * reading.lows_mismatch * reading.lows_power;
                let vouched =
                    (OVERTONES_WEIGHT * reading.overtones_power).min(MAX_OVERTONES_RATIO * reading.lows_power);
                note_power += weight * ((1.0 - reading.lows_mismatch) * reading.lows_power + vouched);
            }
        }
        self.powers = self.powers.map(|power| power / weights);
        (self.overtone_fraction, self.residual) = (self.overtone_fraction / weights, self.residual / weights);
        self.intrusion = stray_power / note_power;
        self.cycles = fundamental.arg() / TAU;
        let crowding = smooth_step(CROWDED_INTRUSION[0], CROWDED_INTRUSION[1], self.intrusion);
        if crowding > 0.0 {
            let steady_powers = self.steady_powers(around);
            for (power, steady) in self.powers.iter_mut().zip(steady_powers) {
                *power += crowding * (steady.min(*power) - *power);
            }
        }
        self.phase_deviation_rad = ((stray_power + 1e-6 * note_power) / (weights * self.powers[0] + 1e-24)).sqrt();
    }

    /// The power of the lowest partials without what beats against them, leaning on the readings that have least of it.
    #[inline(always)]
    fn steady_powers<S: Simd>(&self, around: &Around<'_, S>) -> [f32; CROWDED_PARTIALS] {
        let simd = around.simd;
        let (mut weights, mut partials) = (splat(simd, 0.0), [ComplexLanes::zero(simd); CROWDED_PARTIALS]);
        for number in around.batches() {
            let Seen { batch, is_own, ahead_s, .. } = around.see(number, self.track);
            let time_s = ahead_s - load(simd, &batch.partials_age_s);
            let weight = around.only(is_own, bells(time_s, REACH_S) * load(simd, &batch.cleanness));
            let step = ComplexLanes::phasors(time_s * -self.hz);
            let mut rotation = step * weight;
            weights += weight;
            for (sum, phasors) in partials.iter_mut().zip(&batch.phasors) {
                *sum = ComplexLanes::load(simd, phasors).mul_add(rotation, *sum);
                rotation = rotation * step;
            }
        }
        let (scale, mut powers) = ((weights.reduce_sum() + 1e-24).recip(), [0.0; CROWDED_PARTIALS]);
        for (power, partial) in powers.iter_mut().zip(partials) {
            *power = (partial.sum() * scale).norm_sqr();
        }
        powers
    }
}

/// 1 at 0, falling smoothly to nothing at this reach to either side.
#[inline(always)]
fn bells<S: Simd>(times_s: Lanes<S>, reach_s: f32) -> Lanes<S> {
    let height = (times_s * times_s).mul_add(-(reach_s * reach_s).recip(), 1.0).max(0.0);
    height * height
}
