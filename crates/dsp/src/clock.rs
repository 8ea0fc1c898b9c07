//! The song's tempo and position.

/// The tempo of an engine that has been told none.
pub const DEFAULT_TEMPO_BPM: f64 = 120.0;
/// A host's tempo is held within these, so that no arithmetic can overflow.
const TEMPOS_BPM: [f64; 2] = [1.0, 10_000.0];
/// Hosts round the position to a frame, so one this near our own count is the same position.
const SAME_POSITION_FRAMES: f64 = 1.5;

/// Counts frames from the last position that differed, so that nothing depends on where the host's blocks begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub sample_rate_hz: f64,
    pub tempo_bpm: f64,
    beats_per_frame: f64,
    anchor_beats: f64,
    frames_since_anchor: f64,
}

impl Clock {
    pub fn new(sample_rate_hz: f64) -> Self {
        let beats_per_frame = DEFAULT_TEMPO_BPM / (60.0 * sample_rate_hz);
        Self {
            sample_rate_hz,
            tempo_bpm: DEFAULT_TEMPO_BPM,
            beats_per_frame,
            anchor_beats: 0.0,
            frames_since_anchor: 0.0,
        }
    }

    /// Takes what the host says, where that makes sense. Returns by how many frames that moved the position.
    pub fn follow(&mut self, tempo_bpm: f64, position_beats: Option<f64>) -> f64 {
        let allowed_bpm = tempo_bpm.clamp(TEMPOS_BPM[0], TEMPOS_BPM[1]);
        if tempo_bpm.is_finite() && tempo_bpm > 0.0 && allowed_bpm != self.tempo_bpm {
            self.move_to(self.position_beats());
            (self.tempo_bpm, self.beats_per_frame) = (allowed_bpm, allowed_bpm / (60.0 * self.sample_rate_hz));
        }
        let Some(position_beats) = position_beats.filter(|beats| beats.abs() < f64::from(u32::MAX)) else { return 0.0 };
        let moved_frames = self.frames_to(position_beats).abs();
        if moved_frames > SAME_POSITION_FRAMES {
            self.move_to(position_beats);
        }
        moved_frames
    }

    pub fn move_to(&mut self, position_beats: f64) {
        (self.anchor_beats, self.frames_since_anchor) = (position_beats, 0.0);
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.frames_since_anchor += frames as f64;
    }

    /// The position of the next frame, in quarter notes.
    #[inline]
    pub fn position_beats(&self) -> f64 {
        self.beats_after(0.0)
    }

    /// The position this many frames after the next.
    #[inline]
    pub fn beats_after(&self, frames: f64) -> f64 {
        self.anchor_beats + (self.frames_since_anchor + frames) * self.beats_per_frame
    }

    /// How far a position lies after the next frame.
    pub fn frames_to(&self, position_beats: f64) -> f64 {
        (position_beats - self.anchor_beats) / self.beats_per_frame - self.frames_since_anchor
    }
}
