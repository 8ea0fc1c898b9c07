//! The level that the sum has to stay under: the input's recent peak, any deliberate boost, and the budget.

use crate::glide::Glide;
use crate::params::{Id, Settings};
use crate::units::{db_to_gain, flushed, frames, level_to_gain, one_pole_step};

/// A peak is recent for the length of a slow beat. Then it falls with this time constant.
const RECENT_S: f32 = 0.6;
const FORGETTING_TIME_S: f32 = 0.5;

#[derive(Clone, Copy)]
struct RecentPeak {
    recent_frames: usize,
    forgetting_step: f32,
    peak: f32,
    /// For how long the peak stays as it is.
    frames_left: usize,
}

impl RecentPeak {
    fn new(sample_rate_hz: f32) -> Self {
        Self {
            recent_frames: frames(RECENT_S, sample_rate_hz),
            forgetting_step: one_pole_step(FORGETTING_TIME_S, sample_rate_hz),
            peak: 0.0,
            frames_left: 0,
        }
    }

    fn reset(&mut self) {
        (self.peak, self.frames_left) = (0.0, 0);
    }

    fn pass_silence(&mut self, frames: u64) {
        let falling_frames = frames.saturating_sub(self.frames_left as u64);
        self.frames_left -= (frames - falling_frames) as usize;
        self.peak = flushed(self.peak * (1.0 - self.forgetting_step).powf(falling_frames as f32));
    }

    #[inline]
    fn next(&mut self, level: f32) -> f32 {
        match self.frames_left.checked_sub(1) {
            Some(left) => self.frames_left = left,
            None => self.peak = flushed(self.peak * (1.0 - self.forgetting_step)),
        }
        if level >= self.peak {
            (self.peak, self.frames_left) = (level, self.recent_frames);
        }
        self.peak
    }
}

pub(super) struct Ceiling {
    allowed_gain: Glide,
    /// The highest gain that `bass`, `dry` and the kick's attack give any frequency.
    boost: Glide,
    input: RecentPeak,
    /// The original's peak, as far as a boost accounts for it.
    boosted: RecentPeak,
}

impl Ceiling {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (gain, peak) = (Glide::new(1.0, sample_rate_hz), RecentPeak::new(sample_rate_hz));
        Self { allowed_gain: gain, boost: gain, input: peak, boosted: peak }
    }

    /// Takes settings that have a budget.
    pub fn set(&mut self, settings: &Settings) {
        self.allowed_gain.aim(db_to_gain(settings[Id::PeakBudget]));
        let lifts_db: f32 = [Id::Bass, Id::KickPunch, Id::KickClick].map(|id| settings[id].max(0.0)).iter().sum();
        self.boost.aim(db_to_gain(lifts_db) * level_to_gain(settings[Id::Dry]));
    }

    pub fn reset(&mut self) {
        [&mut self.allowed_gain, &mut self.boost].into_iter().for_each(Glide::settle);
        [&mut self.input, &mut self.boosted].into_iter().for_each(RecentPeak::reset);
    }

    pub fn pass_silence(&mut self, frames: u64) {
        [&mut self.input, &mut self.boosted].into_iter().for_each(|peak| peak.pass_silence(frames));
    }

    /// The ceiling for a frame with these levels, to which the leveller has given the gain `lift`.
    #[inline]
    pub fn next(&mut self, input_level: f32, original_level: f32, lift: f32) -> f32 {
        let (input_peak, boost) = (self.input.next(input_level), self.boost.advance() * lift);
        let boosted_peak = self.boosted.next(if boost > 1.0 { original_level.min(boost * input_peak) } else { 0.0 });
        input_peak.max(boosted_peak) * self.allowed_gain.advance()
    }
}
