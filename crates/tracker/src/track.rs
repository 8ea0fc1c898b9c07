//! The network names the note, and the signal tunes it.
//!
//! Each partial's phase advance gives the pitch, and its amplitude the level. Whatever else lies near a partial shakes
//! its amplitude as much as its phase, while a glide moves only the phase. So the unevenness of the amplitude says how
//! far each partial can be trusted. A clean tone is then followed exactly, and a buried one as the network hears it.

use std::f32::consts::TAU;

use fundament_signal::lanes::*;
use fundament_signal::units::{CENT, smooth_step};

use crate::features::{HOP, HOP_S, RATE_HZ};
use crate::heard::MIN_HZ;
use crate::partials::{PARTIALS, Partials, Window, lows_weights};
use crate::reading::Reading;

/// A pitch that has been named has sounded for at least this many periods.
const NAMED_PERIODS: f32 = 1.3;
/// A change in the named pitch between these sizes is taken at once, since the window has to fit the period.
const FAR_CENTS: [f32; 2] = [20.0, 40.0];
/// How far the network's pitch may be out: for a note, and for a drum.
const NAMED_CENTS: [f32; 2] = [8.0, 20.0];
/// A partial that strays this far from the named pitch is as good as one with the second error, and a farther one is
/// soon worthless. No partial is taken to be better than that either.
const STRAY_CENTS: f32 = 30.0;
const CLEAN_CENTS: f32 = 3.0;
/// Between these shares of other instruments against the bass's, this partial may be this far out, and higher ones more.
const CROWDED_SHARE: [f32; 2] = [0.03, 0.12];
const CROWDED_ORDER: f32 = 5.0;
const CROWDED_CENTS: f32 = 15.0;
/// Between these shares, this fraction of the drums' power counts as unevenness, in partials up to about this pitch.
const DRUMS_SHARE: [f32; 2] = [0.15, 0.35];
const DRUMS_UNEVENNESS: f32 = 0.02;
const DRUMS_HZ: f32 = 110.0;
/// The pitch and the level move by this fraction of an error in a hop. An error of this many deviations is real, and
/// is taken whole.
const STEP: f32 = 0.12;
const PITCH_DEVIATIONS: f32 = 3.0;
const LEVEL_DEVIATIONS: f32 = 4.0;
/// The same fraction for the slope: of a note, and of a drum.
const SLOPE_STEP: [f32; 2] = [0.45, 0.8];
/// The least and the most that the level is taken to ripple, against itself.
const RIPPLE: [f32; 2] = [0.02, 0.25];
/// Once the lows' amplitude is this uneven, the network's level counts as much as their own. It may be this many times
/// theirs.
const DOUBTFUL_UNEVENNESS: f32 = 0.045;
const MAX_NAMED_LEVEL: f32 = 1.5;
/// A partial's own power is followed at half speed where its unevenness has this fraction of it.
const UNEVEN_PARTIAL: f32 = 0.0025;
/// A new note's unevenness against its power, and how fast a trend, a rise and a fall in it are followed.
const NEW_UNEVENNESS: f32 = 0.003;
const TREND_STEP: f32 = 0.4;
const UNEVENNESS_STEP: [f32; 2] = [0.6, 0.25];
/// A note that has lasted several times this long is followed that many times more slowly, up to a limit.
const CALM_S: f32 = 0.2;
const MAX_CALM: f32 = 5.0;
/// No drum keeps its power for this long, to within this fraction in each hop.
const SUSTAIN_S: f32 = 0.08;
const SUSTAIN_CHANGE: f32 = 0.004;

/// What has been measured of one pitch. Times are in samples before the newest.
#[derive(Clone, Copy, Default)]
pub(crate) struct Track {
    /// How many readings it has had.
    pub hops: f32,
    /// The moment that the rest speaks of.
    pub centre_age: f32,
    pub hz: f32,
    /// How fast the pitch moves, in fractions of itself a second.
    pub slope: f32,
    /// The network's last pitch.
    pub named_hz: f32,
    /// The amplitude of the lows, and the mean square of its unevenness against itself.
    pub level: f32,
    pub unevenness: f32,
    pub powers: [f32; PARTIALS],
    start_age: f32,
    measured_hz: f32,
    lows_power: f32,
    /// For how long on end that has not moved. It stops counting at [`SUSTAIN_S`].
    sustained_s: f32,
    phasors: [[f32; PARTIALS]; 2],
    /// Each partial's usual change of amplitude in a hop, and the mean square of what it does beyond that.
    trends: [f32; PARTIALS],
    noises: [f32; PARTIALS],
}

impl Track {
    /// A pitch that has just been named, for the reading that is about to be [followed](Self::follow).
    #[inline(always)]
    pub fn new(hz: f32, elapsed: f32, age: f32) -> Self {
        let start_age = (age + HOP as f32 / 2.0).max(NAMED_PERIODS * RATE_HZ / hz) - elapsed;
        Self { start_age, centre_age: f32::MAX, hz, named_hz: hz, measured_hz: hz, ..Self::default() }
    }

    /// The fundamental's phase.
    #[inline(always)]
    pub fn cycles(&self) -> f32 {
        self.phasors[1][0].atan2(self.phasors[0][0]) / TAU
    }

    #[inline(always)]
    pub fn has_sustained(&self) -> bool {
        self.sustained_s >= SUSTAIN_S
    }

    /// Measures the partials anew, and returns how far the fundamental's phase may be out.
    #[inline(always)]
    pub fn follow<S: Simd>(
        &mut self,
        simd: S,
        reading: &Reading,
        is_note: bool,
        samples: &[f32],
        elapsed: f32,
        age: f32,
    ) -> f32 {
        self.hops += 1.0;
        let (earlier_age, named_change) = (self.centre_age + elapsed, (reading.hz / self.named_hz).ln());
        // The window lies around the moment, as far as the note's start and the newest sample allow.
        self.start_age = (self.start_age + elapsed).min(samples.len() as f32);
        let farness = smooth_step(FAR_CENTS[0] * CENT, FAR_CENTS[1] * CENT, (named_change - self.slope * HOP_S).abs());
        let expected_hz = (self.hz * (self.slope * elapsed / RATE_HZ + farness * named_change).exp()).max(MIN_HZ);
        let period = RATE_HZ / expected_hz;
        let smoothing = (self.start_age - period - 2.0).clamp(1.0, period);
        let reach = (period + smoothing) / 2.0 + 1.0;
        self.centre_age = age.min(self.start_age - reach).min(earlier_age - elapsed / 2.0).max(reach);
        let window = Window { centre: (samples.len() - 1) as f32 - self.centre_age, period, smoothing };
        let (now, before) = (Partials::measure(simd, samples, window).0, ComplexLanes::load(simd, &self.phasors));
        self.phasors = [now.re.to_array(), now.im.to_array()];

        let (powers, orders) = (now.norm_sqr() + 1e-24, counting(simd, 1.0));
        let drums_power =
            f32::from(is_note) * reading.note_level.powi(2) * reading.drums_share / (reading.bass_share + 0.02);
        let drums_noise =
            DRUMS_UNEVENNESS * drums_power * smooth_step(DRUMS_SHARE[0], DRUMS_SHARE[1], reading.drums_share);
        let heights = orders * (expected_hz / DRUMS_HZ);
        let noises = self.noises(powers, before.norm_sqr())
            + ((heights * heights) * (heights * heights) + 1.0).recip() * drums_noise;

        if self.hops > 1.0 {
            let passed_s = (earlier_age - self.centre_age).max(1.0) / RATE_HZ;
            let mean_hz = (self.hz + expected_hz) / 2.0;
            let turns = now * before.conj() * ComplexLanes::phasors(orders * (-mean_hz * passed_s));
            let per_rad = (orders * (TAU * mean_hz * passed_s)).recip();
            let named_error = (reading.hz / expected_hz).ln() + self.slope * (age - self.centre_age) / RATE_HZ;
            let (error, variance) = mean_error(
                angles(turns) * per_rad,
                noises / powers * per_rad * per_rad + crowding(simd, reading) * self.calm().powi(2),
                powers,
                named_error,
                self.calm(),
            );

            // The partials' unevenness averages out over a long note, and the network's error does not.
            let named_variance = (NAMED_CENTS[usize::from(!is_note)] * CENT * self.calm()).powi(2);
            let trust = named_variance / (named_variance + variance);
            let (blended, deviation) = (named_error + trust * (error - named_error), (trust * variance).sqrt());
            let step =
                (2.0 / self.hops).max(STEP / self.calm()) + (blended / (PITCH_DEVIATIONS * deviation + CENT)).powi(4);
            self.hz = (expected_hz * (step.min(1.0) * blended).exp()).max(MIN_HZ);

            let measured_hz = mean_hz * error.exp();
            let own_slope = (measured_hz / std::mem::replace(&mut self.measured_hz, measured_hz)).ln() / passed_s;
            let named_slope = named_change * RATE_HZ / elapsed;
            let slope = named_slope + if self.hops > 2.0 && is_note { trust * (own_slope - named_slope) } else { 0.0 };
            let slope = self.slope + SLOPE_STEP[usize::from(!is_note)] * (slope - self.slope);
            // A slope that the readings' own scatter explains is none.
            self.slope = slope * smooth_step(0.5, 1.5, slope.abs() * HOP_S / (self.calm() * deviation + CENT));
        }
        self.named_hz = reading.hz;
        self.follow_levels(is_note.then_some(reading.note_level), powers, noises);
        (noises[0] / powers[0]).sqrt()
    }

    /// How many times more slowly a long note is followed where it is unclean.
    #[inline(always)]
    fn calm(&self) -> f32 {
        (self.hops * HOP_S / CALM_S).clamp(1.0, MAX_CALM)
    }

    /// The mean square of each amplitude's unevenness.
    #[inline(always)]
    fn noises<S: Simd>(&mut self, powers: Lanes<S>, earlier_powers: Lanes<S>) -> Lanes<S> {
        let simd = powers.simd;
        let noises = if self.hops == 1.0 {
            (powers + powers.reduce_max() * 0.1) * NEW_UNEVENNESS
        } else {
            let (surprises, noises) =
                (powers.sqrt() - earlier_powers.sqrt() - load(simd, &self.trends), load(simd, &self.noises));
            self.trends = flushed_lanes(surprises.mul_add(TREND_STEP, load(simd, &self.trends))).to_array();
            let change = surprises * surprises - noises;
            noises + (change * UNEVENNESS_STEP[0]).max(change * UNEVENNESS_STEP[1]) + 1e-30
        };
        self.noises = noises.to_array();
        noises
    }

    /// Takes the partials' powers where they are clean, and a note's level from the network where they are not.
    #[inline(always)]
    fn follow_levels<S: Simd>(&mut self, note_level: Option<f32>, powers: Lanes<S>, noises: Lanes<S>) {
        let (simd, lows) = (powers.simd, lows_weights(powers.simd, self.hz));
        let power = (powers * lows).reduce_sum();
        self.unevenness = (noises * lows).reduce_sum() / power;
        let is_level = (power / std::mem::replace(&mut self.lows_power, power) - 1.0).abs() < SUSTAIN_CHANGE;
        if !self.has_sustained() {
            self.sustained_s = if is_level { self.sustained_s + HOP_S } else { 0.0 };
        }

        self.level = note_level.map_or(power.sqrt(), |named| {
            let doubt = (self.unevenness / DOUBTFUL_UNEVENNESS.powi(2)).powi(2).min(1e4);
            let level =
                (power.sqrt() + doubt * named.min(MAX_NAMED_LEVEL * power.sqrt().max(self.level))) / (1.0 + doubt);
            let ripple = (LEVEL_DEVIATIONS * self.unevenness.sqrt() + RIPPLE[0]).min(RIPPLE[1] * self.calm());
            let change = (level - self.level) / (ripple * (level + self.level) / 2.0 + 1e-12);
            self.level + (STEP / self.calm() + change * change).min(1.0) * (level - self.level)
        });

        let steps = if self.hops == 1.0 {
            splat(simd, 1.0)
        } else {
            (powers / noises.mul_add(UNEVEN_PARTIAL.recip(), powers)).max(0.1)
        };
        let means = (powers - load(simd, &self.powers)).mul_add(steps, load(simd, &self.powers));
        let scale = self.level * self.level / (means * lows).reduce_sum();
        self.powers = (means * lows.mul_add(scale - 1.0, 1.0)).to_array();
    }
}

/// The variance of each partial's pitch that comes from other instruments, whose own steady tones can pass for it.
#[inline(always)]
fn crowding<S: Simd>(simd: S, reading: &Reading) -> Lanes<S> {
    let others = smooth_step(
        CROWDED_SHARE[0],
        CROWDED_SHARE[1],
        (1.0 - reading.bass_share - reading.drums_share) / (reading.bass_share + 0.02),
    );
    let heights = counting(simd, 1.0) * CROWDED_ORDER.recip();
    let deviations = heights * heights * (others * CROWDED_CENTS * CENT);
    deviations * deviations
}

/// The mean of the partials' errors of pitch, each weighted by its trustworthiness, and the mean's variance.
#[inline(always)]
fn mean_error<S: Simd>(
    errors: Lanes<S>,
    variances: Lanes<S>,
    powers: Lanes<S>,
    named_error: f32,
    calm: f32,
) -> (f32, f32) {
    // A steady tone near a partial is another instrument's, if the network hears the note elsewhere.
    let strays = (errors - named_error) * (STRAY_CENTS * CENT).recip();
    let strays = ((strays * strays) * (strays * strays)).min(1e3);
    let (clean_variance, orders) = ((CLEAN_CENTS * CENT).powi(2), counting(errors.simd, 1.0));
    let variances = variances + strays * strays * strays * (clean_variance * calm * calm) + 1e-14;
    // Among clean partials the strong and high ones count, as they do for the period.
    let says = powers * orders * orders;
    let weights = (variances + says.recip() * (says.reduce_sum() * clean_variance)).recip();
    let weights = weights * weights.reduce_sum().recip();
    ((weights * errors).reduce_sum(), (weights * weights * variances).reduce_sum())
}

/// The arguments of complex numbers: good to 1 % within a right angle, and with the right sign beyond.
#[inline(always)]
fn angles<S: Simd>(values: ComplexLanes<S>) -> Lanes<S> {
    // The tangent of half the angle, and a Padé approximation of its arctangent.
    let size = (values.norm_sqr() + 1e-36).sqrt();
    let half = values.im / (values.re + size).max(size * 0.1);
    (half + half) * (half * half).mul_add(4.0, 15.0) / (half * half).mul_add(9.0, 15.0)
}
