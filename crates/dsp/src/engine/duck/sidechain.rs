//! Turns the side-chain into a cue for each frame, as it comes in. The look-ahead lets a late finding be dated back.

use super::hits::{BACKGROUND_S, HitDetector};
use super::lows::Lows;
use crate::engine::timing::CHUNK_FRAMES;
use crate::history::History;
use crate::params::{DuckShape, DuckTrigger, Id, Settings};
use crate::units::frames;

/// A kick began with the last hit, if that lies within this time of its lows.
const KICK_ATTACK_S: f32 = 0.05;
/// Otherwise it began as long ago as the lows take to pass their filter and rise.
const LOWS_DELAY_S: f32 = 0.01;
/// After this much silence all is forgotten, and the silence costs nothing.
const FORGETTING_S: f32 = 10.0;

/// What one frame asks of the duck.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cue {
    pub starts_hit: bool,
    /// In 16 bits, which halves the memory that the look-ahead takes.
    fraction_steps: u16,
}

impl Cue {
    /// The least fraction of the duck.
    pub fn fraction(self) -> f32 {
        f32::from(self.fraction_steps) / f32::from(u16::MAX)
    }

    fn with_fraction(self, fraction: f32) -> Self {
        Self { fraction_steps: (fraction * f32::from(u16::MAX)) as u16, ..self }
    }
}

pub(super) struct Sidechain {
    sample_rate_hz: f32,
    trigger: DuckTrigger,
    shape: DuckShape,
    hits: HitDetector,
    lows: Lows,
    cues: History<Cue>,
    /// How long a cue waits before it is acted on.
    delay_frames: usize,
    was_in_hit: bool,
    frames_since_hit: usize,
    /// While the lows are being followed, the frames since the hit that began it.
    followed_frames: Option<usize>,
    deaf_frames: usize,
    /// How much more silence it takes to come to rest.
    awake_frames: usize,
}

impl Sidechain {
    pub fn new(max_delay_frames: usize, sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz,
            trigger: DuckTrigger::Sidechain,
            shape: DuckShape::Hit,
            hits: HitDetector::new(sample_rate_hz),
            lows: Lows::new(sample_rate_hz),
            cues: History::for_spans(max_delay_frames + CHUNK_FRAMES, CHUNK_FRAMES),
            delay_frames: 0,
            was_in_hit: false,
            frames_since_hit: usize::MAX,
            followed_frames: None,
            deaf_frames: 0,
            awake_frames: 0,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let had_lows = self.needs_lows();
        (self.trigger, self.shape) = (settings.choice(Id::DuckTrigger), settings.duck_shape());
        if self.needs_lows() && !had_lows && self.awake_frames > 0 {
            self.lows.reset();
            self.join_in_mid_sound();
        }
        self.followed_frames = self.followed_frames.filter(|_| self.shape == DuckShape::Follow);
    }

    /// The lows cost more than all the rest of the ducker, so they are only heard for the settings that use them.
    fn needs_lows(&self) -> bool {
        self.trigger == DuckTrigger::Kick || self.shape == DuckShape::Follow
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.cues.reset();
        (self.deaf_frames, self.awake_frames) = (0, 0);
        self.forget();
    }

    pub fn set_delay(&mut self, delay_frames: usize) {
        self.delay_frames = delay_frames;
    }

    /// Takes no hit from a sound that may have been going on before it was first heard.
    pub fn join_in_mid_sound(&mut self) {
        self.deaf_frames = frames(BACKGROUND_S, self.sample_rate_hz);
    }

    fn forget(&mut self) {
        self.hits.reset();
        self.lows.reset();
        (self.was_in_hit, self.frames_since_hit, self.followed_frames) = (false, usize::MAX, None);
    }

    /// Whether the ducker goes by it.
    pub fn is_trigger(&self) -> bool {
        matches!(self.trigger, DuckTrigger::Sidechain | DuckTrigger::Kick)
    }

    pub fn is_at_rest(&self) -> bool {
        self.awake_frames == 0
    }

    /// The cues that are due for the frames that it has just heard. At rest they are all blank.
    pub fn due_cues(&self, frames: usize) -> &[Cue] {
        self.cues.span(frames, self.delay_frames)
    }

    /// Hears the newest frames, and returns the one that ends its rest.
    pub fn hear(&mut self, samples: &[f32]) -> Option<usize> {
        if self.is_at_rest() && samples.iter().fold(true, |is_silent, sample| is_silent & (*sample == 0.0)) {
            self.deaf_frames = self.deaf_frames.saturating_sub(samples.len());
            return None;
        }
        let [attack_frames, lows_frames, forgetting_frames] =
            [KICK_ATTACK_S, LOWS_DELAY_S, FORGETTING_S].map(|time_s| frames(time_s, self.sample_rate_hz));
        let mut waking_frame = None;
        for (frame, &sample) in samples.iter().enumerate() {
            if sample != 0.0 && self.is_at_rest() {
                waking_frame = Some(frame);
            }
            if sample == 0.0 && self.awake_frames == 1 {
                self.forget();
            }
            self.awake_frames = if sample == 0.0 { self.awake_frames.saturating_sub(1) } else { forgetting_frames };
            self.cue(sample, attack_frames, lows_frames);
        }
        waking_frame
    }

    #[inline]
    fn cue(&mut self, sample: f32, attack_frames: usize, lows_frames: usize) {
        let is_deaf = self.deaf_frames > 0;
        self.deaf_frames -= usize::from(is_deaf);
        let is_in_hit = self.hits.is_in_hit(sample, is_deaf);
        let is_hit = is_in_hit && !self.was_in_hit;
        (self.was_in_hit, self.frames_since_hit) =
            (is_in_hit, if is_hit { 0 } else { self.frames_since_hit.saturating_add(1) });
        let attack_age = Some(self.frames_since_hit).filter(|age| *age < attack_frames);
        let is_kick = self.needs_lows() && self.lows.finds_kick(sample, attack_age, is_deaf);

        let holds = is_in_hit && (self.trigger, self.shape) == (DuckTrigger::Sidechain, DuckShape::Hit);
        self.cues.push(Cue::default().with_fraction(holds.into()));
        let hit_age = match self.trigger {
            DuckTrigger::Sidechain if is_hit => Some(0),
            DuckTrigger::Kick if is_kick => attack_age.or(Some(lows_frames)),
            _ => None,
        };
        if let Some(age) = hit_age {
            self.cues.revise(age.min(self.delay_frames), |cue| Cue { starts_hit: true, ..cue });
        }

        // A kick that swells under a long tail is no hit, but it has to be followed.
        if self.shape == DuckShape::Follow && (hit_age.is_some() || is_kick) {
            self.followed_frames = Some(0);
        }
        if let Some(followed_frames) = self.followed_frames {
            let fraction = self.lows.followed_fraction(self.hits.recent.level());
            self.cues.revise(lows_frames.min(self.delay_frames), |cue| cue.with_fraction(fraction));
            self.followed_frames =
                (fraction > 0.0 || followed_frames < attack_frames).then_some(followed_frames.saturating_add(1));
        }
    }
}
