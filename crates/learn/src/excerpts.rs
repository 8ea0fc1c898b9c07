//! The audio that settings are tried on: all of a short sound, and excerpts from all over a long one.

use super::block::{Block, Frame, is_silent};
use fundament_signal::units::frames;

const EXCERPT_S: f32 = 1.5;
const MAX_EXCERPTS: usize = 16;
/// A longer pause is cut to this, or it would crowd the sound out.
const LONGEST_PAUSE_S: f32 = 3.0;
/// Excerpts fade over this time, so that their joins make no hits.
const FADE_S: f32 = 0.01;

/// Those with the lowest rank are kept. The golden ratio spreads them evenly, but in step with no pattern in the music.
fn rank(number: usize) -> u32 {
    (number as u32).wrapping_mul(0x9e37_79b9)
}

pub(super) struct Excerpts {
    excerpt_frames: usize,
    pause_frames: usize,
    fade_frames: usize,
    /// Each with its number, in order. The last may be unfinished.
    kept: Vec<(usize, Vec<Frame>)>,
    /// Since the first sound, and since the last.
    heard_frames: usize,
    silent_frames: usize,
}

impl Excerpts {
    pub fn new(sample_rate_hz: f32) -> Self {
        let [excerpt_frames, pause_frames, fade_frames] =
            [EXCERPT_S, LONGEST_PAUSE_S, FADE_S].map(|time_s| frames(time_s, sample_rate_hz));
        Self { excerpt_frames, pause_frames, fade_frames, kept: Vec::new(), heard_frames: 0, silent_frames: 0 }
    }

    pub fn add(&mut self, block: &Block) {
        for frame in block.frames() {
            self.silent_frames = if is_silent(&frame) { self.silent_frames + 1 } else { 0 };
            if self.silent_frames == 0 || (self.heard_frames > 0 && self.silent_frames <= self.pause_frames) {
                self.keep(frame);
            }
        }
    }

    fn keep(&mut self, frame: Frame) {
        if self.heard_frames.is_multiple_of(self.excerpt_frames) {
            self.thin();
            self.kept.push((self.heard_frames / self.excerpt_frames, Vec::with_capacity(self.excerpt_frames)));
        }
        self.heard_frames += 1;
        if let Some((_, excerpt)) = self.kept.last_mut() {
            excerpt.push(frame);
        }
    }

    /// Drops one if there are too many, and a silent one before any other.
    fn thin(&mut self) {
        if self.kept.len() > MAX_EXCERPTS {
            let order = |(number, excerpt): &(usize, Vec<Frame>)| (excerpt.iter().all(is_silent), rank(*number));
            let last = self.kept.iter().max_by_key(|kept| order(kept)).map(|(number, _)| *number);
            self.kept.retain(|(number, _)| Some(*number) != last);
        }
    }

    /// The excerpts, joined.
    pub fn finish(mut self) -> Block {
        self.thin();
        let (mut all, mut expected) = (Vec::<Frame>::new(), 0);
        for (number, mut excerpt) in self.kept {
            if number != expected {
                fade_in(all.iter_mut().rev(), self.fade_frames);
                fade_in(excerpt.iter_mut(), self.fade_frames);
            }
            all.extend(excerpt);
            expected = number + 1;
        }
        if expected * self.excerpt_frames < self.heard_frames {
            fade_in(all.iter_mut().rev(), self.fade_frames);
        }
        Block::until_silence(&all)
    }
}

fn fade_in<'a>(frames: impl Iterator<Item = &'a mut Frame>, fade_frames: usize) {
    for (index, frame) in frames.take(fade_frames).enumerate() {
        *frame = frame.map(|sample| sample * index as f32 / fade_frames as f32);
    }
}
