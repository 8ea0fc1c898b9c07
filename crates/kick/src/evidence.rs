//! What a hit adds to the lows, the mids and the highs, and whether that makes it a kick.
//!
//! The limits lie in the gaps between recorded kicks on one side, and snares, claps, snaps and hats on the other.

use fundament_signal::filter::TwoPoles;
use num_complex::Complex64;

use crate::finder::Kind;

/// The time constant of each of the two poles that smooth a power.
const POWER_TIME_S: f32 = 0.003;
/// The same for the speed at which the lows turn.
const PITCH_TIME_S: f32 = 0.004;
/// A kick's lows have the first fraction of the mids' power, −11 dB, even while it is still sweeping down to them.
/// After `YOUNG_S` they have the second.
const LOWS_PER_MIDS: [f64; 2] = [0.08, 0.5];
const YOUNG_S: f32 = 0.04;
/// They have this many times the power of the highs, once its click has passed.
const LOWS_PER_HIGHS: f64 = 2.0;
/// They reach this fraction of the hit's highest power, −18 dB, which the thud in a snare's decay does not.
const LOWS_PER_PEAK: f64 = 0.016;
/// They reach the first fraction of recent kicks' power, −38 dB, or the second while the last may still ring.
const LOWS_PER_RECENT: [f64; 2] = [1.6e-4, 0.0025];
/// With more than this fraction of its energy in the highs, a hit is noise with a thump in it.
const NOISY_FRACTION: f64 = 0.3;
/// A hat has this many times as much energy in the highs as in the mids.
const HAT_RATIO: f64 = 5.0;
/// A kick raises the power of the lows by this ratio, which the beating of a tail does not.
const RISE_RATIO: f64 = 2.5;
/// Over a tail with the first fraction of its kick's power it may not. It then throws the tail off its course by the
/// second fraction, which no other drum does, and its highs soon fall to the third fraction of their peak.
const LOUD_TAIL_FRACTION: f64 = 0.15;
const THROWN_FRACTION: f64 = 0.3;
const CLICK_LEFT_FRACTION: f64 = 0.1;
/// Unlike a tail that is cut off, it leaves the first fraction of that power in the lows, or the second in the mids.
const GOES_ON_FRACTIONS: [f64; 2] = [0.4, 0.05];
/// A tail that keeps this fraction of its amplitude is on its course.
const DECAYED_FRACTION: f64 = 0.6;

/// One frame of the three bands.
#[derive(Clone, Copy)]
pub(crate) struct Bands {
    pub lows: Complex64,
    pub mids: f64,
    pub highs: f64,
}

#[derive(Clone)]
pub(crate) struct Evidence {
    /// The smoothed powers of the new lows, the mids and the highs, and those two as they were before the hit.
    powers: [TwoPoles<f64, f64>; 3],
    before: [f64; 2],
    /// What the hit has added to each band so far: in all, and at the most.
    energies: [f64; 3],
    peaks: [f64; 3],
    lows: Complex64,
    turning: TwoPoles<Complex64, f64>,
    /// The lows as they would have gone on without the hit, and their step from frame to frame.
    tail: Complex64,
    tail_step: Complex64,
}

impl Evidence {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            powers: [TwoPoles::new(0.0, POWER_TIME_S, sample_rate_hz); 3],
            before: [0.0; 2],
            energies: [0.0; 3],
            peaks: [0.0; 3],
            lows: Complex64::ZERO,
            turning: TwoPoles::new(Complex64::ZERO, PITCH_TIME_S, sample_rate_hz),
            tail: Complex64::ZERO,
            tail_step: Complex64::ZERO,
        }
    }

    /// Follows every frame, so that it knows what a hit comes on top of.
    #[inline]
    pub fn hear(&mut self, Bands { lows, mids, highs }: Bands) {
        // The small terms keep silence from turning subnormal.
        self.turning.advance(lows * std::mem::replace(&mut self.lows, lows).conj() + Complex64::new(1e-40, 1e-40));
        self.powers[1].advance(mids * mids + 1e-40);
        self.powers[2].advance(highs * highs + 1e-40);
    }

    /// Starts on a hit. If it was found by the swell of the lows, those are its own and no tail.
    pub fn begin(&mut self, has_swollen: bool) {
        self.powers[0].reset(0.0);
        (self.before, self.energies, self.peaks) = ([1, 2].map(|band| self.powers[band].value()), [0.0; 3], [0.0; 3]);
        self.tail = if has_swollen { Complex64::ZERO } else { self.lows };
        self.tail_step = Complex64::cis(self.turning.value().arg());
    }

    /// The amplitude of a sine with the highest power that the hit has had in any band. Only a kick's lows count, since
    /// a tail that ends seems to bring some.
    pub fn level(&self, kind: Kind) -> f32 {
        (2.0 * self.peaks[usize::from(kind != Kind::Kick)..].iter().copied().fold(0.0, f64::max)).sqrt() as f32
    }

    /// Takes in the frame that was just heard, and says what the hit is at this age. Recent kicks' lows had this
    /// amplitude, and may still be ringing.
    #[inline]
    pub fn weigh(&mut self, age_s: f32, recent_lows: f32, may_ring: bool) -> Kind {
        self.tail *= self.tail_step;
        let [tail, all_lows, recent] =
            [self.tail.norm_sqr(), self.lows.norm_sqr(), f64::from(recent_lows).powi(2)].map(|square| square / 2.0);
        let left = ((self.lows * self.tail.conj()).re / (2.0 * tail + 1e-40)).clamp(DECAYED_FRACTION, 1.0);
        let lows = self.powers[0].advance((self.lows - self.tail * left).norm_sqr() / 2.0 + 1e-40);
        let [mids, highs] = [0, 1].map(|band| (self.powers[band + 1].value() - self.before[band]).max(0.0));
        for ((energy, peak), power) in self.energies.iter_mut().zip(&mut self.peaks).zip([lows, mids, highs]) {
            (*energy, *peak) = (*energy + power, peak.max(power));
        }

        let (is_young, is_hat) = (age_s < YOUNG_S, self.energies[2] > HAT_RATIO * self.energies[1]);
        let least = (LOWS_PER_MIDS[usize::from(!is_young)] * mids)
            .max(LOWS_PER_PEAK * self.peaks[1])
            .max(LOWS_PER_HIGHS * highs)
            .max(LOWS_PER_RECENT[usize::from(may_ring)] * recent);
        let is_clean = lows > least && self.energies[2] < NOISY_FRACTION * self.energies.iter().sum::<f64>();
        let restarts_tail = is_young
            && !is_hat
            && tail > LOUD_TAIL_FRACTION * recent
            && self.peaks[0] > THROWN_FRACTION * tail
            && (all_lows > GOES_ON_FRACTIONS[0] * tail || mids > GOES_ON_FRACTIONS[1] * tail)
            && highs < CLICK_LEFT_FRACTION * self.peaks[2].max(CLICK_LEFT_FRACTION * tail);
        match () {
            () if (is_clean && all_lows > RISE_RATIO * tail) || (restarts_tail && recent > 0.0) => Kind::Kick,
            () if is_hat => Kind::Hat,
            () => Kind::Snare,
        }
    }
}
