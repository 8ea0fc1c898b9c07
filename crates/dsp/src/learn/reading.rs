//! What the survey asks of the listener.

use crate::listener::Listener;
use crate::resample::tick_frames;
use crate::units::frames;

/// The listener's look-ahead.
const LEAD_S: f32 = 0.1;
/// A note repeats cleanly with less than this beside it in the lows.
const CLEAN_INTRUSION: f32 = 0.05;

/// What is heard in one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    /// The pitch, if it can be trusted.
    pub hz: Option<f32>,
    /// Whether overtones tell the note from a hit.
    pub has_overtones: bool,
    pub is_clean: bool,
}

pub(super) struct Reader {
    listener: Listener,
    pub step_frames: usize,
    /// A reading is of the step that was given this many before.
    pub lag_steps: usize,
}

impl Reader {
    pub fn new(sample_rate_hz: f32) -> Self {
        let step_frames = tick_frames(sample_rate_hz);
        let lead_frames = frames(LEAD_S, sample_rate_hz).next_multiple_of(step_frames);
        let mut listener = Listener::new(sample_rate_hz, step_frames, lead_frames);
        listener.reset(lead_frames);
        Self { listener, step_frames, lag_steps: lead_frames / step_frames }
    }

    /// Hears one step.
    pub fn read(&mut self, samples: &[f32]) -> Reading {
        self.listener.hear(samples);
        self.listener.ticks().last().map(|tick| tick.note).map_or_else(Reading::default, |note| Reading {
            hz: note.is_sure.then_some(note.hz),
            has_overtones: note.is_held && note.outlasts_hits,
            is_clean: note.is_held && note.intrusion < CLEAN_INTRUSION,
        })
    }
}
