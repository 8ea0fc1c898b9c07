//! Events that travel with the look-ahead, so that each meets the frame of the music at which it arrived.

use crate::units::frames;

/// An event that follows another within this time waits for the rest of it, and gives way to any newer one. That
/// bounds the queue, and the work that dense automation causes.
const SPACING_S: f32 = 0.0005;

/// A delay line for events. Each of its taps sees every event once, after that tap's delay.
pub struct Timed<T, const TAPS: usize> {
    spacing_frames: u64,
    delay_frames: [u64; TAPS],
    /// A ring of events, each with the frame at which it entered.
    events: Box<[(u64, T)]>,
    entered: usize,
    taken: [usize; TAPS],
    waiting: Option<T>,
    frame: u64,
    next_entry_frame: u64,
}

impl<T: Copy + Default, const TAPS: usize> Timed<T, TAPS> {
    /// An empty line whose taps have no delay.
    pub fn new(max_delay_frames: usize, sample_rate_hz: f32) -> Self {
        let spacing_frames = frames(SPACING_S, sample_rate_hz).max(1);
        Self {
            spacing_frames: spacing_frames as u64,
            delay_frames: [0; TAPS],
            events: vec![Default::default(); max_delay_frames / spacing_frames + 2].into(),
            entered: 0,
            taken: [0; TAPS],
            waiting: None,
            frame: 0,
            next_entry_frame: 0,
        }
    }

    /// Drops every event, and moves the taps.
    pub fn reset(&mut self, delay_frames: [usize; TAPS]) {
        self.set_delays(delay_frames);
        (self.entered, self.taken, self.waiting, self.frame, self.next_entry_frame) = (0, [0; TAPS], None, 0, 0);
    }

    /// Moves the taps. An event that a tap has thereby passed reaches it at once.
    pub fn set_delays(&mut self, delay_frames: [usize; TAPS]) {
        self.delay_frames = delay_frames.map(|frames| frames as u64);
    }

    /// The event that has yet to enter, and that a newer one would replace.
    pub fn waiting(&self) -> Option<T> {
        self.waiting
    }

    /// Takes an event that belongs to the next frame.
    pub fn send(&mut self, event: T) {
        self.waiting = Some(event);
    }

    /// The event that reaches a tap with the next frame.
    #[inline]
    pub fn take_due(&mut self, tap: usize) -> Option<T> {
        if self.frame >= self.next_entry_frame
            && let Some(event) = self.waiting.take()
        {
            self.events[self.entered % self.events.len()] = (self.frame, event);
            (self.entered, self.next_entry_frame) = (self.entered + 1, self.frame + self.spacing_frames);
        }
        self.due_frame(tap).filter(|due| *due <= self.frame)?;
        self.taken[tap] += 1;
        Some(self.events[(self.taken[tap] - 1) % self.events.len()].1)
    }

    /// How many frames may pass before the taps have to be asked again.
    #[inline]
    pub fn frames_to_next(&self) -> usize {
        let entry = self.waiting.is_some().then_some(self.next_entry_frame);
        let next = (0..TAPS).filter_map(|tap| self.due_frame(tap)).chain(entry).min();
        next.map_or(usize::MAX, |frame| frame.saturating_sub(self.frame).max(1) as usize)
    }

    /// Counts off frames.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.frame += frames as u64;
    }

    #[inline]
    fn due_frame(&self, tap: usize) -> Option<u64> {
        (self.taken[tap] < self.entered)
            .then(|| self.events[self.taken[tap] % self.events.len()].0 + self.delay_frames[tap])
    }
}
