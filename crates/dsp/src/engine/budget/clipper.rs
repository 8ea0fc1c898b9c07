//! `live`'s last resort: it rounds off a crest that comes before a gain could be turned down.

use super::ROUNDING_ROOM;
use super::envelope::Envelope;

/// The knee is as wide as what the engine changes can move in this time, so that no wave passes it at a stroke.
const KNEE_S: f32 = 0.0005;
/// It is at most this fraction of that change, and of the ceiling. Where nothing is changed, nothing is clipped.
const MAX_KNEE_FRACTION: f32 = 0.5;
/// The knee keeps its width from one crest of a low note to the next.
const HOLD_S: f32 = 0.025;
const RELEASE_TIME_S: f32 = 0.02;

pub(super) struct Clipper {
    knee_frames: f32,
    knee: Envelope,
    last_changes: [f32; 2],
}

impl Clipper {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            knee_frames: KNEE_S * sample_rate_hz,
            knee: Envelope::new(HOLD_S, RELEASE_TIME_S, sample_rate_hz),
            last_changes: [0.0; 2],
        }
    }

    pub fn reset(&mut self) {
        self.knee.reset();
        self.last_changes = [0.0; 2];
    }

    /// What has to be taken from each channel of the sum, which was made from `input`.
    #[inline]
    pub fn next(&mut self, sum: [f32; 2], input: [f32; 2], ceiling: f32) -> [f32; 2] {
        let [left, right] = [0, 1].map(|side| {
            let change = sum[side] - input[side];
            let step = change - std::mem::replace(&mut self.last_changes[side], change);
            (self.knee_frames * step.abs()).min(MAX_KNEE_FRACTION * change.abs())
        });
        let knee = self.knee.next(left.max(right)).0.min(MAX_KNEE_FRACTION * ceiling);
        sum.map(|sample| {
            let over = sample.abs() - ceiling;
            // A cubic, which leaves no corner in the wave or in its slope.
            let rounding = if over.abs() < knee { knee / 6.0 * (1.0 - over.abs() / knee).powi(3) } else { 0.0 };
            let clipped = if over > 0.0 { sample.abs() - ROUNDING_ROOM * ceiling } else { 0.0 };
            (clipped + rounding).copysign(sample)
        })
    }
}
