//! Lets the engine skip its work while the input is silent and all that it set ringing has died away.

use crate::units::{frames, sound_or_silence};

/// On top of the tail, this is long enough for every control to land and for the limiter to let go.
const SETTLING_S: f32 = 1.0;

pub(super) struct Sleep {
    settling_frames: usize,
    /// How much silence it takes after a sound, and how much of that is still to come.
    needed_frames: usize,
    awake_frames: usize,
    slept_frames: u64,
}

impl Sleep {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { settling_frames: frames(SETTLING_S, sample_rate_hz), needed_frames: 0, awake_frames: 0, slept_frames: 0 }
    }

    pub fn reset(&mut self, tail_frames: usize) {
        (self.awake_frames, self.slept_frames) = (0, 0);
        self.wake_for_settings(tail_frames);
    }

    /// Wakes for new settings with this tail. It waits for two such tails, by when the sound is 200 dB down.
    pub fn wake_for_settings(&mut self, tail_frames: usize) {
        self.needed_frames = 2 * tail_frames + self.settling_frames;
        // The old settings may still ring for longer than the new ones do.
        self.awake_frames = self.awake_frames.max(self.needed_frames);
    }

    /// How many of these frames, from the first on, need no work. They count as slept.
    pub fn skip(&mut self, channels: &[&mut [f32]]) -> usize {
        if self.awake_frames > 0 {
            return 0;
        }
        let silent_frames = channels.iter().map(|channel| leading_silence(channel)).min().unwrap_or(0);
        self.slept_frames += silent_frames as u64;
        silent_frames
    }

    /// Says how many frames may be worked on before it could fall asleep, and for how many it has just slept.
    pub fn start_work(&mut self) -> (usize, u64) {
        if self.awake_frames == 0 {
            self.awake_frames = self.needed_frames;
        }
        (self.awake_frames, std::mem::take(&mut self.slept_frames))
    }

    /// Counts off frames of the input that were worked on.
    pub fn advance(&mut self, [left, right]: [&[f32]; 2]) {
        self.awake_frames -= left.len();
        if let Some(silent_frames) = left.iter().zip(right).rev().position(|pair| pair != (&0.0, &0.0)) {
            self.awake_frames = self.awake_frames.max(self.needed_frames - silent_frames);
        }
    }
}

fn leading_silence(samples: &[f32]) -> usize {
    let is_sound = |sample: &f32| sound_or_silence(*sample) != 0.0;
    // A search that cannot stop early is vectorised, and nearly always finds nothing.
    let has_sound = samples.iter().fold(false, |found, sample| found | is_sound(sample));
    has_sound.then(|| samples.iter().position(is_sound)).flatten().unwrap_or(samples.len())
}
