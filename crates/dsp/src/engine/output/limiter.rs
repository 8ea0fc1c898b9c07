//! The output gain, and the limiter after it.
//!
//! The limiter follows the level ahead of the gain, so that turning `output` or `ceiling` moves it smoothly.

use fearless_simd::{Level, dispatch};

use super::true_peak::TruePeak;
use crate::boxcar::Boxcar;
use crate::engine::CHUNK_FRAMES;
use crate::engine::timing::Timing;
use crate::glide::Glide;
use crate::history::History;
use crate::params::{Id, Mode, Settings};
use crate::sliding_max::SlidingMax;
use crate::units::{db_to_gain, frames, one_pole_step};

/// A peak is held for over half a period of 16 Hz, so that the gain stands still on a low note.
const HOLD_S: f32 = 0.032;
const RELEASE_TIME_S: f32 = 0.06;
/// The knee runs from this far under the ceiling to this far over it.
const KNEE_SHARE: f32 = 0.1;
/// Leaves room for the rounding of the last products.
const ROUNDING_ROOM: f32 = 1.0 - 1e-6;

pub(super) struct Limiter {
    simd: Level,
    look_ahead_frames: usize,
    output_gain: Glide,
    ceiling: Glide,
    depth: Glide,
    waiting: [History; 2],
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
            simd: Level::new(),
            look_ahead_frames: 0,
            output_gain: Glide::new(1.0, sample_rate_hz),
            ceiling: Glide::new(1.0, sample_rate_hz),
            depth: Glide::new(0.0, sample_rate_hz),
            waiting: std::array::from_fn(|_| History::new(look_ahead_frames + CHUNK_FRAMES)),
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
        self.waiting.iter_mut().for_each(History::reset);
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
    pub fn process(&mut self, channels: &mut [&mut [f32]]) -> f32 {
        if self.look_ahead_frames > 0 {
            channels.iter().zip(&mut self.waiting).for_each(|(channel, waiting)| waiting.extend(channel));
        }
        if !self.depth.rests_at(0.0) {
            return self.limit(channels);
        }
        self.delay(channels);
        self.output_gain.scale(channels);
        1.0
    }

    #[inline(always)]
    fn delay(&self, channels: &mut [&mut [f32]]) {
        if self.look_ahead_frames > 0 {
            for (channel, waiting) in channels.iter_mut().zip(&self.waiting) {
                channel.copy_from_slice(waiting.span(channel.len(), self.look_ahead_frames));
            }
        }
    }

    fn limit(&mut self, channels: &mut [&mut [f32]]) -> f32 {
        let levels = &mut [0.0; CHUNK_FRAMES][..channels[0].len()];
        for (channel, true_peak) in channels.iter().zip(&mut self.true_peaks) {
            if self.look_ahead_frames > 0 {
                dispatch!(self.simd, simd => true_peak.raise(simd, channel, levels));
            } else {
                levels.iter_mut().zip(channel.iter()).for_each(|(level, sample)| *level = sample.abs().max(*level));
            }
        }
        self.delay(channels);

        let mut lowest_gain = 1f32;
        for (frame, &peak) in levels.iter().enumerate() {
            let level = channels.iter().fold(self.smoothed(peak), |level, channel| level.max(channel[frame].abs()));
            let output_gain = self.output_gain.advance();
            let limited = knee_gain(level * output_gain / self.ceiling.advance());
            let depth = self.depth.advance();
            let gain = limited * depth + (1.0 - depth);
            channels.iter_mut().for_each(|channel| channel[frame] *= output_gain * gain);
            lowest_gain = lowest_gain.min(gain);
        }
        lowest_gain
    }

    /// A level that has reached each peak by the time that the peak comes out.
    fn smoothed(&mut self, peak: f32) -> f32 {
        let held = f64::from(self.held.push(peak));
        self.released = held.max(self.released + self.release_step * (held - self.released)).max(1e-12);
        let level = self.released as f32;
        if self.look_ahead_frames > 0 {
            self.attack.iter_mut().fold(level, |level, boxcar| boxcar.next(level))
        } else {
            level
        }
    }
}

/// The gain for a level against the ceiling.
fn knee_gain(level: f32) -> f32 {
    let into_knee = level - (1.0 - KNEE_SHARE);
    if into_knee <= 0.0 {
        1.0
    } else if into_knee < 2.0 * KNEE_SHARE {
        1.0 - into_knee * into_knee / (4.0 * KNEE_SHARE * level)
    } else {
        level.recip()
    }
}
