//! Finds each hit's first frame, at any level, and says whether it is a kick.

use fundament_signal::filter::{BUTTERWORTH_Q, Section, Svf};
use fundament_signal::history::History;
use fundament_signal::onset::{Background, RecentPeak};
use fundament_signal::units::{flushed, frames};
use num_complex::Complex64;

use crate::band::Band;
use crate::evidence::{Bands, Evidence};

/// A kick's body lies under the first frequency, and a snare's over it. Hits are timed by the mids between the other
/// two, where a tail has little and a hat has less.
const LOWS_HZ: f32 = 130.0;
const MIDS_HZ: [f64; 2] = [200.0, 750.0];
/// A hit stands this far, 6 dB, over the stretch before it.
const HIT_RATIO: f32 = 2.0;
/// That stretch, and the time that a hit has to rise. For the mids it holds a period of a distorted 808.
const MIDS_BACKGROUND_S: [f32; 2] = [0.032, 0.006];
const LOWS_BACKGROUND_S: [f32; 2] = [0.06, 0.015];
/// A hit that only the lows show began about this long before they do.
const SWELL_S: f32 = 0.014;
/// What lies under this fraction of a hit's own peak, −30 dB, is noise ahead of it.
const START_FRACTION: f32 = 0.03;
/// Under −100 dBFS nothing is a hit.
const MIN_LEVEL: f32 = 1e-5;
/// No hit follows a hat or noise sooner than the first of these, or any other hit sooner than the second.
const MIN_GAP_S: [f32; 2] = [0.012, 0.04];
/// Even a kick that sweeps down from far above has reached the lows by this time.
const JUDGED_S: f32 = 0.1;
/// What has shown itself a kick by this age stays one.
const MOST_PATIENCE_S: f32 = 0.035;
/// The lows of one kick can swell several times. For this long after it, a swell has to reach this fraction of them.
const RINGING_S: f32 = 0.6;
const NEW_KICK_FRACTION: f32 = 0.5;
/// The longest look-ahead holds no more hits than this.
const REMEMBERED: usize = 12;
const LONG_AGO: i64 = i64::MIN / 2;

/// What a hit is, as far as it has been heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It has next to nothing under the highs.
    Hat,
    /// It has a body, but no low end.
    Snare,
    /// It has a low end: a kick, an 808 or a floor tom.
    Kick,
}

/// One hit. It can still change for as long as it is the newest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    /// Its place in the count of hits, from 1.
    pub number: u64,
    /// Its first frame, counted from the finder's.
    pub frame: i64,
    /// What it is.
    pub kind: Kind,
    /// Its highest amplitude in any band.
    pub level: f32,
    /// Whether it has been heard for long enough to be sure of.
    pub is_judged: bool,
}

const NO_HIT: Hit = Hit { number: 0, frame: LONG_AGO, kind: Kind::Hat, level: 0.0, is_judged: true };

/// Hears one channel, a frame at a time. Only [`Finder::new`] allocates.
#[derive(Clone)]
pub struct Finder {
    sample_rate_hz: f32,
    /// Until this age a kick can still turn out to be none. After it, a hit can only turn out to be one.
    patience_frames: i64,
    deaf_frames: usize,
    lows: Band,
    high_pass: Svf,
    split: Svf,
    /// Of the mids, the lows and the highs.
    backgrounds: [Background; 3],
    evidence: Evidence,
    /// The magnitudes of the mids, and the highest in the newest hit.
    mids: History,
    mids_peak: f32,
    recent_lows: RecentPeak,
    last_kick_frame: i64,
    frame: i64,
    /// Newest first.
    hits: [Hit; REMEMBERED],
}

impl Finder {
    /// A finder that has heard nothing, and has no patience.
    pub fn new(sample_rate_hz: f32) -> Self {
        let rate_hz = f64::from(sample_rate_hz);
        Self {
            sample_rate_hz,
            patience_frames: 0,
            deaf_frames: 0,
            lows: Band::new(LOWS_HZ, sample_rate_hz),
            high_pass: Svf::new(Section::high_pass(MIDS_HZ[0], BUTTERWORTH_Q), rate_hz),
            split: Svf::new(Section::low_pass(MIDS_HZ[1], BUTTERWORTH_Q), rate_hz),
            backgrounds: [MIDS_BACKGROUND_S, LOWS_BACKGROUND_S, MIDS_BACKGROUND_S]
                .map(|[stretch_s, rise_s]| Background::new(stretch_s, rise_s, sample_rate_hz)),
            evidence: Evidence::new(sample_rate_hz),
            mids: History::for_spans(frames(MIN_GAP_S[1], sample_rate_hz) + 1, 0),
            mids_peak: 0.0,
            recent_lows: RecentPeak::new(sample_rate_hz),
            last_kick_frame: LONG_AGO,
            frame: 0,
            hits: [NO_HIT; _],
        }
    }

    /// Says how old a hit will be when it is first asked about. The later that is, the better the answer.
    pub fn set_patience(&mut self, patience_frames: usize) {
        self.patience_frames = (patience_frames as i64).min(self.frames(MOST_PATIENCE_S));
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.lows.reset();
        [&mut self.high_pass, &mut self.split].into_iter().for_each(Svf::reset);
        self.backgrounds.iter_mut().for_each(Background::reset);
        self.evidence = Evidence::new(self.sample_rate_hz);
        self.recent_lows.reset();
        (self.deaf_frames, self.last_kick_frame, self.frame, self.hits) = (0, LONG_AGO, 0, [NO_HIT; _]);
    }

    /// Takes no hit from a sound that may have been going on before the next frame.
    pub fn join_in_mid_sound(&mut self) {
        self.deaf_frames = self.frames(LOWS_BACKGROUND_S[0]) as usize;
    }

    /// The number of the frame that it heard last.
    pub fn frame(&self) -> i64 {
        self.frame
    }

    /// The last hit that began by this frame.
    #[inline]
    pub fn last_by(&self, frame: i64) -> Hit {
        self.hits.iter().find(|hit| hit.frame <= frame).copied().unwrap_or(NO_HIT)
    }

    /// The first hit with a body that begins after this frame, if one has been heard.
    #[inline]
    pub(crate) fn next_after(&self, frame: i64) -> Option<i64> {
        let coming = self.hits.iter().take_while(|hit| hit.frame > frame);
        coming.filter(|hit| hit.kind != Kind::Hat).last().map(|hit| hit.frame)
    }

    /// The amplitude of the lows in recent kicks.
    pub(crate) fn recent_lows(&self) -> f32 {
        self.recent_lows.level()
    }

    pub(crate) fn lows_lag_frames(&self) -> f32 {
        self.lows.lag_frames
    }

    /// Hears a frame, and returns its lows as an analytic signal.
    #[inline]
    pub fn hear(&mut self, sample: f32) -> Complex64 {
        let (lows, upper) = (self.lows.next(sample), self.high_pass.process(sample.into()));
        let [band, mids] = self.split.split(upper);
        let highs = upper - mids - band / BUTTERWORTH_Q;
        self.evidence.hear(Bands { lows, mids, highs });
        let levels = [mids.abs(), lows.norm_sqr().sqrt(), highs.abs()].map(|level| flushed(level as f32));
        self.mids.push(levels[0]);
        self.frame += 1;
        self.look_for_hit(levels);
        if !self.hits[0].is_judged {
            self.judge(levels[0]);
        }
        let Hit { kind, is_judged, frame, .. } = self.hits[0];
        let is_sure_kick = kind == Kind::Kick && self.frame - frame > self.patience_frames;
        self.last_kick_frame = if is_sure_kick { frame } else { self.last_kick_frame };
        self.recent_lows.advance(if is_sure_kick && !is_judged { levels[1] } else { 0.0 });
        lows
    }

    #[inline]
    fn look_for_hit(&mut self, levels: [f32; 3]) {
        let backgrounds = [0, 1, 2].map(|band| self.backgrounds[band].behind(levels[band]));
        let [leaps, swells, clicks] =
            [0, 1, 2].map(|band| levels[band] > (HIT_RATIO * backgrounds[band]).max(MIN_LEVEL));
        // The faint lows in a snare's or a cymbal's noise swell all the time.
        let swells = swells && levels[1] > HIT_RATIO * backgrounds[0].max(backgrounds[2] / HIT_RATIO);
        self.deaf_frames = self.deaf_frames.saturating_sub(1);
        if !(leaps || swells || clicks) || self.deaf_frames > 0 {
            return;
        }
        let (Hit { kind, number, is_judged, .. }, age) = (self.hits[0], self.frame - self.hits[0].frame);
        // In a roll, the last kick's sweep can hide all of the next but its click.
        let leaps = leaps || (clicks && (is_judged || kind == Kind::Kick));
        let stands_alone = !self.may_ring() || levels[1] > NEW_KICK_FRACTION * self.recent_lows.level();
        let follows_little = kind == Kind::Hat || backgrounds[0] < START_FRACTION * levels[0];
        let frame = if leaps && age >= self.frames(MIN_GAP_S[usize::from(!follows_little)]) {
            self.frame
        } else if swells && stands_alone && (is_judged || (kind == Kind::Hat && age >= self.frames(MIN_GAP_S[1]))) {
            self.frame - self.frames(SWELL_S)
        } else {
            return;
        };
        self.hits[0].is_judged = true;
        self.hits.rotate_right(1);
        self.hits[0] = Hit { number: number + 1, frame, kind: Kind::Snare, level: 0.0, is_judged: false };
        self.evidence.begin(frame != self.frame);
        self.mids_peak = 0.0;
    }

    #[inline]
    fn judge(&mut self, mids: f32) {
        let (now, age, judged_frames) = (self.frame, self.frame - self.hits[0].frame, self.frames(JUDGED_S));
        let kind = self.evidence.weigh(age as f32 / self.sample_rate_hz, self.recent_lows.level(), self.may_ring());
        let hit = &mut self.hits[0];
        if hit.kind != Kind::Kick || age <= self.patience_frames {
            hit.kind = kind;
        }
        (hit.level, hit.is_judged) = (self.evidence.level(hit.kind), age >= judged_frames);
        self.mids_peak = self.mids_peak.max(mids);
        if (age as usize) < self.mids.capacity() && age <= self.patience_frames {
            while hit.frame < now && self.mids.at((now - hit.frame) as usize) < START_FRACTION * self.mids_peak {
                hit.frame += 1;
            }
        }
    }

    #[inline]
    fn may_ring(&self) -> bool {
        self.frame - self.last_kick_frame < self.frames(RINGING_S)
    }

    #[inline]
    fn frames(&self, time_s: f32) -> i64 {
        (time_s * self.sample_rate_hz + 0.5) as i64
    }
}
