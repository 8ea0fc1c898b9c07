//! The lines of the song's grid.

use crate::clock::Clock;

/// A position further than this from our own count is a loop or a jump. Less is the drift of a changing tempo.
const JUMP_S: f64 = 0.005;

pub(super) struct Grid {
    clock: Clock,
    is_playing: bool,
    /// From line to line, if there are any.
    step_beats: Option<f64>,
    /// A line is announced this long before the input reaches it.
    notice_frames: usize,
    /// The number of the next line, unless the position has yet to be looked at.
    next_line: Option<f64>,
}

impl Grid {
    pub fn new(sample_rate_hz: f32) -> Self {
        let clock = Clock::new(sample_rate_hz.into());
        Self { clock, is_playing: false, step_beats: None, notice_frames: 0, next_line: None }
    }

    pub fn set_step(&mut self, step_beats: Option<f64>) {
        if std::mem::replace(&mut self.step_beats, step_beats) != step_beats {
            self.next_line = None;
        }
    }

    pub fn set_notice(&mut self, notice_frames: usize) {
        (self.notice_frames, self.next_line) = (notice_frames, None);
    }

    /// Takes the tempo, and the position of the next frame if the song is playing.
    pub fn follow(&mut self, tempo_bpm: f64, position_beats: Option<f64>) {
        let moved_frames = self.clock.follow(tempo_bpm, position_beats);
        self.is_playing = position_beats.is_some_and(f64::is_finite);
        if !self.is_playing || moved_frames > JUMP_S * self.clock.sample_rate_hz {
            self.next_line = None;
        }
    }

    pub fn stop(&mut self) {
        (self.clock, self.is_playing, self.next_line) = (Clock::new(self.clock.sample_rate_hz), false, None);
    }

    /// How many frames ago a line fell due, if one has. After a jump that is the line before the new position, so
    /// that the duck goes on as if the song had played through.
    pub fn take_due(&mut self) -> Option<usize> {
        let step_beats = self.step_beats.filter(|_| self.is_playing)?;
        let reached_beats = self.clock.beats_after(self.notice_frames as f64 + 0.5);
        let line = *self.next_line.get_or_insert((reached_beats / step_beats).floor());
        let age_frames = -self.frames_to_line()?;
        (age_frames >= 0.0).then(|| {
            self.next_line = Some(line + 1.0);
            age_frames as usize
        })
    }

    pub fn frames_to_next(&self) -> usize {
        self.frames_to_line().map_or(usize::MAX, |frames| frames.max(1.0) as usize)
    }

    pub fn advance(&mut self, frames: usize) {
        self.clock.advance(frames);
    }

    fn frames_to_line(&self) -> Option<f64> {
        Some((self.clock.frames_to(self.next_line? * self.step_beats?) + 0.5).floor() - self.notice_frames as f64)
    }
}
