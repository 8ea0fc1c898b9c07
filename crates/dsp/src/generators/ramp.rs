//! Ramps that sum the rectified input, and fall to zero at each of its upward zero crossings.

use std::f64::consts::FRAC_PI_2;

use crate::history::History;

/// Without a crossing, as on DC, the sum starts over after one period of this.
const LOWEST_HZ: f32 = 16.0;

/// How far from one sample to the next the input crosses zero upwards, from 0 to 1, if it does.
fn upward_crossing(before: f32, after: f32) -> Option<f64> {
    (before <= 0.0 && after > 0.0).then(|| f64::from(before) / (f64::from(before) - f64::from(after)))
}

/// The full-wave integrator of Aarts, Larsen and Schobben. A sine gives a near-sawtooth that peaks at its amplitude.
///
/// Each ramp is scaled by the length of the period before it. Its fall is placed between samples and rounded over two,
/// which keeps its aliases away from the bass and delays the output by one sample.
#[derive(Clone, Copy, Debug)]
pub struct FullWaveIntegrator {
    max_period_frames: f64,
    previous_input: f32,
    sum: f64,
    age_frames: f64,
    period_frames: f64,
    pending: f64,
}

impl FullWaveIntegrator {
    /// An integrator at rest.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::at_rest((sample_rate_hz / LOWEST_HZ).into())
    }

    fn at_rest(max_period_frames: f64) -> Self {
        Self { max_period_frames, previous_input: 0.0, sum: 0.0, age_frames: 0.0, period_frames: 1.0, pending: 0.0 }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        *self = Self::at_rest(self.max_period_frames);
    }

    /// Takes one sample and returns one of the ramp.
    #[inline]
    pub fn process(&mut self, input: f32) -> f32 {
        self.step(input, || None)
    }

    /// `next_crossing` is asked, when a period starts, how many frames after this one it will end.
    #[inline]
    fn step(&mut self, input: f32, next_crossing: impl FnOnce() -> Option<f64>) -> f32 {
        let before = std::mem::replace(&mut self.previous_input, input);
        let (left, right) = (f64::from(before.abs()), f64::from(input.abs()));
        let timed_out = (self.age_frames >= self.max_period_frames).then_some(0.0);
        let Some(fraction) = upward_crossing(before, input).or(timed_out) else {
            // Across a downward crossing the area is two triangles.
            let area = if before * input < 0.0 { (left * left + right * right) / (left + right) } else { left + right };
            (self.sum, self.age_frames) = (self.sum + area / 2.0, self.age_frames + 1.0);
            let height = self.height();
            return std::mem::replace(&mut self.pending, height) as f32;
        };
        let rest = 1.0 - fraction;
        (self.sum, self.age_frames) = (self.sum + left * fraction / 2.0, self.age_frames + fraction);
        let fall = self.height();
        self.period_frames = next_crossing().map_or(self.age_frames, |frames| frames + rest).max(1.0);
        (self.sum, self.age_frames) = (right * rest / 2.0, rest);
        let output = self.pending - fall * rest * rest / 2.0;
        self.pending = self.height() + fall * fraction * fraction / 2.0;
        output as f32
    }

    /// A period that outlasts what was expected is scaled by its age, so that no ramp overshoots.
    fn height(&self) -> f64 {
        FRAC_PI_2 * self.sum / self.period_frames.max(self.age_frames)
    }
}

/// Bergen's integrate-and-dump: the ramp of [`FullWaveIntegrator`], but each scaled by its own period.
///
/// It looks ahead to find that. A period that does not fit the look-ahead is scaled by the one before.
#[derive(Clone, Debug)]
pub struct IntegrateDump {
    ramp: FullWaveIntegrator,
    waiting: History,
    look_ahead_frames: usize,
}

impl IntegrateDump {
    /// A generator at rest. It delays by the look-ahead and one frame more.
    pub fn new(look_ahead_frames: usize, sample_rate_hz: f32) -> Self {
        let ramp = FullWaveIntegrator::new(sample_rate_hz);
        Self { ramp, waiting: History::new(look_ahead_frames + 1), look_ahead_frames }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.ramp.reset();
        self.waiting.reset();
    }

    /// Changes the look-ahead, to no more than it was made with.
    pub(crate) fn set_look_ahead(&mut self, frames: usize) {
        self.look_ahead_frames = frames;
    }

    /// The input sample that the ramp has reached.
    pub(crate) fn delayed_input(&self) -> f32 {
        self.waiting.at(self.look_ahead_frames)
    }

    /// Takes one sample and returns one of the ramp.
    #[inline]
    pub fn process(&mut self, input: f32) -> f32 {
        self.waiting.push(input);
        let ahead = self.waiting.span(self.look_ahead_frames + 1, 0);
        let crossing = |(frames, pair): (usize, &[f32])| Some(frames as f64 + upward_crossing(pair[0], pair[1])?);
        self.ramp.step(ahead[0], || ahead.windows(2).enumerate().find_map(crossing))
    }
}
