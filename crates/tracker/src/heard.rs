//! What the tracker tells the stages that follow it.

use fundament_signal::lanes::*;

use crate::partials::PARTIALS;

/// No note is heard under this pitch.
pub const MIN_HZ: f32 = 18.0;

/// A phase as a cosine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Phase {
    /// At a tick's first sample.
    pub cycles: f64,
    /// From sample to sample.
    pub step_cycles: f64,
}

impl Phase {
    /// A point on the unit circle for each sample of the tick.
    #[inline(always)]
    pub fn phasors<S: Simd>(&self, simd: S) -> ComplexLanes<S> {
        ComplexLanes::phasors(counting(simd, 0.0).mul_add(self.step_cycles as f32, self.cycles as f32))
    }

    /// Moves on by a tick.
    #[inline(always)]
    pub fn advance(&mut self) {
        let cycles = self.cycles + LANES as f64 * self.step_cycles;
        self.cycles = cycles - cycles.floor();
    }
}

/// What has been done to a sound since the tracker heard it, and so has to be done to whatever is made from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shaping {
    /// Its gain.
    pub gain: f32,
    /// Its new pitch against the old.
    pub ratio: f32,
    /// What that has added to its phase.
    pub turn: Phase,
}

impl Default for Shaping {
    fn default() -> Self {
        Self { gain: 1.0, ratio: 1.0, turn: Phase::default() }
    }
}

impl Shaping {
    /// Turns a tick of an analytic signal.
    #[inline(always)]
    pub fn turned<S: Simd>(&self, signal: ComplexLanes<S>) -> ComplexLanes<S> {
        if self.turn == Phase::default() { signal } else { signal * self.turn.phasors(signal.re.simd) }
    }
}

/// What sounds during one tick.
#[derive(Clone, Copy, Debug)]
pub struct Heard {
    /// Whether there is a pitch: the note's or, while no note plays, a drum's.
    pub has_pitch: bool,
    /// That pitch, or the last one.
    pub hz: f32,
    /// How far the pitch is a note's, from 0 to 1.
    pub presence: f32,
    /// Whether a new note or pitch starts with this tick.
    pub starts: bool,
    /// For how long it has sounded.
    pub age_s: f32,
    /// A phase that runs evenly at the pitch, for harmonics. It starts as the fundamental's.
    pub steady: Phase,
    /// A phase that stays the fundamental's, for a sub.
    pub tied: Phase,
    /// The squared amplitude of each partial, without what drums add to it.
    pub powers: [f32; PARTIALS],
    /// The bass's share of the power in the lows, pitched or not.
    pub bass_share: f32,
    /// The drums' share.
    pub drums_share: f32,
}

impl Heard {
    /// Whether a note plays.
    #[inline(always)]
    pub fn is_note(&self) -> bool {
        self.presence > 0.5
    }

    /// How much of the bass and the drums together is drums, unless there is hardly any of either.
    #[inline(always)]
    pub fn drums_fraction(&self) -> Option<f32> {
        let both = self.bass_share + self.drums_share;
        (both > 0.1).then(|| self.drums_share / both)
    }
}

/// Silence. Whatever breaks it counts as a drum until it is known.
impl Default for Heard {
    fn default() -> Self {
        Self {
            has_pitch: false,
            hz: MIN_HZ,
            presence: 0.0,
            starts: false,
            age_s: 0.0,
            steady: Phase::default(),
            tied: Phase::default(),
            powers: [0.0; _],
            bass_share: 0.0,
            drums_share: 1.0,
        }
    }
}
