//! What the audio thread tells the editor.

use fundament_dsp::engine::Taps;
use fundament_ui::signal::{Lowest, Receiver, Sender, feed};

/// Input left and right, output left and right, harmonics, sub and side-chain.
pub(super) const CHANNELS: usize = 7;

/// The two ends of the channel to the editor.
pub fn watch() -> (Watcher, Feed) {
    let (sender, receiver) = feed();
    let gains = [Lowest::default(), Lowest::default()];
    (Watcher { sender, gains: gains.clone() }, Feed { receiver, gains })
}

/// The audio thread's end.
pub struct Watcher {
    sender: Sender<CHANNELS>,
    gains: [Lowest; 2],
}

impl Watcher {
    /// Passes a few frames on, and says whether they hold any sound.
    pub fn send(&mut self, taps: Taps<'_>) -> bool {
        self.gains[0].note(taps.duck_gain);
        self.gains[1].note(taps.limiter_gain);
        let ([in_left, in_right], [out_left, out_right]) = (taps.input, taps.output);
        self.sender.send([in_left, in_right, out_left, out_right, taps.harmonics, taps.sub, taps.sidechain])
    }
}

/// The editor's end. Each opening of the window takes a clone.
#[derive(Clone)]
pub struct Feed {
    pub(super) receiver: Receiver<CHANNELS>,
    /// Of the ducker and the limiter.
    pub(super) gains: [Lowest; 2],
}
