//! Ducks under each hit in the side-chain, by the same amount whatever its level.

use super::shelf::ShelfFilter;
use super::timing::Timing;
use crate::glide::Glide;
use crate::history::History;
use crate::onset::Background;
use crate::params::{DuckTarget, Id, Settings};
use crate::units::{db_to_gain, flushed, frames, one_pole_step};

/// A hit stands this far, 8 dB, over the peak of the stretch before it. Noise never does.
const HIT_RATIO: f32 = 2.5;
const BACKGROUND_S: f32 = 0.06;
/// That is judged above 200 Hz or so, which tells a kick's attack from its own long tail, and from rumble.
const EMPHASIS_TIME_S: f32 = 0.0008;
/// What stays 20 dB under recent hits is bleed, and under −80 dBFS it is silence.
const BLEED_SHARE: f32 = 0.1;
const MIN_LEVEL: f32 = 1e-4;
/// Hits are recent for this long; then their level falls by 9 dB a second.
const RECENT_S: f32 = 4.0;
const FORGETTING_TIME_S: f32 = 1.0;
/// The duck holds until the hit has gone this long without a new peak.
const HOLD_S: f32 = 0.02;
/// The attack has three poles of this time constant, and starts early by as long as they take.
const ATTACK_POLE_S: f32 = 0.001;
const ATTACK_S: f32 = 0.008;
/// `duck_release` is the time to let go of nine tenths of the decibels.
const RELEASE_TIME_CONSTANTS: f32 = std::f32::consts::LN_10;
/// The shelf lies this far above the cutoff, so that the bass under it is ducked by the whole amount.
const SHELF_RATIO: f32 = 1.5;

/// Says whether a hit is under way.
struct HitDetector {
    emphasis_step: f32,
    forgetting_step: f32,
    recent_frames: usize,
    hold_frames: usize,
    lows: f32,
    background: Background,
    recent_peak: f32,
    recent_left: usize,
    hit_peak: f32,
    hold_left: usize,
}

impl HitDetector {
    fn new(sample_rate_hz: f32) -> Self {
        Self {
            emphasis_step: one_pole_step(EMPHASIS_TIME_S, sample_rate_hz),
            forgetting_step: one_pole_step(FORGETTING_TIME_S, sample_rate_hz),
            recent_frames: frames(RECENT_S, sample_rate_hz),
            hold_frames: frames(HOLD_S + ATTACK_S, sample_rate_hz),
            lows: 0.0,
            background: Background::new(BACKGROUND_S, sample_rate_hz),
            recent_peak: 0.0,
            recent_left: 0,
            hit_peak: 0.0,
            hold_left: 0,
        }
    }

    fn reset(&mut self) {
        self.background.reset();
        (self.lows, self.recent_peak, self.recent_left, self.hit_peak, self.hold_left) = (0.0, 0.0, 0, 0.0, 0);
    }

    fn is_hit(&mut self, sample: f32) -> bool {
        let (level, highs) = (sample.abs(), sample - self.lows);
        self.lows = flushed(self.lows + self.emphasis_step * highs);
        let stands_out = highs.abs() > HIT_RATIO * self.background.behind(highs.abs());
        let starts = stands_out && level > (BLEED_SHARE * self.recent_peak).max(MIN_LEVEL);
        if self.hold_left == 0 {
            self.hit_peak = 0.0;
        }
        if starts || (self.hold_left > 0 && level > self.hit_peak) {
            (self.hit_peak, self.hold_left) = (self.hit_peak.max(level), self.hold_frames);
            // A full-scale peak stands for anything louder, so that one wild sample cannot deafen it.
            self.recent_peak = self.recent_peak.max(level.min(1.0));
            self.recent_left = if level > self.recent_peak / 2.0 { self.recent_frames } else { self.recent_left };
        }
        self.hold_left = self.hold_left.saturating_sub(1);
        match self.recent_left.checked_sub(1) {
            Some(left) => self.recent_left = left,
            None => self.recent_peak = flushed(self.recent_peak * (1.0 - self.forgetting_step)),
        }
        self.hold_left > 0
    }
}

pub(super) struct Ducker {
    timing: Timing,
    depth_db: Glide,
    release_step: Glide,
    /// How much of the duck the original's bass, the whole original and the harmonics take. The sub takes all.
    shares: [Glide; 3],
    detector: HitDetector,
    attack_step: f32,
    /// How much of the depth is in force: released, then through the attack's poles.
    amount: f64,
    poles: [f32; 3],
    shelf: ShelfFilter,
}

impl Ducker {
    pub fn new(timing: Timing) -> Self {
        let glide = Glide::new(0.0, timing.sample_rate_hz);
        Self {
            timing,
            depth_db: glide,
            release_step: glide,
            shares: [glide; 3],
            detector: HitDetector::new(timing.sample_rate_hz),
            attack_step: one_pole_step(ATTACK_POLE_S, timing.sample_rate_hz),
            amount: 0.0,
            poles: [0.0; 3],
            shelf: ShelfFilter::new(timing.sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let release_s = settings[Id::DuckRelease] / 1000.0 / RELEASE_TIME_CONSTANTS;
        self.release_step.aim(one_pole_step(release_s, self.timing.sample_rate_hz));
        let shares = match settings.choice(Id::DuckTarget) {
            DuckTarget::Lows => [1.0, 0.0, 0.0],
            DuckTarget::Added => [0.0, 0.0, 1.0],
            DuckTarget::All => [0.0, 1.0, 1.0],
        };
        self.shares.iter_mut().zip(shares).for_each(|(glide, share)| glide.aim(share));
        self.shelf.set(SHELF_RATIO * settings[Id::Cutoff]);
        if settings[Id::Duck] > 0.0 && self.is_out() {
            self.reset(self.timing);
        }
        self.depth_db.aim(settings[Id::Duck]);
    }

    pub fn reset(&mut self, timing: Timing) {
        (self.timing, self.amount, self.poles) = (timing, 0.0, [0.0; 3]);
        self.shares.iter_mut().chain([&mut self.depth_db, &mut self.release_step]).for_each(Glide::settle);
        self.detector.reset();
        self.shelf.reset();
    }

    fn is_out(&self) -> bool {
        self.depth_db.rests_at(0.0)
    }

    /// Ducks these frames under the newest of the side-chain, and returns the lowest gain.
    pub fn process(
        &mut self,
        sidechain: &History,
        original: &mut [&mut [f32]],
        harmonics: &mut [f32],
        sub: &mut [f32],
    ) -> f32 {
        if self.is_out() {
            return 1.0;
        }
        let age = self.timing.lead_frames.saturating_sub(frames(ATTACK_S, self.timing.sample_rate_hz));
        let mut lowest_gain = 1f32;
        for (frame, &sample) in sidechain.span(sub.len(), age).iter().enumerate() {
            let root = db_to_gain(-self.depth_db.advance() * self.amount(sample) / 4.0);
            let gain = root.powi(4);
            let [lows_share, original_share, harmonics_share] = self.shares.each_mut().map(Glide::advance);
            self.shelf.process(original, frame, 1.0 + (root - 1.0) * lows_share);
            original.iter_mut().for_each(|channel| channel[frame] *= 1.0 + (gain - 1.0) * original_share);
            harmonics[frame] *= 1.0 + (gain - 1.0) * harmonics_share;
            sub[frame] *= gain;
            lowest_gain = lowest_gain.min(gain);
        }
        lowest_gain
    }

    fn amount(&mut self, sidechain: f32) -> f32 {
        let released = self.amount * (1.0 - f64::from(self.release_step.advance()));
        self.amount = if self.detector.is_hit(sidechain) {
            1.0
        } else if released > 1e-9 {
            released
        } else {
            0.0
        };
        self.poles.iter_mut().fold(self.amount as f32, |value, pole| {
            *pole = flushed(*pole + self.attack_step * (value - *pole));
            *pole
        })
    }
}
