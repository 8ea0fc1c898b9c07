//! What the audio thread tells the editor.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use atomic_float::{AtomicF32, AtomicF64};
use fundament_effects::{Motion, Taps};
use fundament_ui::signal::{Receiver, Sender, feed};

/// Input left and right, then output left and right.
pub(super) const CHANNELS: usize = 4;

/// The two ends of the channel to the editor.
pub fn watch() -> (Watcher, Feed) {
    let ((sender, receiver), motion) = (feed(), Arc::<SharedMotion>::default());
    motion.store(Motion::default());
    (Watcher { sender, motion: Arc::clone(&motion) }, Feed { receiver, motion })
}

/// The latest [`Motion`]. A reading may mix two that are a millisecond apart, which no picture shows.
#[derive(Default)]
struct SharedMotion {
    tempo_bpm: AtomicF64,
    /// Of each oscillator, in cycles.
    phases: [AtomicF32; 3],
    opening: AtomicF32,
    limiting: AtomicBool,
}

impl SharedMotion {
    fn store(&self, motion: Motion) {
        self.tempo_bpm.store(motion.tempo_bpm, Relaxed);
        self.phases.iter().zip(motion.turns).for_each(|(shared, phase)| shared.store(phase, Relaxed));
        self.opening.store(motion.opening, Relaxed);
        self.limiting.store(motion.limiting, Relaxed);
    }
}

/// The audio thread's end.
pub struct Watcher {
    sender: Sender<CHANNELS>,
    motion: Arc<SharedMotion>,
}

impl Watcher {
    /// Passes a few frames on, and says whether the editor needs waking: for sound, or for a new tempo.
    pub fn send(&mut self, taps: Taps<'_>) -> bool {
        let tempo_changed = self.motion.tempo_bpm.load(Relaxed) != taps.motion.tempo_bpm;
        self.motion.store(taps.motion);
        self.sender.send([taps.input[0], taps.input[1], taps.output[0], taps.output[1]]) || tempo_changed
    }
}

/// The editor's end. Each opening of the window takes a clone.
#[derive(Clone)]
pub struct Feed {
    pub(super) receiver: Receiver<CHANNELS>,
    motion: Arc<SharedMotion>,
}

impl Feed {
    pub(super) fn motion(&self) -> Motion {
        let mut motion = Motion::default();
        motion.tempo_bpm = self.motion.tempo_bpm.load(Relaxed);
        motion.turns = self.motion.phases.each_ref().map(|phase| phase.load(Relaxed));
        motion.opening = self.motion.opening.load(Relaxed);
        motion.limiting = self.motion.limiting.load(Relaxed);
        motion
    }
}
