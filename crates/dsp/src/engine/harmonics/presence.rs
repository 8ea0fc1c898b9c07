//! Fades a generator in and out, so that it can rest while another is chosen.

use crate::glide::Glide;

/// Whether a generator runs.
pub(super) struct Presence {
    /// Fades its source in, so that it never starts on an edge.
    pub feed: Glide,
    /// Fades its output.
    pub gain: Glide,
    /// How long the output waits before it fades in.
    pub waiting_frames: usize,
    /// Whether settings that are on their way want it, so that it has to fill its look-ahead.
    pub is_expected: bool,
}

impl Presence {
    pub fn new(sample_rate_hz: f32) -> Self {
        let glide = Glide::new(0.0, sample_rate_hz);
        Self { feed: glide, gain: glide, waiting_frames: 0, is_expected: false }
    }

    pub fn is_out(&self) -> bool {
        self.gain.rests_at(0.0) && !self.is_expected
    }

    /// Returns whether the generator has to start from rest. Its output then waits until it has filled.
    pub fn wake(&mut self, is_wanted: bool, filling_frames: usize) -> bool {
        let starts = is_wanted && self.is_out();
        if starts {
            self.feed.restart(0.0, 1.0);
            self.waiting_frames = filling_frames;
        }
        starts
    }

    pub fn reset(&mut self) {
        self.feed.settle();
        self.gain.settle();
        self.waiting_frames = 0;
    }

    /// Fills `output` with what `generate` makes of `source`.
    #[inline(always)]
    pub fn run(&mut self, source: &[f32], output: &mut [f32], generate: impl FnOnce(&mut [f32])) {
        output.copy_from_slice(source);
        self.feed.scale(&mut [output]);
        generate(output);
        self.fade(output);
    }

    #[inline(always)]
    pub fn fade(&mut self, output: &mut [f32]) {
        let (waiting, playing) = output.split_at_mut(self.waiting_frames.min(output.len()));
        self.waiting_frames -= waiting.len();
        waiting.fill(0.0);
        self.gain.scale(&mut [playing]);
    }
}
