//! A steady pitch and phase that stay tied to the note.
//!
//! Harmonic `k` has `k` times the jitter of the phase that it is made from. So the oscillator ignores what the
//! readings' own noise can explain, and is pulled to the fundamental's phase only as hard as that phase is clean.

use super::estimate::Estimate;
use super::heard::{Heard, MIN_HZ, Phase};
use super::tracks::TrackId;
use crate::lanes::LANES;
use crate::units::{flushed, higher, one_pole_step, smooth_step};

/// The listener becomes sure of a note above the second support, and stays so down to the first.
const SURE_SUPPORT: [f32; 2] = [0.12, 0.25];
/// Between these wobbles a lone partial comes to be taken for two notes that beat.
const WOBBLE_PER_S: [f32; 2] = [1.0, 3.0];
/// With no overtones to bear it out, its support counts this much.
const LONE_SUPPORT: f32 = 0.6;
/// A note counts as held above the second score, and stays so down to the first.
const HELD_SCORE: [f32; 2] = [0.12, 0.22];
/// Between these figures for its series of overtones, a sound becomes a note.
const SERIES: [f32; 2] = [0.2, 0.4];
/// A lone partial is a note only if it repeats with less residual than this, and moves more slowly.
const LONE_RESIDUAL: f32 = 0.0003;
const LONE_SLOPE: f32 = 0.15;
/// Between these slopes, as fractions of the pitch in a second, a note becomes a sweep.
const SWEEP_SLOPE: [f32; 2] = [2.5, 5.0];

/// The pitch follows the estimate with this time constant, or with this fraction of the note's age if that is less.
const STEADY_TIME_S: f32 = 0.4;
const YOUNG_TIME_FRACTION: f32 = 0.2;
/// The pitch is taken to move, and is followed at once, when it has lately been off its mean by this fraction of
/// itself, plus this many deviations of a reading.
const MOVING_ERROR: f32 = 0.012;
const MOVING_DEVIATIONS: f32 = 0.7;
const MOVING_TIME_S: f32 = 0.1;
const MEAN_TIME_S: f32 = 0.15;
/// The jitter, in radians a period, that the tie to the fundamental's phase may add: to the steady phase of a sine,
/// and to the tied phase of any note.
const STEADY_JITTER_RAD: f32 = 0.0015;
const TIED_JITTER_RAD: f32 = 0.01;
/// From this fraction of overtones on, the fundamental's phase matters little to the harmonics.
const RICH_FRACTION: f32 = 0.01;
/// The steady phase is always tied at this rate, and a moving one at this many times its slope.
const MIN_TIE_PER_S: f32 = 0.3;
const TIE_PER_SLOPE: f32 = 20.0;
const MAX_TIE_PER_S: f32 = 150.0;
/// The tie bends the pitch by this fraction at most: of a lone partial, which may have leapt, and of a note with
/// overtones.
const MAX_PULL_FRACTION: [f32; 2] = [0.03, 0.12];
/// Smooths the steps from one estimate to the next.
const SMOOTHING_TIME_S: f32 = 0.002;

/// A phase-locked loop.
#[derive(Clone, Copy, Debug, Default)]
struct Lock {
    phase: Phase,
    aim_hz: f32,
    slope: f32,
    hz: f32,
    /// How far the phase is behind the fundamental's, how fast that is made up, and the pitch that this adds.
    lag_cycles: f32,
    tie_per_s: f32,
    pull_hz: f32,
    max_pull_hz: f32,
}

impl Lock {
    fn at(estimate: &Estimate) -> Self {
        let phase = Phase { cycles: estimate.cycles.into(), step_cycles: 0.0 };
        Self { phase, aim_hz: estimate.hz, hz: estimate.hz, ..Self::default() }
    }

    #[inline(always)]
    fn lag_behind(&self, estimate: &Estimate) -> f32 {
        let lag_cycles = estimate.cycles - self.phase.cycles as f32;
        lag_cycles - lag_cycles.round()
    }

    /// Moves this fraction of the way to the estimate's pitch, and ties the phase at this rate.
    #[inline(always)]
    fn steer(&mut self, estimate: &Estimate, following: f32, tie_per_s: f32) {
        self.aim_hz += following * (estimate.hz - self.aim_hz);
        (self.slope, self.lag_cycles) = (following * estimate.drift, self.lag_behind(estimate));
        self.max_pull_hz = self.hz * MAX_PULL_FRACTION[usize::from(estimate.outlasts_hits)];
        self.tie_per_s = tie_per_s.min(MAX_TIE_PER_S);
    }

    #[inline(always)]
    fn advance(&mut self, sample_s: f32, smoothing_step: f32) -> Phase {
        let tick_s = LANES as f32 * sample_s;
        self.aim_hz = higher(self.aim_hz * (1.0 + self.slope * tick_s), MIN_HZ);
        self.hz = higher(self.hz + smoothing_step * (self.aim_hz - self.hz), MIN_HZ);
        let pull_hz = (self.tie_per_s * self.lag_cycles).clamp(-self.max_pull_hz, self.max_pull_hz);
        self.pull_hz = flushed(self.pull_hz + smoothing_step * (pull_hz - self.pull_hz));
        self.lag_cycles = flushed(self.lag_cycles - self.pull_hz * tick_s);
        self.phase.step_cycles = (f64::from(self.hz) + f64::from(self.pull_hz)) * f64::from(sample_s);
        let phase = self.phase;
        self.phase.advance();
        phase
    }
}

#[derive(Clone)]
pub(super) struct Oscillator {
    sample_s: f32,
    hop_s: f32,
    smoothing_step: f32,
    state: State,
}

#[derive(Clone, Default)]
struct State {
    heard: Heard,
    track: TrackId,
    steady: Lock,
    tied: Lock,
    age_s: f32,
    /// The pitch's mean, and how far it has lately been from that, against itself.
    mean_hz: f32,
    swing: f32,
}

impl Oscillator {
    pub fn new(rate_hz: f32, hop_s: f32) -> Self {
        let smoothing_step = one_pole_step(SMOOTHING_TIME_S, rate_hz / LANES as f32);
        Self { sample_s: rate_hz.recip(), hop_s, smoothing_step, state: State::default() }
    }

    pub fn reset(&mut self) {
        self.state = State::default();
    }

    /// The note that it follows.
    pub fn track(&self) -> TrackId {
        self.state.track
    }

    /// Ends the note at a hit, unless it is one that outlasts hits.
    pub fn interrupt(&mut self) {
        if !self.state.heard.outlasts_hits {
            self.steer(None);
        }
    }

    /// Takes the estimate for the start of the next tick.
    #[inline(always)]
    pub fn steer(&mut self, estimate: Option<&Estimate>) {
        let state = &mut self.state;
        state.heard.outlasts_hits = estimate.is_some_and(|estimate| estimate.outlasts_hits);
        let Some(estimate) = estimate else {
            (state.heard.is_sure, state.heard.is_held, state.heard.powers) = Default::default();
            (state.track, state.steady.slope, state.tied.slope) = Default::default();
            return;
        };
        let is_new = std::mem::replace(&mut state.track, estimate.track) != estimate.track;
        let [was_sure, was_held] = [state.heard.is_sure && !is_new, state.heard.is_held && !is_new];
        let support = estimate.support[0].max(estimate.support[1])
            * smooth_step(WOBBLE_PER_S[1], WOBBLE_PER_S[0], estimate.wobble_per_s);
        state.heard.is_sure =
            support * if estimate.outlasts_hits { 1.0 } else { LONE_SUPPORT } > SURE_SUPPORT[usize::from(!was_sure)];
        state.heard.is_held = support * note_likeness(estimate, was_held) > HELD_SCORE[usize::from(!was_held)];
        (state.heard.powers, state.heard.intrusion) = (estimate.powers, estimate.intrusion);

        if !was_sure {
            state.heard.jump_cycles = Some(state.tied.lag_behind(estimate));
            state.tied = Lock::at(estimate);
            (state.age_s, state.mean_hz, state.swing) = (0.0, estimate.hz, 0.0);
        }
        if !was_held {
            state.steady = Lock::at(estimate);
        }

        state.age_s += self.hop_s;
        let step = |time_s: f32| (self.hop_s / time_s.min(YOUNG_TIME_FRACTION * state.age_s)).min(1.0);
        state.mean_hz += step(MEAN_TIME_S) * (estimate.hz - state.mean_hz);
        state.swing =
            (estimate.hz / state.mean_hz - 1.0).abs().max(flushed(state.swing * (1.0 - self.hop_s / MOVING_TIME_S)));
        let moving = (state.swing / (MOVING_ERROR + MOVING_DEVIATIONS * estimate.deviation)).powi(8).min(1.0);
        let per_jitter = estimate.hz / (estimate.phase_deviation_rad + 1e-6);
        let sweeping_per_s = TIE_PER_SLOPE * estimate.slope.abs() * smooth_step(2.0, 0.7, estimate.phase_deviation_rad);
        let plainness = 1.0 / (1.0 + (estimate.overtone_fraction / RICH_FRACTION).powi(2));
        let steady_per_s = MIN_TIE_PER_S + plainness * STEADY_JITTER_RAD * per_jitter + moving * sweeping_per_s;
        state.steady.steer(estimate, (step(STEADY_TIME_S) + moving.max(plainness)).min(1.0), steady_per_s);
        state.tied.steer(estimate, 1.0, TIED_JITTER_RAD * per_jitter + sweeping_per_s);
    }

    /// Plays one tick.
    #[inline(always)]
    pub fn advance(&mut self) -> Heard {
        let State { heard, steady, tied, .. } = &mut self.state;
        let steady_phase = steady.advance(self.sample_s, self.smoothing_step);
        let tied_phase = tied.advance(self.sample_s, self.smoothing_step);
        Heard { hz: steady.hz, steady: steady_phase, tied: tied_phase, jump_cycles: heard.jump_cycles.take(), ..*heard }
    }
}

/// How much the sound is like a held note and unlike a kick or several notes, from 0 to 1.
fn note_likeness(estimate: &Estimate, was_held: bool) -> f32 {
    let steadiness =
        smooth_step(LONE_RESIDUAL, 0.0, estimate.residual) * smooth_step(LONE_SLOPE, 0.0, estimate.slope.abs());
    smooth_step(SERIES[0], SERIES[1], estimate.series).max(steadiness).max((was_held && estimate.outlasts_hits).into())
        * smooth_step(SWEEP_SLOPE[1], SWEEP_SLOPE[0], estimate.slope.abs())
}
