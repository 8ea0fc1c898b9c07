//! The output gain, and the limiter after it.
//!
//! The limiter follows the level ahead of the gain, so that turning `output` or `ceiling` moves it smoothly.

use super::true_peak::TruePeak;
use crate::boxcar::Boxcar;
use crate::engine::delay::Delay;
use crate::engine::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::lanes::{Simd, least_of, raise, scale};
use crate::params::{Id, Mode, Settings};
use crate::sliding_max::SlidingMax;
use crate::units::{INAUDIBLE, db_to_gain, frames, higher, one_pole_step};

/// A peak is held for over half a period of 16 Hz, so that the gain stands still on a low note.
const HOLD_S: f32 = 0.032;
const RELEASE_TIME_S: f32 = 0.06;
/// The knee runs from this far under the ceiling to this far over it.
const KNEE_FRACTION: f32 = 0.1;
/// Leaves room for the rounding of the last products.
const ROUNDING_ROOM: f32 = 1.0 - 1e-6;

pub(super) struct Limiter {
    look_ahead_frames: usize,
    output_gain: Glide,
    ceiling: Glide,
    depth: Glide,
    delays: [Delay; 2],
    true_peaks: [TruePeak; 2],
    held: SlidingMax,
    release_step: f64,
    released: f64,
    /// Two in a row round both ends of the attack.
    attack: [Boxcar; 2],
}

impl Limiter {
    pub fn new(sample_rate_hz: f32) -> Self {
        let look_ahead_frames = Timing::new(Mode::Studio, sample_rate_hz).limiter_frames;
        let true_peak = TruePeak::new(look_ahead_frames / 2);
        let attack_frames = look_ahead_frames - true_peak.delay_frames();
        Self {
            look_ahead_frames: 0,
            output_gain: Glide::new(1.0, sample_rate_hz),
            ceiling: Glide::new(1.0, sample_rate_hz),
            depth: Glide::new(0.0, sample_rate_hz),
            delays: std::array::from_fn(|_| Delay::new(look_ahead_frames)),
            true_peaks: [true_peak.clone(), true_peak],
            held: SlidingMax::new(frames(HOLD_S, sample_rate_hz)),
            release_step: one_pole_step(RELEASE_TIME_S, sample_rate_hz).into(),
            released: 0.0,
            attack: std::array::from_fn(|_| Boxcar::new(attack_frames / 2 + 1)),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.output_gain.aim(db_to_gain(settings[Id::Output]));
        self.ceiling.aim(db_to_gain(settings[Id::Ceiling]) * ROUNDING_ROOM);
        if settings.is_on(Id::Limiter) && self.depth.rests_at(0.0) {
            self.restart();
        }
        self.depth.aim(settings.is_on(Id::Limiter).into());
    }

    pub fn reset(&mut self, timing: Timing) {
        self.look_ahead_frames = timing.limiter_frames;
        self.output_gain.settle();
        self.depth.settle();
        self.delays.iter_mut().for_each(|delay| delay.reset(timing.limiter_frames));
        self.restart();
    }

    fn restart(&mut self) {
        self.ceiling.settle();
        self.true_peaks.iter_mut().for_each(TruePeak::reset);
        self.held.reset();
        self.released = 0.0;
        self.attack.iter_mut().for_each(Boxcar::reset);
    }

    /// Delays, scales and limits in place, and returns the limiter's lowest gain.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]]) -> f32 {
        if !self.depth.rests_at(0.0) {
            return self.limit(simd, channels);
        }
        self.delay(channels);
        self.output_gain.scale(channels);
        1.0
    }

    #[inline(always)]
    fn delay(&mut self, channels: &mut [&mut [f32]]) {
        for (channel, delay) in channels.iter_mut().zip(&mut self.delays) {
            delay.process(channel);
        }
    }

    #[inline(always)]
    fn limit<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]]) -> f32 {
        let (buffers, length) = (&mut [[0.0; CHUNK_FRAMES]; 5], channels[0].len());
        let [levels, gains, ceilings, depths, limiter_gains] = buffers.each_mut().map(|buffer| &mut buffer[..length]);
        for (channel, true_peak) in channels.iter().zip(&mut self.true_peaks) {
            if self.look_ahead_frames > 0 {
                true_peak.raise(simd, channel, levels)
            } else {
                raise(simd, levels, channel)
            }
        }
        self.smooth(levels);
        self.delay(channels);
        for channel in &*channels {
            raise(simd, levels, channel);
        }

        self.output_gain.fill(gains);
        self.ceiling.fill(ceilings);
        self.depth.fill(depths);
        for frame in 0..length {
            let limited = knee_gain(levels[frame] * gains[frame] / ceilings[frame]);
            limiter_gains[frame] = limited * depths[frame] + (1.0 - depths[frame]);
            gains[frame] *= limiter_gains[frame];
        }
        scale(channels, gains);
        least_of(simd, limiter_gains)
    }

    /// Turns peaks into levels that have reached each peak by the time that it comes out.
    #[inline(never)]
    fn smooth(&mut self, peaks: &mut [f32]) {
        let (mut released, kept) = (self.released, 1.0 - self.release_step);
        for peak in peaks {
            let held = f64::from(higher(self.held.push(*peak), INAUDIBLE));
            released = higher(held, released * kept + held * self.release_step);
            let [first, second] = &mut self.attack;
            *peak = if self.look_ahead_frames > 0 { second.next(first.next(released)) } else { released } as f32;
        }
        self.released = released;
    }
}

/// The gain for a level against the ceiling.
#[inline(always)]
fn knee_gain(level: f32) -> f32 {
    let level = higher(level, 1.0 - KNEE_FRACTION);
    let into_knee = level - (1.0 - KNEE_FRACTION);
    let limited =
        if into_knee < 2.0 * KNEE_FRACTION { level - into_knee * into_knee / (4.0 * KNEE_FRACTION) } else { 1.0 };
    limited / level
}
