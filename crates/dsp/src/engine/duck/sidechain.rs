//! Turns the side-chain into a cue for each frame, as it comes in. The look-ahead lets a late finding be dated back.

use fundament_kick::{Finder, Kind};

use super::hits::{BACKGROUND_S, HitDetector};
use super::lows::Lows;
use super::schedule::{Cue, Schedule};
use crate::onset::RecentPeak;
use crate::params::{DuckShape, DuckTrigger, Id, Settings};
use crate::units::frames;

/// A kick is not waited for longer than this, by when more of it would tell no more.
const PATIENCE_S: f32 = 0.035;
/// A kick microphone's bleed stays under the first fraction of recent kicks, −15 dB. The shape `follow` ducks less under
/// a soft hit anyway, so it takes those over the second.
const BLEED_FRACTIONS: [f32; 2] = [0.18, 0.1];
/// The lows take this long to pass their filter and rise, and are followed for at least the second time after a hit.
const LOWS_DELAY_S: f32 = 0.01;
const LOWS_RISE_S: f32 = 0.05;
/// After this much silence all is forgotten, and the silence costs nothing.
const FORGETTING_S: f32 = 10.0;

pub(super) struct Sidechain {
    sample_rate_hz: f32,
    trigger: DuckTrigger,
    shape: DuckShape,
    hits: HitDetector,
    kicks: Finder,
    recent_kicks: RecentPeak,
    /// The number of the last kick that ducked.
    kick_number: u64,
    lows: Lows,
    schedule: Schedule,
    /// How long a cue waits before it is acted on, and how much of that a kick is listened to.
    wait_frames: usize,
    patience_frames: usize,
    /// How long a hit's newest peak holds the duck down.
    hold_frames: usize,
    /// The wait of the hit that is under way.
    hit_wait_frames: Option<usize>,
    /// While the lows are being followed, the frames since the hit that began it.
    followed_frames: Option<usize>,
    deaf_frames: usize,
    /// How much more silence it takes to come to rest.
    awake_frames: usize,
}

impl Sidechain {
    pub fn new(max_wait_frames: usize, sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz,
            trigger: DuckTrigger::Sidechain,
            shape: DuckShape::Hit,
            hits: HitDetector::new(sample_rate_hz),
            kicks: Finder::new(sample_rate_hz),
            recent_kicks: RecentPeak::new(sample_rate_hz),
            kick_number: 0,
            lows: Lows::new(frames(PATIENCE_S, sample_rate_hz), sample_rate_hz),
            schedule: Schedule::new(max_wait_frames),
            wait_frames: 0,
            patience_frames: 0,
            hold_frames: 0,
            hit_wait_frames: None,
            followed_frames: None,
            deaf_frames: 0,
            awake_frames: 0,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let (had_kicks, followed) = (self.needs_kicks(), self.shape == DuckShape::Follow);
        (self.trigger, self.shape) = (settings.choice(Id::DuckTrigger), settings.duck_shape());
        if self.needs_kicks() && !had_kicks && self.awake_frames > 0 {
            self.forget_kicks();
            self.join_in_mid_sound();
        }
        if self.shape == DuckShape::Follow && !followed && self.awake_frames > 0 {
            self.lows.reset();
        }
        self.followed_frames = self.followed_frames.filter(|_| self.shape == DuckShape::Follow);
    }

    /// Finding kicks costs more than all the rest of the ducker, so it is only done for the settings that use them.
    fn needs_kicks(&self) -> bool {
        self.trigger == DuckTrigger::Kick || self.shape == DuckShape::Follow
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.schedule.reset();
        (self.deaf_frames, self.awake_frames) = (0, 0);
        self.forget();
    }

    /// Sets how long after a hit its attack starts, and for how long the shortest duck is then held.
    pub fn set_times(&mut self, wait_frames: usize, hold_frames: usize) {
        let most_frames = if self.trigger == DuckTrigger::Kick { frames(PATIENCE_S, self.sample_rate_hz) } else { 0 };
        (self.wait_frames, self.patience_frames, self.hold_frames) =
            (wait_frames, wait_frames.min(most_frames), hold_frames);
        self.kicks.set_patience(self.patience_frames);
    }

    /// Takes no hit from a sound that may have been going on before it was first heard.
    pub fn join_in_mid_sound(&mut self) {
        self.deaf_frames = frames(BACKGROUND_S, self.sample_rate_hz);
    }

    fn forget(&mut self) {
        self.hits.reset();
        self.lows.reset();
        self.forget_kicks();
        (self.hit_wait_frames, self.followed_frames) = (None, None);
    }

    fn forget_kicks(&mut self) {
        self.kicks.reset();
        self.recent_kicks.reset();
        self.kick_number = 0;
    }

    /// Whether the ducker goes by it.
    pub fn is_trigger(&self) -> bool {
        self.trigger.hears_sidechain()
    }

    pub fn is_at_rest(&self) -> bool {
        self.awake_frames == 0
    }

    /// Hears the newest frames, writes the cues that are due with them over blank ones, and returns the frame that ends
    /// its rest.
    pub fn hear(&mut self, samples: &[f32], cues: &mut [Cue]) -> Option<usize> {
        if self.is_at_rest() && samples.iter().fold(true, |is_silent, sample| is_silent & (*sample == 0.0)) {
            self.deaf_frames = self.deaf_frames.saturating_sub(samples.len());
            return None;
        }
        let [rise_frames, lows_frames, forgetting_frames] =
            [LOWS_RISE_S, LOWS_DELAY_S, FORGETTING_S].map(|time_s| frames(time_s, self.sample_rate_hz));
        let mut waking_frame = None;
        for (frame, (&sample, cue)) in samples.iter().zip(cues).enumerate() {
            if sample != 0.0 && self.is_at_rest() {
                waking_frame = Some(frame);
            }
            if sample == 0.0 && self.awake_frames == 1 {
                self.forget();
            }
            self.awake_frames = if sample == 0.0 { self.awake_frames.saturating_sub(1) } else { forgetting_frames };
            let has_struck = self.find_hit(sample);
            if self.shape == DuckShape::Follow {
                self.follow(sample, has_struck, rise_frames, lows_frames);
            }
            *cue = self.schedule.take();
        }
        waking_frame
    }

    /// Whether there is a hit to follow. A kick that swells under a long tail is one, whatever the trigger.
    #[inline]
    fn find_hit(&mut self, sample: f32) -> bool {
        let is_deaf = self.deaf_frames > 0;
        self.deaf_frames -= usize::from(is_deaf);
        let peak_age = self.hits.peak_age_frames(sample, is_deaf);
        let is_hit = peak_age.is_some() && self.hit_wait_frames.is_none();
        let wait_frames = self.hit_wait_frames.unwrap_or(self.wait_frames);
        self.hit_wait_frames = peak_age.and(Some(wait_frames));
        let kick_age = if self.needs_kicks() { self.kick_age_frames(sample, is_deaf) } else { None };
        if self.trigger == DuckTrigger::Sidechain {
            let cue = self.schedule.after(wait_frames);
            cue.starts_hit |= is_hit;
            cue.raise_to((self.shape == DuckShape::Hit && peak_age.is_some_and(|age| age < self.hold_frames)).into());
        } else if let Some(age) = kick_age.filter(|_| self.trigger == DuckTrigger::Kick) {
            self.schedule.after(self.wait_frames.saturating_sub(age)).starts_hit = true;
        }
        kick_age.is_some() || (is_hit && self.trigger == DuckTrigger::Sidechain)
    }

    /// The age of a kick that has just become sure, and is more than bleed.
    #[inline]
    fn kick_age_frames(&mut self, sample: f32, is_deaf: bool) -> Option<usize> {
        self.kicks.hear(sample);
        let hit = self.kicks.last_by(self.kicks.frame() - self.patience_frames as i64);
        let least = BLEED_FRACTIONS[usize::from(self.shape == DuckShape::Follow)] * self.recent_kicks.level();
        let is_kick = hit.kind == Kind::Kick && !hit.is_judged && hit.level > least;
        self.recent_kicks.advance(if is_kick { hit.level } else { 0.0 });
        let age_frames = (self.kicks.frame() - hit.frame) as usize;
        if is_deaf {
            self.kick_number = self.kicks.last_by(self.kicks.frame()).number;
        }
        (is_kick && hit.number > self.kick_number).then(|| {
            self.kick_number = hit.number;
            age_frames
        })
    }

    #[inline]
    fn follow(&mut self, sample: f32, has_struck: bool, rise_frames: usize, lows_frames: usize) {
        self.lows.hear(sample);
        let Some(followed_frames) = self.followed_frames.filter(|_| !has_struck).or(has_struck.then_some(0)) else {
            return;
        };
        // The lows are read as late as a kick is known, so that none of its start is missed.
        let age_frames = self.patience_frames.saturating_sub(lows_frames);
        let fraction = self.lows.followed_fraction(age_frames, self.hits.recent.level());
        self.schedule.after(self.wait_frames.saturating_sub(age_frames + lows_frames)).raise_to(fraction);
        self.followed_frames =
            (fraction > 0.0 || followed_frames < rise_frames).then_some(followed_frames.saturating_add(1));
    }
}
