//! Tells an editor how much of the harmonics is the hit voice's.

use crate::engine::timing::{CHUNK_FRAMES, Timing};
use crate::history::History;
use crate::params::Mode;

/// The two voices pass every later stage as one sum. Those stages are only gains, so the gain that the sum has got is
/// the hit voice's too.
pub(in crate::engine) struct HitPart {
    /// The sum, and the hit voice alone, as they left the generator.
    made: [History; 2],
}

impl HitPart {
    pub fn new(sample_rate_hz: f32) -> Self {
        let Timing { budget_frames, limiter_frames, .. } = Timing::new(Mode::Poly, sample_rate_hz);
        Self { made: [(); 2].map(|()| History::new(budget_frames + limiter_frames + CHUNK_FRAMES)) }
    }

    pub fn reset(&mut self) {
        self.made.iter_mut().for_each(History::reset);
    }

    pub fn push(&mut self, sum: &[f32], hits: &[f32]) {
        self.made.iter_mut().zip([sum, hits]).for_each(|(history, samples)| history.extend(samples));
    }

    /// Writes the hit voice's part of the harmonics that are now in the output.
    pub fn find(&self, harmonics: &[f32], timing: Timing, part: &mut [f32]) {
        let [sum, hits] =
            self.made.each_ref().map(|made| made.span(part.len(), timing.budget_frames + timing.limiter_frames));
        let product = |other: &[f32]| sum.iter().zip(other).map(|(made, other)| made * other).sum::<f32>();
        let gain = product(harmonics) / (product(sum) + 1e-20);
        part.iter_mut().zip(hits).for_each(|(part, hit)| *part = gain * hit);
    }
}
