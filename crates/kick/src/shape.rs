//! What is asked of a kick, and the curves that this means over its life.

use fundament_signal::units::smooth_step;

/// Punch and click hold until the first time, and have gone by the second.
const ATTACK_S: [f32; 2] = [0.015, 0.055];
/// The sweep falls with this time constant, to a twentieth in 40 ms.
const SWEEP_TIME_S: f32 = 0.0133;
/// A kick has ended once its lows lie this far under their peak.
pub(crate) const FADED_DB: f32 = 30.0;
/// The ceiling starts this far over the peak, so that it never touches a short kick.
const HEADROOM_DB: f32 = 1.0;
/// It falls by this power of time: hardly at first, and then as fast as a hand damps a drum.
pub(crate) const FADE_ORDER: i32 = 4;

/// How each kick is to be shaped. The default leaves it alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shape {
    /// The gain of the attack.
    pub punch_db: f32,
    /// The further gain of the attack's highs.
    pub click_db: f32,
    /// The time by which the lows have to have faded by 30 dB.
    pub length_s: Option<f32>,
    /// How far the body's pitch moves.
    pub tune_semitones: f32,
    /// How much further it lies at the hit.
    pub sweep_semitones: f32,
}

impl Shape {
    /// Whether it moves the pitch.
    pub fn retunes(&self) -> bool {
        self.tune_semitones != 0.0 || self.sweep_semitones != 0.0
    }

    /// The fraction of the punch and the click that is left at this age.
    #[inline]
    pub fn attack_share(age_s: f32) -> f32 {
        smooth_step(ATTACK_S[1], ATTACK_S[0], age_s)
    }

    /// The fraction of the sweep that is left at this age.
    #[inline]
    pub(crate) fn sweep_share(age_s: f32) -> f32 {
        (-age_s / SWEEP_TIME_S).max(-30.0).exp()
    }

    /// The highest level of the lows against their peak, at this fraction of the length.
    #[inline]
    pub fn ceiling_db(fraction: f32) -> f32 {
        HEADROOM_DB - (FADED_DB + HEADROOM_DB) * fraction.min(1.0).powi(FADE_ORDER)
    }
}
