//! A period that may be the note's, and how well the sound bears it out.

use super::partials::Partials;
use super::period::Fit;
use crate::units::smooth_step;

/// A note's own partials have at least this fraction of its power.
const MIN_OWN_FRACTION: f32 = 0.004;
/// The lows are read at a rate so low that a tone over 580 Hz leaves an alias in them, 43 dB down or more.
const ALIAS_FRACTION: f32 = 2e-4;
/// Under this power, −120 dBFS, there is nothing to read.
const SILENT_POWER: f32 = 1e-12;

/// A note has overtones if their fraction is this many times the residual, plus this much.
const OVERTONES_PER_RESIDUAL: f32 = 0.31;
const MIN_OVERTONE_FRACTION: f32 = 0.03;
/// Their fraction counts up to this many times what the overtones' band has against the lows.
const MAX_FRACTION_PER_POWER: f32 = 10.0;
/// Lows that repeat worse than this are a chord, unless partials above this frequency bear the note out. Each fraction
/// of the power that those have excuses this much more.
const CHORD_MISMATCH: f32 = 0.02;
const UPPER_HZ: f32 = 170.0;
const MISMATCH_PER_UPPER_FRACTION: f32 = 300.0;

/// The overtones' band counts this much beside the lows that a lone partial leaves unexplained.
const LONE_WEIGHT: f32 = 0.3;
/// The lows of noise pass for a sine now and then. So a lone partial's residual counts this many times more for each
/// fraction of its power that the overtones' band has in noise, up to a limit that spares a sub bass under a mix.
const NOISE_COST: f32 = 2.0;
const MAX_NOISE: f32 = 3.0;
/// Few notes lie under the first pitch, so down to the second a residual counts up to this many times more.
const RARE_HZ: [f32; 2] = [32.0, 22.0];
const RARE_COST: f32 = 2.0;
/// Anything repeats over a short window. One of this length gets a residual of one half.
const CHANCE_WINDOW_S: f32 = 0.0045;

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    /// The fit of the band that it came from, which is one of the next two.
    pub fit: Fit,
    pub overtones: Fit,
    pub lows: Fit,
    pub partials: Partials,
    pub hz: f32,
    /// As [`Partials::overtone_fraction`], as far as the overtones' band shows it too. A lone partial that lies between
    /// two harmonics of a wrong period seems to be both.
    pub overtone_fraction: f32,
}

impl Candidate {
    #[inline(always)]
    pub fn new(fit: Fit, [overtones, lows]: [Fit; 2], partials: Partials, hz: f32) -> Self {
        let most = MAX_FRACTION_PER_POWER * overtones.power * (1.0 - overtones.mismatch) / (lows.power + 1e-24);
        let upper_fraction = partials.second_power_above(UPPER_HZ / hz) / (2.0 * lows.power + 1e-24);
        let allowed = CHORD_MISMATCH + MISMATCH_PER_UPPER_FRACTION * upper_fraction;
        let overtone_fraction =
            partials.overtone_fraction().min(most) * smooth_step(2.0 * allowed, allowed, lows.mismatch);
        Self { fit, overtones, lows, partials, hz, overtone_fraction }
    }

    /// Whether it is a note, and not only the common period or the alias of higher notes.
    pub fn is_own(&self) -> bool {
        let power = self.partials.powers.iter().sum::<f32>().max(2.0 * self.fit.power);
        let is_alias = self.fit.power < ALIAS_FRACTION * self.overtones.power;
        self.partials.own_power() > MIN_OWN_FRACTION * power && power > SILENT_POWER && !is_alias
    }

    /// The power of the overtones that repeats.
    pub fn overtones_power(&self) -> f32 {
        self.overtones.power * (1.0 - self.overtones.mismatch)
    }

    pub fn has_overtones(&self) -> bool {
        self.overtone_fraction > OVERTONES_PER_RESIDUAL * self.fit.residual + MIN_OVERTONE_FRACTION
    }

    /// The residual, with what chance could have done for it. A lone partial has to account for the lows as well.
    pub fn doubt(&self) -> f32 {
        let Self { fit, overtones, lows, hz, .. } = *self;
        let unexplained = lows.mismatch * lows.power / (lows.power + LONE_WEIGHT * overtones.power);
        let noise = overtones.mismatch * overtones.power / (lows.power + self.overtones_power() + 1e-24);
        let residual = if self.has_overtones() {
            fit.residual
        } else {
            fit.residual.max(unexplained) * (1.0 + NOISE_COST * noise.min(MAX_NOISE))
        };
        let window_s = fit.window as f32 / (fit.period * hz);
        residual * (1.0 + RARE_COST * smooth_step(RARE_HZ[0], RARE_HZ[1], hz))
            + 0.5 * (CHANCE_WINDOW_S / window_s).powi(2)
    }
}
