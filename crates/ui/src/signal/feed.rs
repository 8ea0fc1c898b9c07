//! The lock-free channel from the audio thread to an editor.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use fundament_signal::units::sound_or_silence;
use rtrb::{Consumer, Producer, RingBuffer};

/// A third of a second at 192 kHz.
const CAPACITY_FRAMES: usize = 1 << 16;
/// Anything quieter (−100 dBFS) is silence, which lets the editor rest.
const SILENCE: f32 = 1e-5;
/// Silence that has lasted this many frames is no longer sent; the receiver makes up the rest.
const SILENCE_SENT_FRAMES: usize = CAPACITY_FRAMES / 2;
/// A host that has sent nothing for this long has stopped. It is longer than any likely block.
const STALL_S: f32 = 0.25;

/// A channel for frames of `N` signals.
pub fn feed<const N: usize>() -> (Sender<N>, Receiver<N>) {
    let (producer, consumer) = RingBuffer::new(CAPACITY_FRAMES);
    let shared = Arc::new(Shared { consumer: Mutex::new(consumer), overflowed: false.into(), paused: false.into() });
    let sender = Sender { producer, shared: Arc::clone(&shared), silent_frames: SILENCE_SENT_FRAMES };
    (sender, Receiver { shared, starved_s: STALL_S, started: false, has_gap: false })
}

struct Shared<const N: usize> {
    /// Only editors take this lock: each opening of the window gets a receiver of its own.
    consumer: Mutex<Consumer<[f32; N]>>,
    overflowed: AtomicBool,
    /// The sender is leaving silence out.
    paused: AtomicBool,
}

/// The audio thread's end. It never allocates, locks or waits.
pub struct Sender<const N: usize> {
    producer: Producer<[f32; N]>,
    shared: Arc<Shared<N>>,
    silent_frames: usize,
}

impl<const N: usize> Sender<N> {
    /// Sends a slice of each signal, or drops them if the editor has stalled.
    ///
    /// Returns whether they hold any sound, which is when the editor needs waking.
    pub fn send(&mut self, signals: [&[f32]; N]) -> bool {
        self.send_with(&signals, |frame| signals.map(|signal| signal[frame]))
    }

    /// As [`Self::send`], for frames that hold more than the signals.
    pub fn send_with(&mut self, signals: &[&[f32]], frame_at: impl Fn(usize) -> [f32; N]) -> bool {
        let length = signals.iter().map(|signal| signal.len()).min().unwrap_or(0);
        let sounds = signals.iter().any(|signal| signal.iter().any(|sample| sample.abs() > SILENCE));
        self.silent_frames = if sounds { 0 } else { self.silent_frames.saturating_add(length) };
        let paused = self.silent_frames >= SILENCE_SENT_FRAMES;
        self.shared.paused.store(paused, Ordering::Relaxed);
        if !paused {
            match self.producer.write_chunk_uninit(length) {
                Ok(chunk) => _ = chunk.fill_from_iter((0..length).map(frame_at)),
                Err(_) => self.shared.overflowed.store(true, Ordering::Relaxed),
            }
        }
        sounds
    }
}

/// The editor's end. Clone it for each opening of the window.
#[derive(Clone)]
pub struct Receiver<const N: usize> {
    shared: Arc<Shared<N>>,
    starved_s: f32,
    started: bool,
    has_gap: bool,
}

impl<const N: usize> Receiver<N> {
    /// Whether the audio broke off at the last call of [`Self::receive`], because frames were lost or the host stopped.
    pub fn has_gap(&self) -> bool {
        self.has_gap
    }

    /// Replaces `frames` by all that has arrived in the `elapsed_s` since the last call. Every sample is finite.
    ///
    /// Once the host has stopped, time passes as silence, so that the displays fall. What was left from an earlier
    /// opening or a stall is stale, and dropped.
    pub fn receive(&mut self, frames: &mut Vec<[f32; N]>, elapsed_s: f32, sample_rate_hz: f32) {
        frames.clear();
        let mut consumer = self.shared.consumer.lock().unwrap_or_else(PoisonError::into_inner);
        let stale = self.shared.overflowed.swap(false, Ordering::Relaxed) || !self.started;
        self.started = true;
        let waiting = consumer.slots();
        if let Ok(chunk) = consumer.read_chunk(waiting) {
            if stale {
                chunk.commit_all();
            } else {
                frames.extend(chunk.into_iter().map(|frame| frame.map(sound_or_silence)));
            }
        }
        let had_stopped = self.starved_s > STALL_S;
        self.starved_s = if waiting == 0 { self.starved_s + elapsed_s } else { 0.0 };
        self.has_gap = stale || had_stopped || self.starved_s > STALL_S;
        if waiting == 0 && (self.starved_s > STALL_S || self.shared.paused.load(Ordering::Relaxed)) {
            frames.resize((elapsed_s.min(STALL_S) * sample_rate_hz) as usize, [0.0; N]);
        }
    }
}
