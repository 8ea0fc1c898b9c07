//! Conversions between the units that people read and those that the arithmetic wants.

/// A level control at or below this is silent.
pub const SILENT_DB: f32 = -60.0;

/// A cent as a natural logarithm.
pub const CENT: f32 = std::f32::consts::LN_2 / 1200.0;

/// Amplitude ratio of a level in decibels.
#[inline]
pub fn db_to_gain(level_db: f32) -> f32 {
    (level_db * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// [`db_to_gain`] within 15 dB of unity, good to 0.0001 dB, in arithmetic that the compiler can vectorise.
#[inline(always)]
pub fn small_db_to_gain(level_db: f32) -> f32 {
    // Taylor's series for the fourth root.
    let exponent = level_db * (std::f32::consts::LN_10 / 80.0);
    [6.0, 5.0, 4.0, 3.0, 2.0, 1.0]
        .iter()
        .fold(1.0, |sum: f32, order: &f32| 1.0 + sum * exponent * order.recip())
        .powi(4)
}

/// Level in decibels of an amplitude ratio; minus infinity for zero.
#[inline]
pub fn gain_to_db(gain: f32) -> f32 {
    20.0 * gain.log10()
}

/// Amplitude ratio of a level control that reaches `off`.
#[inline]
pub fn level_to_gain(level_db: f32) -> f32 {
    if level_db <= SILENT_DB { 0.0 } else { db_to_gain(level_db) }
}

/// The nearest whole number of frames to a duration.
#[inline]
pub fn frames(duration_s: f32, sample_rate_hz: f32) -> usize {
    (duration_s * sample_rate_hz).round() as usize
}

/// The fraction of the remaining distance that a one-pole smoother with this time constant covers in one step.
#[inline]
pub fn one_pole_step(time_s: f32, step_rate_hz: f32) -> f32 {
    -(-1.0 / (time_s * step_rate_hz)).exp_m1()
}

/// 0 up to `from`, 1 from `to` on, and an S-curve between. `from` may lie above `to`.
#[inline(always)]
pub fn smooth_step(from: f32, to: f32, value: f32) -> f32 {
    let fraction = ((value - from) * (to - from).recip()).clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}

/// An S-curve from 0 to 1 whose bend is smooth too, for a quick fade of a low note.
#[inline(always)]
pub fn smoother_step(value: f32) -> f32 {
    let fraction = value.clamp(0.0, 1.0);
    fraction.powi(3) * (10.0 + fraction * (6.0 * fraction - 15.0))
}

/// A level that is far below hearing: −240 dBFS.
pub const INAUDIBLE: f32 = 1e-12;

/// The maximum of two numbers in one instruction. `f32::max` takes three more, to skip a NaN.
#[inline(always)]
pub fn higher<T: PartialOrd>(first: T, second: T) -> T {
    if first > second { first } else { second }
}

/// Zero for a decaying state that is far below hearing, long before it could turn subnormal, and slow.
#[inline(always)]
pub fn flushed(value: f32) -> f32 {
    if value.abs() < INAUDIBLE { 0.0 } else { value }
}

/// Silence for a sample that is no sound: not a number, or 120 dB over full scale.
#[inline(always)]
pub fn sound_or_silence(sample: f32) -> f32 {
    if sample.abs() < 1e6 { sample } else { 0.0 }
}

/// [`sound_or_silence`] for a sample that goes into a filter, where one far below hearing would turn subnormal.
#[inline(always)]
pub fn sanitized(sample: f32) -> f32 {
    flushed(sound_or_silence(sample))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_for_small_levels_equals_the_exponential() {
        assert_eq!(small_db_to_gain(0.0), 1.0);
        for level_db in (-150..=150).map(|tenths| tenths as f32 / 10.0) {
            assert!((gain_to_db(small_db_to_gain(level_db)) - level_db).abs() < 1e-4, "{level_db} dB");
        }
    }
}
