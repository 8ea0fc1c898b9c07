//! Conversions between the units that people read and those that the arithmetic wants.

/// A level control at or below this is silent.
pub const SILENT_DB: f32 = -60.0;

/// Amplitude ratio of a level in decibels.
pub fn db_to_gain(level_db: f32) -> f32 {
    (level_db * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// Level in decibels of an amplitude ratio; minus infinity for zero.
pub fn gain_to_db(gain: f32) -> f32 {
    20.0 * gain.log10()
}

/// Amplitude ratio of a level control that reaches `off`.
pub fn level_to_gain(level_db: f32) -> f32 {
    if level_db <= SILENT_DB { 0.0 } else { db_to_gain(level_db) }
}

/// The nearest whole number of frames to a duration.
pub fn frames(duration_s: f32, sample_rate_hz: f32) -> usize {
    (duration_s * sample_rate_hz).round() as usize
}

/// The share of the remaining distance that a one-pole smoother with this time constant covers in one step.
pub fn one_pole_step(time_s: f32, step_rate_hz: f32) -> f32 {
    -(-1.0 / (time_s * step_rate_hz)).exp_m1()
}

/// 0 up to `from`, 1 from `to` on, and an S-curve between. `from` may lie above `to`.
pub(crate) fn smooth_step(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Zero for a decaying state that is far below hearing, long before it could turn subnormal, and slow.
#[inline(always)]
pub(crate) fn flushed(value: f32) -> f32 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}

/// Silence for a sample that is no sound: not a number, or 120 dB over full scale.
#[inline(always)]
pub fn sound_or_silence(sample: f32) -> f32 {
    if sample.abs() < 1e6 { sample } else { 0.0 }
}
