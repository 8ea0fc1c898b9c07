//! `pitch`: time is stretched by the pitch ratio, and the result is played that much faster.

use std::sync::OnceLock;

use super::frames::{Lengths, Vocoder};
use crate::frame::{Frame, per_side};
use crate::line::{Interpolator, ONE_FRAME};
use crate::processor::Processor;
use fundament_params::fx::{Id, Settings};
use fundament_signal::clock::Clock;
use fundament_signal::glide::{Glide, Glides};
use fundament_signal::stream::Layout;

/// The resampler's length. Shifting down brings the top of the band into hearing, so it is longer than a delay line's.
const TAPS: usize = 32;

/// An octave down, half a frame takes a whole frame's length to play.
pub(crate) fn latency_frames(sample_rate_hz: f32) -> usize {
    let lengths = Lengths::new(sample_rate_hz);
    lengths.look_ahead() + lengths.synthesis + TAPS
}

pub(crate) struct Pitch {
    vocoder: Vocoder,
    interpolator: &'static Interpolator<TAPS>,
    latency_frames: f64,
    ratio: Glides<1>,
    /// Where the resampler's first tap stands in the vocoder's output, in parts of [`ONE_FRAME`].
    head: i64,
}

impl Pitch {
    pub fn new(sample_rate_hz: f32, layout: Layout) -> Self {
        static SHARED: OnceLock<Interpolator<TAPS>> = OnceLock::new();
        Self {
            vocoder: Vocoder::new(sample_rate_hz, layout, TAPS),
            interpolator: SHARED.get_or_init(Interpolator::new),
            latency_frames: latency_frames(sample_rate_hz) as f64,
            ratio: Glides::like(Glide::new(0.0, sample_rate_hz)),
            head: 0,
        }
    }
}

impl Processor for Pitch {
    fn aim(&mut self, settings: &Settings, _: &Clock) {
        self.ratio.aim([(settings[Id::PitchShift] / 12.0).exp2()]);
    }

    fn restart(&mut self, _: &Clock) {
        self.vocoder.reset();
        self.ratio.settle();
        self.head = 0;
    }

    fn process(&mut self, input: Frame, _: &Clock) -> Frame {
        self.ratio.advance();
        let (ratio, lengths) = (f64::from(self.ratio.values()[0]), self.vocoder.lengths());
        let now = self.vocoder.heard() as f64;
        self.vocoder.listen(input);
        if self.head >= lengths.hop as i64 * ONE_FRAME {
            self.head -= lengths.hop as i64 * ONE_FRAME;
            // The frame's centre lies this far past the point between the resampler's middle taps.
            let ahead = (TAPS / 2 + 1 + lengths.synthesis / 2) as f64 - self.head as f64 / ONE_FRAME as f64;
            // Whatever the faster playing would fold back is left out of the frame.
            self.vocoder.advance(now + ahead / ratio - self.latency_frames, ratio, ratio.recip());
        }
        let (first, fraction) = ((self.head >> u32::BITS) as usize, self.head as u32);
        self.head += (ratio * ONE_FRAME as f64) as i64;
        self.interpolator.read(per_side(|side| &self.vocoder.output(side)[first..]), fraction)
    }

    fn tail_s(&self, _: &Settings, clock: &Clock) -> f32 {
        (self.latency_frames / clock.sample_rate_hz) as f32
    }
}
