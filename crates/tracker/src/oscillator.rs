//! Turns the readings into phases that move on from tick to tick.
//!
//! Harmonic `k` has `k` times the jitter of the phase that it is made from, and pulling a phase bends the pitch. So the
//! steady phase is set where a note starts, and then only runs. The tied phase is pulled to the fundamental's, as hard
//! as that is clean.

use fundament_signal::lanes::LANES;
use fundament_signal::units::{flushed, higher, one_pole_step};

use crate::heard::{Heard, MIN_HZ};
use crate::tuner::Tuned;

/// Smooths the pitch's steps from one reading to the next.
const SMOOTHING_TIME_S: f32 = 0.002;
/// A slope moves the pitch by this fraction at most, beyond the moment that it was measured at: for a note, and for a drum,
/// whose sweep flattens out.
const MAX_EXTRAPOLATION: [f32; 2] = [0.4, 0.1];
/// A phase that is known to within this is caught up with in about a period, and a vaguer one more slowly.
const TIE_RAD: f32 = 0.002;
/// A slide hides the pull, and needs more of it.
const TIE_PER_SLOPE: f32 = 60.0;
const MAX_TIE_PER_S: f32 = 200.0;
/// The pull bends the pitch by this fraction at most.
const MAX_PULL: f32 = 0.08;

#[derive(Clone)]
pub(crate) struct Oscillator {
    sample_s: f32,
    smoothing_step: f32,
    heard: Heard,
    aim_hz: f32,
    slope: f32,
    /// How far the tied phase is behind the fundamental's, how fast that is made up, and the pitch that this adds.
    lag_cycles: f32,
    tie_per_s: f32,
    pull_hz: f32,
}

impl Oscillator {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            sample_s: rate_hz.recip(),
            smoothing_step: one_pole_step(SMOOTHING_TIME_S, rate_hz / LANES as f32),
            heard: Heard::default(),
            aim_hz: MIN_HZ,
            slope: 0.0,
            lag_cycles: 0.0,
            tie_per_s: 0.0,
            pull_hz: 0.0,
        }
    }

    pub fn reset(&mut self) {
        *self = Self { sample_s: self.sample_s, smoothing_step: self.smoothing_step, ..Self::new(1.0) };
    }

    /// Takes the bass's and the drums' shares.
    #[inline(always)]
    pub fn share(&mut self, shares: [f32; 2]) {
        [self.heard.bass_share, self.heard.drums_share] = shares;
    }

    /// Lets the pitch run on in silence.
    #[inline(always)]
    pub fn release(&mut self) {
        (self.heard.has_pitch, self.heard.presence, self.heard.powers) = Default::default();
        (self.slope, self.lag_cycles) = (0.0, 0.0);
    }

    /// Takes a pitch that was measured this long before the next tick starts.
    #[inline(always)]
    pub fn steer(&mut self, tuned: &Tuned, since_s: f32) {
        let most = MAX_EXTRAPOLATION[usize::from(tuned.presence == 0.0)];
        let (heard, bend) = (&mut self.heard, (tuned.slope * since_s).clamp(-most, most));
        let cycles = tuned.cycles + tuned.hz * (bend / 2.0).exp() * since_s;
        (self.aim_hz, self.slope) = (tuned.hz * bend.exp(), tuned.slope);
        (heard.has_pitch, heard.presence, heard.powers) = (true, tuned.presence, tuned.powers);
        if tuned.is_new {
            let cycles = f64::from(cycles - cycles.floor());
            (heard.starts, heard.age_s, heard.hz, self.pull_hz) = (true, 0.0, self.aim_hz, 0.0);
            // A slur is made up by the pull, so that the sub, which only counts cycles, loses nothing.
            (heard.steady.cycles, heard.tied.cycles) =
                (cycles, if tuned.is_slurred { heard.tied.cycles } else { cycles });
        }
        let lag_cycles = cycles - heard.tied.cycles as f32;
        self.lag_cycles = lag_cycles - lag_cycles.round();
        self.tie_per_s =
            (TIE_RAD * tuned.hz / (tuned.deviation_rad + 1e-6) + TIE_PER_SLOPE * tuned.slope.abs()).min(MAX_TIE_PER_S);
    }

    /// Plays one tick.
    #[inline(always)]
    pub fn advance(&mut self) -> Heard {
        let (heard, tick_s) = (&mut self.heard, LANES as f32 * self.sample_s);
        self.aim_hz = higher(self.aim_hz * (1.0 + self.slope * tick_s), MIN_HZ);
        heard.hz += self.smoothing_step * (self.aim_hz - heard.hz);
        let most_hz = MAX_PULL * heard.hz;
        let pull_hz = (self.tie_per_s * self.lag_cycles).max(-most_hz).min(most_hz);
        self.pull_hz = flushed(self.pull_hz + self.smoothing_step * (pull_hz - self.pull_hz));
        self.lag_cycles = flushed(self.lag_cycles - self.pull_hz * tick_s);
        heard.steady.step_cycles = f64::from(heard.hz) * f64::from(self.sample_s);
        heard.tied.step_cycles = heard.steady.step_cycles + f64::from(self.pull_hz * self.sample_s);
        let now = *heard;
        heard.steady.advance();
        heard.tied.advance();
        (heard.starts, heard.age_s) = (false, heard.age_s + tick_s);
        now
    }
}
