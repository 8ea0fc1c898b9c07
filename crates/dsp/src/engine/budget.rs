//! `peak_budget`: turns down what is added wherever it would lift the sum too far over the original's recent peak.
//!
//! The harmonics only dip around the crests that they would raise. Those dips repeat with the note, so they add
//! nothing between its harmonics. They would give the sub harmonics of its own, so its gain holds still instead.

use super::delay::Delay;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::boxcar::Boxcar;
use crate::glide::Glide;
use crate::lanes::scale;
use crate::params::{Id, Mode, Settings};
use crate::sliding_max::SlidingMax;
use crate::units::{db_to_gain, flushed, frames, one_pole_step};

/// A peak is recent for the length of a slow beat. Then it falls with this time constant.
const RECENT_S: f32 = 0.6;
const FORGETTING_TIME_S: f32 = 0.5;
/// A gain that holds still does so for a period of the lowest sub.
const HOLD_S: f32 = 0.05;
/// How fast a gain comes back: one that dips, and one that has held.
const DIP_RELEASE_TIME_S: f32 = 0.001;
const HELD_RELEASE_TIME_S: f32 = 0.05;
/// With no look-ahead a dip would come too late, so it lasts until the next crest of a low note.
const LIVE_HOLD_S: f32 = 0.025;

/// The fraction that is taken off one added signal.
struct Reduction {
    held: SlidingMax,
    release_step: f32,
    released: f32,
    /// Three in a row leave no corner in the gain or in its slope.
    attack: [Boxcar; 3],
}

impl Reduction {
    fn new(hold_s: f32, release_time_s: f32, sample_rate_hz: f32) -> Self {
        let attack_frames = Timing::new(Mode::Studio, sample_rate_hz).budget_frames;
        Self {
            held: SlidingMax::new(attack_frames + 1 + (hold_s * sample_rate_hz) as usize),
            release_step: one_pole_step(release_time_s, sample_rate_hz),
            released: 0.0,
            attack: std::array::from_fn(|_| Boxcar::new(attack_frames / 3 + 1)),
        }
    }

    fn reset(&mut self) {
        self.held.reset();
        self.released = 0.0;
        self.attack.iter_mut().for_each(Boxcar::reset);
    }

    /// A fraction that has reached each needed one by the time that its frame comes out.
    #[inline]
    fn next(&mut self, needed: f32) -> f32 {
        let held = self.held.push(needed);
        self.released = held.max(flushed(self.released + self.release_step * (held - self.released)));
        self.attack.iter_mut().fold(self.released.into(), |fraction, boxcar| boxcar.next(fraction)).clamp(0.0, 1.0)
            as f32
    }
}

/// The fraction of `added` that has to go, for its sum with `rest` to stay within `ceiling`.
#[inline]
fn excess(added: f32, rest: f32, ceiling: f32) -> f32 {
    let over = (added + rest) * added.signum() - ceiling;
    if over > 0.0 { (over / added.abs()).min(1.0) } else { 0.0 }
}

pub(super) struct Budget {
    look_ahead_frames: usize,
    depth: Glide,
    allowed_gain: Glide,
    recent_frames: usize,
    forgetting_step: f32,
    /// The original's recent peak, and for how long it stays so.
    peak: f32,
    recent_left: usize,
    /// The harmonics, the sub and the original's channels.
    delays: [Delay; 4],
    harmonics: Reduction,
    live_harmonics: Reduction,
    sub: Reduction,
}

impl Budget {
    pub fn new(sample_rate_hz: f32) -> Self {
        let max_look_ahead_frames = Timing::new(Mode::Studio, sample_rate_hz).budget_frames;
        Self {
            look_ahead_frames: 0,
            depth: Glide::new(0.0, sample_rate_hz),
            allowed_gain: Glide::new(1.0, sample_rate_hz),
            recent_frames: frames(RECENT_S, sample_rate_hz),
            forgetting_step: one_pole_step(FORGETTING_TIME_S, sample_rate_hz),
            peak: 0.0,
            recent_left: 0,
            delays: std::array::from_fn(|_| Delay::new(max_look_ahead_frames)),
            harmonics: Reduction::new(0.0, DIP_RELEASE_TIME_S, sample_rate_hz),
            live_harmonics: Reduction::new(LIVE_HOLD_S, HELD_RELEASE_TIME_S, sample_rate_hz),
            sub: Reduction::new(HOLD_S, HELD_RELEASE_TIME_S, sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let is_on = settings.is_on(Id::PeakBudget);
        if is_on {
            self.allowed_gain.aim(db_to_gain(settings[Id::PeakBudget]));
            if self.depth.rests_at(0.0) {
                self.restart();
            }
        }
        self.depth.aim(is_on.into());
    }

    pub fn reset(&mut self, timing: Timing) {
        self.look_ahead_frames = timing.budget_frames;
        self.depth.settle();
        self.delays.iter_mut().for_each(|delay| delay.reset(timing.budget_frames));
        self.restart();
    }

    fn restart(&mut self) {
        self.allowed_gain.settle();
        (self.peak, self.recent_left) = (0.0, 0);
        [&mut self.harmonics, &mut self.live_harmonics, &mut self.sub].into_iter().for_each(Reduction::reset);
    }

    /// Forgets the peak as it would have over frames of silence that the engine slept through.
    pub fn pass_silence(&mut self, frames: u64) {
        if frames > 0 {
            let falling_frames = frames.saturating_sub(self.recent_left as u64);
            self.recent_left -= (frames - falling_frames) as usize;
            self.peak = flushed(self.peak * (1.0 - self.forgetting_step).powf(falling_frames as f32));
        }
    }

    /// Delays all by its look-ahead, and turns down what is added. `coming` is the newest of the input.
    #[inline(always)]
    pub fn process(&mut self, original: &mut [&mut [f32]], [harmonics, sub]: [&mut [f32]; 2], coming: [&[f32]; 2]) {
        let gains = (!self.depth.rests_at(0.0)).then(|| self.gains(original, [harmonics, sub], coming));
        let signals = [&mut *harmonics, &mut *sub].into_iter().chain(original.iter_mut().map(|channel| &mut **channel));
        for (samples, delay) in signals.zip(&mut self.delays) {
            delay.process(samples);
        }
        for (samples, gains) in [harmonics, sub].into_iter().zip(gains.iter().flatten()) {
            scale(&mut [samples], gains);
        }
    }

    fn gains(
        &mut self,
        original: &[&mut [f32]],
        [harmonics, sub]: [&[f32]; 2],
        coming: [&[f32]; 2],
    ) -> [[f32; CHUNK_FRAMES]; 2] {
        let mut gains = [[1.0; CHUNK_FRAMES]; 2];
        for (frame, (&harmonics, &sub)) in harmonics.iter().zip(sub).enumerate() {
            let [left, right] = [original[0][frame], original[original.len() - 1][frame]];
            let level = [left, right, coming[0][frame], coming[1][frame]].map(f32::abs).into_iter().fold(0.0, f32::max);
            let ceiling = self.recent_peak(level) * self.allowed_gain.advance();
            // The channel that is nearer to the ceiling on the side that a signal pushes towards.
            let nearer = |added: f32| if added > 0.0 { left.max(right) } else { left.min(right) };

            let sub_fraction = self.sub.next(excess(sub, nearer(sub), ceiling));
            // The sub may yet be turned down further, so it cannot be counted on to pull the other way.
            let pushing_sub = if sub * harmonics > 0.0 { sub * (1.0 - self.sub.released) } else { 0.0 };
            let reduction = if self.look_ahead_frames > 0 { &mut self.harmonics } else { &mut self.live_harmonics };
            let harmonics_fraction = reduction.next(excess(harmonics, nearer(harmonics) + pushing_sub, ceiling));

            let depth = self.depth.advance();
            (gains[0][frame], gains[1][frame]) = (1.0 - depth * harmonics_fraction, 1.0 - depth * sub_fraction);
        }
        gains
    }

    #[inline]
    fn recent_peak(&mut self, level: f32) -> f32 {
        match self.recent_left.checked_sub(1) {
            Some(left) => self.recent_left = left,
            None => self.peak = flushed(self.peak * (1.0 - self.forgetting_step)),
        }
        if level >= self.peak {
            (self.peak, self.recent_left) = (level, self.recent_frames);
        }
        self.peak
    }
}
