//! What the readings around one moment say of the note that plays there.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::partials::PARTIALS;
use super::reader::Reading;
use super::tracks::TrackId;
use crate::units::smooth_step;

/// Readings further than this from the moment are not looked at.
pub(super) const REACH_S: f32 = 0.11;
/// A note's support is the mean quality of its readings within the first time, or within the second if that is more.
/// The second carries a note through a noisy attack.
const SUPPORT_REACH_S: [f32; 2] = [0.014, 0.05];
/// The note that is playing keeps its place until another has this many times its support.
const TAKEOVER_RATIO: f32 = 1.2;
/// The slope of the pitch is fitted to the readings within this time.
const SLOPE_REACH_S: f32 = 0.048;
/// A slope counts once it moves the pitch, in this time, by the readings' own deviation.
const SLOPE_PROOF_S: f32 = 0.02;
/// Past the newest reading a slope is taken to go on at this share, since a kick's sweep flattens.
const SLOPE_PERSISTENCE: f32 = 0.5;
/// After the attack that moves the pitch by this share at most: of a lone partial, whose leap to the next note
/// looks like a steep slope, and of a note with overtones.
const MAX_UNHEARD_SHARE: [f32; 2] = [0.005, 0.03];
/// Where the newest reading is this old, the pitch drifts by no more than that share in as long again.
const STALE_S: f32 = 0.008;
/// How fast a held pitch may wander, as a share of itself in a second. A reading that far off counts as that much less
/// exact, so clean readings are followed closely and noisy ones are averaged.
const WANDER_PER_S: f32 = 0.08;
/// A moving pitch wanders by this share of its slope as well.
const WANDER_PER_SLOPE: f32 = 0.3;
/// Levels and the phase are averaged within the first time on a clean note, and within the second on a noisy one.
const LEVEL_REACH_S: [f32; 2] = [0.007, 0.035];
const NOISY_MISMATCH: f32 = 0.1;
/// A pitch that moves by this share of itself in a second is a sweep, and its levels are not averaged.
const SWEEP_SLOPE: f32 = 1.5;
/// The overtones vouch for the lows with this much of their power, and with no more than this many times the lows'.
const OVERTONES_WEIGHT: f32 = 4.2;
const MAX_OVERTONES_RATIO: f32 = 3.0;

/// Overtones under this share prove nothing, however well they repeat.
const MIN_OVERTONE_SHARE: f32 = 0.01;
/// A kick's attack has overtones too. They are doubted by this much, which fades between these times after a hit.
const YOUNG_DOUBT: f32 = 0.5;
const YOUTH_S: [f32; 2] = [0.02, 0.07];
/// A pitch may wobble for this long after a hit. A step larger than this share is an octave error, and counts no more.
const ATTACK_S: f32 = 0.12;
const MAX_WOBBLE_STEP: f32 = 0.1;
/// A reading vouches for the start of its window, which is twice its age.
const WINDOW_PER_AGE: f32 = 2.0;
/// Where two notes compete, a lone partial may be a kick, and a note that is only still present may be dying.
const LONE_STANDING: f32 = 0.2;
const SUSTAINED_STANDING: f32 = 0.3;
/// A slur of a tone moves an overtone by this share.
const OVERTONE_STRAY: f32 = 0.13;
/// Between these intrusions, the levels of this many partials come to be averaged against what beats with them.
const CROWDED_INTRUSION: [f32; 2] = [0.2, 0.96];
const CROWDED_PARTIALS: usize = 4;
/// For that average, readings whose lows repeat better than this count as equally clean.
const CLEAN_MISMATCH: f32 = 0.2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Estimate {
    pub track: TrackId,
    /// How well the readings bear the note out, from 0 to 1: those close by, and those further around.
    pub support: [f32; 2],
    pub outlasts_hits: bool,
    pub hz: f32,
    /// How fast the pitch moves, as a share of itself in a second.
    pub slope: f32,
    /// As much of that as can be counted on for the next moments.
    pub drift: f32,
    /// The standard deviation of a reading's pitch, against the pitch.
    pub deviation: f32,
    /// The phase of the fundamental as a cosine, in turns, and its standard deviation in radians.
    pub turns: f32,
    pub phase_deviation_rad: f32,
    pub powers: [f32; PARTIALS],
    pub overtone_share: f32,
    pub residual: f32,
    /// How far the pitch that is found goes to and fro, as a share of itself in a second.
    pub wobble_per_s: f32,
    /// How well its best reading so far shows a series of overtones, as no kick has.
    pub series: f32,
    /// The power in the lows that is not the note's, against the power that is.
    pub intrusion: f32,
}

/// The readings, and the moment that they are weighed for.
struct Around<'a> {
    readings: &'a [Reading],
    now: i64,
    newest: i64,
    frame_s: f32,
}

impl Around<'_> {
    /// The readings between the hits that enclose a note, unless it ended before this hit.
    #[inline(always)]
    fn of_track(&self, track: TrackId, hit: u64) -> Option<Self> {
        let mut own = self.readings.iter().filter(|reading| track != 0 && reading.track == track);
        let (first, last) = (own.clone().next()?, own.next_back()?);
        let is_unread = self.readings.last()?.hit < hit;
        if last.hit < hit && !(is_unread && last.outlasts_hits) {
            return None;
        }
        let start = self.readings.iter().position(|reading| reading.hit == first.hit && reading.track != 0)?;
        let end = self.readings.iter().rposition(|reading| reading.hit == last.hit)?;
        Some(Self { readings: &self.readings[start..=end], newest: self.readings[end].frame, ..*self })
    }

    /// How far ahead of now lies what a reading measured this long before it was taken.
    #[inline(always)]
    fn ahead_s(&self, reading: &Reading, age_s: f32) -> f32 {
        (reading.frame - self.now) as f32 * self.frame_s - age_s
    }

    /// The same for its pitch, except that where no reading can reach now, the newest counts as if it did.
    #[inline(always)]
    fn distance_s(&self, reading: &Reading) -> f32 {
        let age_s = if reading.track == 0 { SUPPORT_REACH_S[0] } else { reading.pitch_age_s };
        self.ahead_s(reading, WINDOW_PER_AGE * age_s).max((reading.frame - self.newest) as f32 * self.frame_s)
    }

    /// A kick only falls and a slur moves one way, while the pitch of notes that beat swings.
    #[inline(always)]
    fn wobble_per_s(&self, hit: u64) -> f32 {
        let found = self
            .readings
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
        let [mut votes, mut weights, mut claims] = [[0.0; 2], [1e-9; 2], [0.0; 2]];
        for reading in self.readings {
            let (distance_s, quality) = (self.distance_s(reading), f32::from(reading.track == track) * reading.quality);
            for scale in 0..2 {
                let weight = bell(distance_s / SUPPORT_REACH_S[scale]);
                votes[scale] += weight * quality;
                claims[scale] += weight * quality * standing(reading);
                weights[scale] += weight * f32::from(!reading.is_second);
            }
        }
        ([votes[0] / weights[0], votes[1] / weights[1]], claims[0] / weights[0] + claims[1] / weights[1])
    }
}

/// The share of the overtones against what could be mistaken for them.
#[inline(always)]
fn series(reading: &Reading) -> f32 {
    let youth = smooth_step(YOUTH_S[1], YOUTH_S[0], reading.since_hit_s);
    reading.overtone_share / (reading.residual.sqrt() + MIN_OVERTONE_SHARE + YOUNG_DOUBT * youth)
}

/// Where a note starts or is slurred, its strongest overtone can pass for a lone partial, and so for a kick.
#[inline(always)]
fn is_overtone(reading: &Reading, note: &Reading) -> bool {
    let ratio = reading.hz / note.hz;
    !reading.has_overtones && (ratio / ratio.round().clamp(2.0, 3.0) - 1.0).abs() < OVERTONE_STRAY
}

/// How much a reading counts where two notes compete.
#[inline(always)]
fn standing(reading: &Reading) -> f32 {
    match (reading.is_found, reading.has_overtones) {
        (true, true) => 1.0,
        (true, false) => LONE_STANDING,
        (false, _) => SUSTAINED_STANDING,
    }
}

impl Estimate {
    /// The note at the frame `now`, which follows the hit with this number. `playing` is the note so far.
    #[inline(always)]
    pub fn at(now: i64, readings: &[Reading], hit: u64, playing: TrackId, frame_s: f32) -> Option<Self> {
        let (mut best, mut best_score) = (0, 0.0);
        let newest = readings.iter().rfind(|reading| reading.hit == hit).or(readings.last())?.frame;
        let whole = Around { readings, now, newest, frame_s };
        let since_hit = readings.iter().filter(|reading| reading.track != 0 && reading.hit == hit);
        let rich =
            since_hit.clone().filter(|reading| reading.has_overtones).max_by_key(|reading| reading.quality.to_bits());
        for reading in
            since_hit.filter(|reading| reading.track != playing && !rich.is_some_and(|rich| is_overtone(reading, rich)))
        {
            let score = (reading.quality + 0.01)
                * standing(reading)
                * bell(whole.distance_s(reading) / SUPPORT_REACH_S[1]).powi(2);
            if score > best_score {
                (best, best_score) = (reading.track, score);
            }
        }
        let weigh = |track: TrackId| whole.of_track(track, hit).map(|around| (track, around.support(track), around));
        let (track, (support, _), around) = match (weigh(playing), weigh(best)) {
            (Some(old), Some(new)) if new.1.1 > TAKEOVER_RATIO * old.1.1 => new,
            (old, new) => old.or(new)?,
        };
        let (mut estimate, around) = (Self { track, support, ..Self::default() }, &around);
        let own = around.readings.iter().filter(|reading| reading.track == track);
        let good = own.clone().filter(|reading| reading.is_found);
        let nearest = |reading: &&Reading| around.ahead_s(reading, reading.pitch_age_s).abs().to_bits();
        let anchor = good.clone().min_by_key(nearest).or_else(|| own.clone().min_by_key(nearest))?;
        estimate.outlasts_hits = anchor.outlasts_hits;
        estimate.series = good.map(series).fold(0.0, f32::max);
        estimate.wobble_per_s = if anchor.outlasts_hits { 0.0 } else { whole.wobble_per_s(hit) };
        estimate.fit_pitch(around, anchor);
        estimate.weigh_partials(around, anchor);
        Some(estimate)
    }

    /// The same a moment later.
    pub fn later(self, time_s: f32) -> Self {
        Self { turns: self.turns + self.hz * time_s, hz: self.hz * (1.0 + self.drift * time_s), ..self }
    }

    #[inline(always)]
    fn fit_pitch(&mut self, around: &Around<'_>, anchor: &Reading) {
        let anchor_s = around.ahead_s(anchor, anchor.pitch_age_s);
        let point = |reading: &Reading| (around.ahead_s(reading, reading.pitch_age_s), reading.hz / anchor.hz - 1.0);
        let own = around.readings.iter().filter(|reading| reading.track == anchor.track);

        let [mut weights, mut times, mut squares, mut offsets, mut products, mut variances] = [0.0; 6];
        for reading in own.clone() {
            let (time_s, offset) = point(reading);
            let time_s = time_s - anchor_s;
            let weight = (f32::from(reading.is_found) * reading.quality.powi(2) + 1e-6) * bell(time_s / SLOPE_REACH_S);
            (weights, times, squares) = (weights + weight, times + weight * time_s, squares + weight * time_s * time_s);
            (offsets, products) = (offsets + weight * offset, products + weight * time_s * offset);
            variances += weight * reading.variance;
        }
        let (mean_s, variance) = (times / weights, variances / weights);
        let spread = squares / weights - mean_s * mean_s;
        let slope = (products - mean_s * offsets) / weights / (spread + 4e-6);
        let proof = slope * slope * SLOPE_PROOF_S.powi(2) * spread / SLOPE_REACH_S.powi(2) * 7.0;
        (self.slope, self.deviation) = (slope * proof / (proof + variance + 1e-12), variance.sqrt());

        // The pitch moves on past the newest reading, but only a kick moves far.
        let (heard_until_s, most) = (
            anchor_s.min(0.0),
            if anchor.since_hit_s < ATTACK_S { 1.0 } else { MAX_UNHEARD_SHARE[usize::from(anchor.outlasts_hits)] },
        );
        let unheard = (SLOPE_PERSISTENCE * self.slope * -heard_until_s.max(-SLOPE_REACH_S)).clamp(-most, most);
        let most_drift = if heard_until_s < -STALE_S { most / STALE_S } else { f32::MAX };
        self.drift = self.slope.clamp(-most_drift, most_drift);
        let wander = WANDER_PER_S + WANDER_PER_SLOPE * self.slope.abs();
        let [mut weights, mut offsets] = [1e-9, 0.0];
        for reading in own {
            let (time_s, offset) = point(reading);
            let variance = reading.variance + (wander * time_s).powi(2) + 1e-8;
            let weight = (f32::from(reading.is_found) * reading.quality + 1e-4) * bell(time_s / REACH_S)
                / (variance * variance.sqrt());
            let travel = self.slope * (time_s - heard_until_s).clamp(-SLOPE_REACH_S, SLOPE_REACH_S) - unheard;
            (weights, offsets) = (weights + weight, offsets + weight * (offset - travel));
        }
        self.hz = anchor.hz * (1.0 + (offsets / weights).clamp(-0.3, 0.5));
        self.hz = self.hz.max(super::MIN_HZ);
    }

    #[inline(always)]
    fn weigh_partials(&mut self, around: &Around<'_>, anchor: &Reading) {
        let own = around.readings.iter().filter(|reading| reading.track == anchor.track);
        let ahead_s = |reading: &Reading| around.ahead_s(reading, reading.partials_age_s);
        let local = own.clone().min_by_key(|reading| ahead_s(reading).abs().to_bits()).unwrap_or(anchor);
        let [earliest_s, latest_s] = [own.clone().next(), own.clone().next_back()].map(|end| end.map_or(0.0, ahead_s));
        let centre_s = 0f32.max(earliest_s).min(latest_s);
        let noisiness = (local.lows_mismatch / NOISY_MISMATCH).min(1.0) / (1.0 + (self.slope / SWEEP_SLOPE).powi(2));
        let reach_s = LEVEL_REACH_S[0] + (LEVEL_REACH_S[1] - LEVEL_REACH_S[0]) * noisiness.sqrt();

        let (mut weights, mut fundamental, mut stray_power, mut note_power) = (1e-12, Complex32::ZERO, 0.0, 1e-24);
        for reading in own {
            let time_s = ahead_s(reading);
            let weight = (reading.quality + 0.05) * bell((time_s - centre_s) / reach_s);
            if weight == 0.0 {
                continue;
            }
            weights += weight;
            let mean_hz = self.hz * (1.0 + 0.5 * self.slope * time_s.clamp(-SLOPE_REACH_S, SLOPE_REACH_S));
            fundamental += reading.partials.phasors[0] * Complex32::from_polar(weight, -TAU * mean_hz * time_s);
            self.powers.iter_mut().zip(reading.partials.powers()).for_each(|(sum, power)| *sum += weight * power);
            self.overtone_share += weight * reading.overtone_share;
            self.residual += weight * reading.residual.max(reading.lows_mismatch);
            stray_power += weight * reading.lows_mismatch * reading.lows_power;
            let vouched = (OVERTONES_WEIGHT * reading.overtones_power).min(MAX_OVERTONES_RATIO * reading.lows_power);
            note_power += weight * ((1.0 - reading.lows_mismatch) * reading.lows_power + vouched);
        }
        self.powers = self.powers.map(|power| power / weights);
        (self.overtone_share, self.residual) = (self.overtone_share / weights, self.residual / weights);
        self.intrusion = stray_power / note_power;
        self.turns = fundamental.arg() / TAU;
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
    fn steady_powers(&self, around: &Around<'_>) -> [f32; CROWDED_PARTIALS] {
        let (mut weights, mut sums) = (1e-24, [Complex32::ZERO; CROWDED_PARTIALS]);
        for reading in around.readings.iter().filter(|reading| reading.track == self.track) {
            let time_s = around.ahead_s(reading, reading.partials_age_s);
            let noise = (reading.lows_mismatch + CLEAN_MISMATCH) * reading.lows_power + 1e-12;
            let (weight, step) = (bell(time_s / REACH_S) / noise, Complex32::cis(-TAU * self.hz * time_s));
            let mut rotation = Complex32::from(weight);
            weights += weight;
            for (sum, phasor) in sums.iter_mut().zip(reading.partials.phasors) {
                rotation *= step;
                *sum += phasor * rotation;
            }
        }
        sums.map(|sum| (sum / weights).norm_sqr())
    }
}

/// 1 at 0, falling smoothly to nothing at ±1.
#[inline(always)]
fn bell(position: f32) -> f32 {
    (1.0 - position * position).max(0.0).powi(2)
}
