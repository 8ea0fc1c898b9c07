//! Whether a kick and a bass add or cancel.

use num_complex::Complex64;

use crate::filter::{Analytic, Cascade};
use crate::response::band::centre_hz;
use crate::response::sections::low_pass_4;
use crate::units::sound_or_silence;

/// A kick's body and a bass's fundamental lie under this. Their overtones would blur the phase.
const LOWS_HZ: f32 = 130.0;
/// The kick counts while its lows have this fraction of their highest power, −15 dB.
const KICK_FRACTION: f64 = 0.03;
/// With the weaker of the two under this fraction of the other's power, −30 dB, they do not meet.
const AUDIBLE_FRACTION: f64 = 1e-3;
/// A phase shift that gains no more than this is not worth making.
const WORTH_A_SHIFT_DB: f32 = 0.5;

/// How the lows of a kick and a bass sum while the kick sounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overlap {
    /// The power of their sum against the sum of their powers: up to +3 where they add, and under 0 where they cancel.
    pub sum_db: f32,
    /// The shift of the bass's phase that would make them add best, where positive is earlier.
    pub best_turn_deg: f32,
    /// What [`Self::sum_db`] would then be.
    pub best_sum_db: f32,
}

impl Overlap {
    /// [`Self::best_turn_deg`], if it would make a difference.
    pub fn useful_turn_deg(self) -> Option<f32> {
        (self.best_sum_db - self.sum_db > WORTH_A_SHIFT_DB).then_some(self.best_turn_deg)
    }

    /// Measures two signals that are in time with each other. Nothing, unless both have lows at the same moment.
    pub fn of(kick: &[f32], bass: &[f32], sample_rate_hz: f32) -> Option<Self> {
        let [kick, bass] = [kick, bass].map(|samples| {
            let mut low_pass = Cascade::new(low_pass_4(LOWS_HZ), sample_rate_hz.into());
            let mut analytic = Analytic::<4>::default();
            analytic.tune(centre_hz(LOWS_HZ), sample_rate_hz.into());
            samples
                .iter()
                .map(|sample| analytic.process(low_pass.process(sound_or_silence(*sample).into())))
                .collect::<Vec<_>>()
        });
        let least_power = KICK_FRACTION * kick.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
        let (mut kick_power, mut bass_power, mut cross) = (0.0, 0.0, Complex64::ZERO);
        for (kick, bass) in kick.iter().zip(&bass).filter(|(kick, _)| kick.norm_sqr() > least_power) {
            (kick_power, bass_power) = (kick_power + kick.norm_sqr(), bass_power + bass.norm_sqr());
            cross += kick * bass.conj();
        }
        let sum_db = |cross: f64| 10.0 * (1.0 + 2.0 * cross / (kick_power + bass_power)).max(1e-4).log10() as f32;
        (f64::min(kick_power, bass_power) > AUDIBLE_FRACTION * f64::max(kick_power, bass_power)).then(|| Self {
            sum_db: sum_db(cross.re),
            best_turn_deg: cross.arg().to_degrees() as f32,
            best_sum_db: sum_db(cross.norm()),
        })
    }
}
