//! The input that has come and not been played yet.
//!
//! Audio waits here no longer than it must: not at all where the input comes first and both have one period.
//! Each time that the input is late, the wait grows by that much, and it shrinks again when there is more than enough.

use rtrb::Consumer;

/// Left, right, and the side-chain's left and right.
pub type Frame = [f32; 4];

/// The reserve is judged by its lowest point over this time, which covers the pattern of two unlike periods.
const WINDOW_S: f32 = 0.5;
/// Kept in hand once the input has been late, so that a clock that drifts is followed before it is late again.
const RESERVE_S: f32 = 0.002;
/// A gap or a skip is smoothed over with this time constant.
const SMOOTHING_S: f32 = 0.002;

pub struct Backlog {
    queue: Consumer<Frame>,
    sample_rate_hz: f32,
    has_begun: bool,
    reserve_frames: usize,
    /// The least that was left after a period, and the frames played, since the last correction.
    lowest_frames: usize,
    window_frames: usize,
    /// Frames of silence that come before the input goes on.
    gap_frames: usize,
    /// How many frames are still to be skipped, or if negative to be repeated, one in each period.
    slip_frames: isize,
    slips_next: bool,
    last: Frame,
    /// What is left of the step at the last gap or skip, which is added so that there is none.
    offset: Frame,
    is_broken: bool,
}

impl Backlog {
    pub fn new(queue: Consumer<Frame>, sample_rate_hz: f32) -> Self {
        Self {
            queue,
            sample_rate_hz,
            has_begun: false,
            reserve_frames: 0,
            lowest_frames: usize::MAX,
            window_frames: 0,
            gap_frames: 0,
            slip_frames: 0,
            slips_next: false,
            last: [0.0; 4],
            offset: [0.0; 4],
            is_broken: false,
        }
    }

    fn frames_in(&self, duration_s: f32) -> usize {
        (duration_s * self.sample_rate_hz) as usize
    }

    /// Returns how many frames will be left after it.
    pub fn begin_period(&mut self, period_frames: usize) -> usize {
        let (waiting, wanted) = (self.queue.slots() + self.gap_frames, period_frames);
        if waiting < wanted {
            if self.has_begun {
                self.reserve_frames = self.frames_in(RESERVE_S);
            }
            // The silence comes first, so that what is there runs on into the next period.
            self.gap_frames += wanted - waiting + self.reserve_frames;
            (self.slip_frames, self.is_broken) = (0, self.has_begun);
        }
        let left = (self.queue.slots() + self.gap_frames).saturating_sub(wanted);
        (self.lowest_frames, self.window_frames) = (self.lowest_frames.min(left), self.window_frames + period_frames);
        if self.window_frames >= self.frames_in(WINDOW_S) {
            self.correct_drift();
        }
        self.slips_next = self.slip_frames != 0;
        left
    }

    fn correct_drift(&mut self) {
        let surplus = self.lowest_frames as isize - self.reserve_frames as isize;
        (self.lowest_frames, self.window_frames, self.slip_frames) = (usize::MAX, 0, surplus);
        // No clock drifts that far in a window, so the input started early or the output has stalled.
        if surplus > self.frames_in(RESERVE_S) as isize {
            self.queue.read_chunk(surplus as usize).into_iter().for_each(|skipped| skipped.commit_all());
            (self.slip_frames, self.is_broken) = (0, true);
        }
    }

    pub fn next_frame(&mut self) -> Frame {
        let slip =
            if std::mem::take(&mut self.slips_next) && self.gap_frames == 0 { self.slip_frames.signum() } else { 0 };
        self.slip_frames -= slip;
        if slip > 0 {
            _ = self.queue.pop();
        }
        let frame = match (self.gap_frames, slip) {
            (1.., _) => None,
            (_, ..0) => self.queue.peek().ok().copied(),
            _ => self.queue.pop().ok(),
        };
        self.has_begun |= frame.is_some();
        if self.is_broken || slip > 0 {
            self.offset = std::array::from_fn(|channel| self.last[channel] - frame.unwrap_or_default()[channel]);
        }
        self.is_broken = self.gap_frames == 1 && self.reserve_frames > 0;
        self.gap_frames = self.gap_frames.saturating_sub(1);
        let decay = 1.0 - (SMOOTHING_S * self.sample_rate_hz).recip();
        self.offset = self.offset.map(|offset| if offset.abs() > 1e-9 { offset * decay } else { 0.0 });
        self.last = std::array::from_fn(|channel| frame.unwrap_or_default()[channel] + self.offset[channel]);
        self.last
    }
}
