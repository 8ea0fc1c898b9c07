//! The last few readings, kept both one by one and in batches of eight.

use super::partials::Partials;
use super::tracks::TrackId;
use crate::lanes::*;
use crate::units::smooth_step;

/// There are at most two readings in 4 ms, so this many cover the longest look-ahead and an estimate's reach.
const KEPT: usize = 128;
/// A batch holds a frame's number modulo this, which an `f32` can do exactly. It is over five seconds at any rate.
const FRAME_MODULUS: i64 = 1 << 23;

/// Overtones under this fraction prove nothing, however well they repeat.
const MIN_OVERTONE_FRACTION: f32 = 0.01;
/// A kick's attack has overtones too. They are doubted by this much, which fades between these times after a hit.
const YOUNG_DOUBT: f32 = 0.5;
const YOUTH_S: [f32; 2] = [0.02, 0.07];
/// A reading vouches for the start of its window, which is twice its age.
const WINDOW_PER_AGE: f32 = 2.0;
/// Where two notes compete, a lone partial may be a kick, and a note that is only still present may be dying.
const LONE_STANDING: f32 = 0.2;
const SUSTAINED_STANDING: f32 = 0.3;
/// A reading that found nothing speaks for a window of this length.
const BLANK_WINDOW_S: f32 = 0.028;
/// So many of the lowest partials can be averaged against what beats with them.
pub(super) const CROWDED_PARTIALS: usize = 4;
/// For that average, readings whose lows repeat better than this count as equally clean.
const CLEAN_MISMATCH: f32 = 0.2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    /// The newest frame that it has read, and the number of the last hit to have come in.
    pub frame: i64,
    pub hit: u64,
    /// True for a second reading of the same frame.
    pub is_second: bool,
    pub track: TrackId,
    /// How far it can be trusted, from 0 to 1.
    pub quality: f32,
    pub hz: f32,
    /// False where the note was only taken to go on as it was.
    pub is_found: bool,
    pub has_overtones: bool,
    pub outlasts_hits: bool,
    /// How much sound it had to go by since the last hit.
    pub since_hit_s: f32,
    /// The variance of the pitch against itself.
    pub variance: f32,
    /// How long before `frame` the pitch holds, and the partials.
    pub pitch_age_s: f32,
    pub partials_age_s: f32,
    pub partials: Partials,
    pub overtone_fraction: f32,
    /// The fraction of the power that does not repeat: in the band that gave the period, and in the lows.
    pub residual: f32,
    pub lows_mismatch: f32,
    pub lows_power: f32,
    /// The power of the overtones that does repeat.
    pub overtones_power: f32,
}

impl Reading {
    /// How much it counts where two notes compete.
    #[inline(always)]
    pub fn standing(&self) -> f32 {
        match (self.is_found, self.has_overtones) {
            (true, true) => 1.0,
            (true, false) => LONE_STANDING,
            (false, _) => SUSTAINED_STANDING,
        }
    }

    /// How long before `frame` the window that it vouches for began.
    #[inline(always)]
    pub fn window_s(&self) -> f32 {
        if self.track == 0 { BLANK_WINDOW_S } else { WINDOW_PER_AGE * self.pitch_age_s }
    }

    /// The fraction of the overtones against what could be mistaken for them.
    #[inline(always)]
    fn series(&self) -> f32 {
        let youth = smooth_step(YOUTH_S[1], YOUTH_S[0], self.since_hit_s);
        self.overtone_fraction / (self.residual.sqrt() + MIN_OVERTONE_FRACTION + YOUNG_DOUBT * youth)
    }
}

/// What an estimate needs of eight readings, one in each lane. A flag is 0 or 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Batch {
    frame: [f32; LANES],
    pub track: [f32; LANES],
    pub is_first: [f32; LANES],
    pub is_found: [f32; LANES],
    pub quality: [f32; LANES],
    pub standing: [f32; LANES],
    pub series: [f32; LANES],
    pub hz: [f32; LANES],
    pub variance: [f32; LANES],
    pub window_s: [f32; LANES],
    pub pitch_age_s: [f32; LANES],
    pub partials_age_s: [f32; LANES],
    /// The reciprocal of the power that disturbs the lowest partials, and those partials.
    pub cleanness: [f32; LANES],
    pub phasors: [[[f32; LANES]; 2]; CROWDED_PARTIALS],
}

impl Batch {
    /// How many frames after this one each reading was taken.
    #[inline(always)]
    pub fn frames_after<S: Simd>(&self, simd: S, frame: i64) -> Lanes<S> {
        let (frames, modulus) =
            (load(simd, &self.frame) - frame.rem_euclid(FRAME_MODULUS) as f32, FRAME_MODULUS as f32);
        (frames * modulus.recip()).round_ties_even().mul_add(-modulus, frames)
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, reading: &Reading) {
        self.frame[lane] = reading.frame.rem_euclid(FRAME_MODULUS) as f32;
        self.track[lane] = reading.track as f32;
        self.is_first[lane] = (!reading.is_second).into();
        self.is_found[lane] = reading.is_found.into();
        self.quality[lane] = reading.quality;
        self.standing[lane] = reading.standing();
        self.series[lane] = reading.series();
        self.hz[lane] = reading.hz;
        self.variance[lane] = reading.variance;
        self.window_s[lane] = reading.window_s();
        self.pitch_age_s[lane] = reading.pitch_age_s;
        self.partials_age_s[lane] = reading.partials_age_s;
        self.cleanness[lane] = ((reading.lows_mismatch + CLEAN_MISMATCH) * reading.lows_power + 1e-12).recip();
        for ([re, im], phasor) in self.phasors.iter_mut().zip(reading.partials.phasors) {
            (re[lane], im[lane]) = (phasor.re, phasor.im);
        }
    }
}

/// Readings from the oldest on. The one at a place lies in lane `place % 8` of batch `place / 8`.
#[derive(Clone)]
pub(super) struct Readings {
    all: Box<[Reading]>,
    batches: Box<[Batch]>,
    count: usize,
}

impl Readings {
    pub fn new() -> Self {
        let batches = vec![Batch::default(); 2 * KEPT / LANES].into();
        Self { all: vec![Reading::default(); 2 * KEPT].into(), batches, count: 0 }
    }

    pub fn reset(&mut self) {
        self.count = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, reading: Reading) {
        if self.count == 2 * KEPT {
            self.all.copy_within(KEPT.., 0);
            self.batches.copy_within(KEPT / LANES.., 0);
            self.count = KEPT;
        }
        self.batches[self.count / LANES].set(self.count % LANES, &reading);
        self.all[self.count] = reading;
        self.count += 1;
    }

    #[inline(always)]
    pub fn all(&self) -> &[Reading] {
        &self.all[..self.count]
    }

    #[inline(always)]
    pub fn batches(&self) -> &[Batch] {
        &self.batches
    }
}
