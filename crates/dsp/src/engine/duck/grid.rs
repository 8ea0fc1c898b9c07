//! The lines of the song's grid, which starts anew in each bar.

use crate::clock::Clock;
use crate::timeline::Timeline;

/// A position further than this from our own count is a loop or a jump. Less is the drift of a changing tempo.
const JUMP_S: f64 = 0.005;
/// A line that is found again after a jump lies within this of where it was.
const SAME_LINE_S: f64 = 0.001;

pub(super) struct Grid {
    clock: Clock,
    is_playing: bool,
    /// From line to line, if there are any.
    step_beats: Option<f64>,
    /// A line is announced this long before the input reaches it.
    notice_frames: usize,
    /// The clock's count at which to look at the song again, unless that is at once.
    next_beats: Option<f64>,
    /// The count at which it last did.
    looked_at_beats: f64,
    /// How long ago the newest line fell due.
    newest_age_frames: f64,
}

impl Grid {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            clock: Clock::new(sample_rate_hz.into()),
            is_playing: false,
            step_beats: None,
            notice_frames: 0,
            next_beats: None,
            looked_at_beats: 0.0,
            newest_age_frames: f64::INFINITY,
        }
    }

    pub fn set_step(&mut self, step_beats: Option<f64>) {
        if std::mem::replace(&mut self.step_beats, step_beats) != step_beats {
            self.next_beats = None;
        }
    }

    pub fn set_notice(&mut self, notice_frames: usize) {
        // The newest line has to stay the same line.
        self.newest_age_frames += notice_frames as f64 - self.notice_frames as f64;
        self.notice_frames = notice_frames;
    }

    /// Forgets the lines so far.
    pub fn reset(&mut self) {
        (self.next_beats, self.newest_age_frames) = (None, f64::INFINITY);
    }

    pub fn tempo_bpm(&self) -> f64 {
        self.clock.tempo_bpm
    }

    pub fn follow(&mut self, timeline: Timeline) {
        let has_jumped = self.clock.follow(timeline) > JUMP_S * self.clock.sample_rate_hz;
        self.is_playing = timeline.position_beats.is_some_and(f64::is_finite);
        // A new metre or a new loop moves the lines, too.
        let still_comes = |next_beats: &f64| {
            self.step_beats.is_some_and(|step_beats| {
                let [_, now_beats] = self.clock.lines_around(self.looked_at_beats, step_beats);
                (self.clock.frames_to(now_beats) - self.clock.frames_to(*next_beats)).abs() < 0.5
            })
        };
        self.next_beats = self.next_beats.filter(|_| self.is_playing && !has_jumped).filter(still_comes);
    }

    pub fn stop(&mut self) {
        (self.clock, self.is_playing, self.next_beats) = (Clock::new(self.clock.sample_rate_hz), false, None);
    }

    /// How many frames ago a line fell due, if one has. After a jump that is the line before the new position, so
    /// that the duck goes on as if the song had played through.
    pub fn take_due(&mut self) -> Option<usize> {
        let step_beats = self.step_beats.filter(|_| self.is_playing)?;
        if self.next_beats.is_some_and(|next_beats| self.frames_to(next_beats) > 0.0) {
            return None;
        }
        // Just over half a frame, so that rounding cannot leave a line that is due still ahead.
        self.looked_at_beats = self.clock.beats_after(self.notice_frames as f64 + 0.501);
        let [line_beats, next_beats] = self.clock.lines_around(self.looked_at_beats, step_beats);
        self.next_beats = Some(next_beats);
        let age_frames = (-self.frames_to(line_beats)).max(0.0);
        (age_frames < self.newest_age_frames - SAME_LINE_S * self.clock.sample_rate_hz).then(|| {
            self.newest_age_frames = age_frames;
            age_frames as usize
        })
    }

    pub fn frames_to_next(&self) -> usize {
        self.next_beats.map_or(usize::MAX, |next_beats| self.frames_to(next_beats).max(1.0) as usize)
    }

    pub fn advance(&mut self, frames: usize) {
        self.clock.advance(frames);
        self.newest_age_frames += frames as f64;
    }

    /// Until a count falls due.
    fn frames_to(&self, count_beats: f64) -> f64 {
        (self.clock.frames_to(count_beats) + 0.5).floor() - self.notice_frames as f64
    }
}
