//! Loops a file in place of the input.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use fundament_host::lock;
use fundament_signal::timeline::DEFAULT_TEMPO_BPM;

use crate::clip::Clip;

/// Around each start, stop, jump and change of file.
const FADE_S: f32 = 0.008;
const NO_JUMP: usize = usize::MAX;

/// The player's controls, which any thread may work.
pub struct Deck {
    pub is_playing: AtomicBool,
    pub tempo_bpm: AtomicF64,
    /// The newest is last. The others stay until the player has let go, so that it never frees one.
    clips: Mutex<Vec<Arc<Clip>>>,
    frame: AtomicUsize,
    jump_frame: AtomicUsize,
}

impl Default for Deck {
    fn default() -> Self {
        let tempo_bpm = DEFAULT_TEMPO_BPM.into();
        Self {
            is_playing: false.into(),
            tempo_bpm,
            clips: Mutex::default(),
            frame: 0.into(),
            jump_frame: NO_JUMP.into(),
        }
    }
}

impl Deck {
    pub fn clip(&self) -> Option<Arc<Clip>> {
        lock(&self.clips).last().cloned()
    }

    pub fn load(&self, clip: Clip) {
        self.jump_to(0);
        lock(&self.clips).push(Arc::new(clip));
    }

    pub fn free_old_clips(&self) {
        let mut clips = lock(&self.clips);
        let older = ..clips.len().saturating_sub(1);
        let freed: Vec<_> = clips.extract_if(older, |clip| Arc::strong_count(clip) == 1).collect();
        drop(clips);
        drop(freed);
    }

    pub fn jump_to(&self, frame: usize) {
        self.jump_frame.store(frame, Ordering::Relaxed);
    }

    /// The frame that is played next.
    pub fn frame(&self) -> usize {
        Some(self.jump_frame.load(Ordering::Relaxed))
            .filter(|jump| *jump != NO_JUMP)
            .unwrap_or(self.frame.load(Ordering::Relaxed))
    }
}

pub struct Player {
    deck: Arc<Deck>,
    clip: Option<Arc<Clip>>,
    frame: usize,
    file_gain: f32,
    input_gain: f32,
    /// Where a rolling transport will be at the next piece, if it does not jump.
    transport_frame: Option<u64>,
}

impl Player {
    pub fn new(deck: Arc<Deck>) -> Self {
        Self { deck, clip: None, frame: 0, file_gain: 0.0, input_gain: 1.0, transport_frame: None }
    }

    /// The length of the file that it loops.
    pub fn frames(&self) -> usize {
        self.clip.as_ref().map_or(1, |clip| clip.frames())
    }

    /// Fades from the input to the file while that plays, and returns the file's frame at the start.
    pub fn play(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        sample_rate_hz: u32,
        rolling_at: Option<u64>,
    ) -> Option<usize> {
        let is_settled = self.follow_deck(rolling_at, left.len());
        let clip = self.clip.as_ref()?;
        let is_playing = self.deck.is_playing.load(Ordering::Relaxed) && clip.sample_rate_hz == sample_rate_hz;
        if !is_playing && (self.file_gain, self.input_gain) == (0.0, 1.0) {
            return None;
        }
        let (start, step) = (self.frame, (FADE_S * sample_rate_hz as f32).recip());
        let glide = |gain: &mut f32, is_up: bool| *gain = (*gain + if is_up { step } else { -step }).clamp(0.0, 1.0);
        for (left, right) in left.iter_mut().zip(right) {
            glide(&mut self.file_gain, is_playing && is_settled);
            glide(&mut self.input_gain, !is_playing);
            *left = self.input_gain * *left + self.file_gain * clip.channels[0][self.frame];
            *right = self.input_gain * *right + self.file_gain * clip.channels[1][self.frame];
            self.frame = (self.frame + 1) % clip.frames();
        }
        self.deck.frame.store(self.frame, Ordering::Relaxed);
        Some(start)
    }

    /// Jumps or takes a new file once the sound has faded, and says whether neither is still to come.
    fn follow_deck(&mut self, rolling_at: Option<u64>, frames: usize) -> bool {
        let deck = &*self.deck;
        let expected = std::mem::replace(&mut self.transport_frame, rolling_at.map(|frame| frame + frames as u64));
        if expected.is_some() != rolling_at.is_some() {
            deck.is_playing.store(rolling_at.is_some(), Ordering::Relaxed);
        }
        if rolling_at.is_some() && rolling_at != expected {
            deck.jump_to(0);
        }
        let jump_frame = deck.jump_frame.load(Ordering::Relaxed);
        let Ok(clips) = deck.clips.try_lock() else { return jump_frame == NO_JUMP };
        let is_settled = jump_frame == NO_JUMP && clips.last().map(Arc::as_ptr) == self.clip.as_ref().map(Arc::as_ptr);
        if is_settled || self.file_gain > 0.0 {
            return is_settled;
        }
        self.clip = clips.last().cloned();
        let asked = Some(deck.jump_frame.swap(NO_JUMP, Ordering::Relaxed)).filter(|jump| *jump != NO_JUMP).unwrap_or(0);
        // While the transport rolls, it alone says where the file is.
        self.frame = (rolling_at.unwrap_or(asked as u64) % self.frames() as u64) as usize;
        deck.frame.store(self.frame, Ordering::Relaxed);
        true
    }
}
