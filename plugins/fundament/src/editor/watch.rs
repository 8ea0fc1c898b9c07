//! What the audio thread and the editor tell each other.

use fundament_dsp::Settings;
use fundament_dsp::engine::Taps;
use fundament_dsp::units::gain_to_db;
use fundament_ui::signal::{Receiver, Sender, feed};

use super::audition::{self, Audition, Requests};

/// Input left and right, output left and right, harmonics and the hit voice's part of them, sub and side-chain.
pub(super) const SIGNAL_CHANNELS: usize = 8;
/// After those come three gains, the ducker's hits and the tempo.
pub(super) const CHANNELS: usize = SIGNAL_CHANNELS + 5;

/// The input of one frame of the feed, and what the engine did to it. In silence all is zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub left: f32,
    pub right: f32,
    pub sidechain: f32,
    pub duck_db: f32,
    pub limiter_db: f32,
    pub leveller_db: f32,
    /// How many frames ago a hit was heard, if the ducker tells of one with this frame.
    pub hit_age_frames: Option<usize>,
    pub tempo_bpm: f32,
}

impl Frame {
    pub fn of(channels: &[f32; CHANNELS]) -> Self {
        let [left, right, .., sidechain, duck_db, limiter_db, leveller_db, hit, tempo_bpm] = *channels;
        Self {
            left,
            right,
            sidechain,
            duck_db,
            limiter_db,
            leveller_db,
            hit_age_frames: (hit as usize).checked_sub(1),
            tempo_bpm,
        }
    }
}

/// The two ends of the channel to the editor.
pub fn watch() -> (Watcher, Feed) {
    let ((sender, receiver), (requests, audition)) = (feed(), audition::channel());
    (Watcher { sender, frames_to_hit: None, audition }, Feed { receiver, requests })
}

/// The audio thread's end.
pub struct Watcher {
    sender: Sender<CHANNELS>,
    frames_to_hit: Option<isize>,
    audition: Audition,
}

impl Watcher {
    /// What an open editor wants played in place of the real settings.
    pub fn comparison(&mut self, real: &Settings, is_open: bool) -> Option<Settings> {
        self.audition.settings(real, is_open)
    }

    /// Passes a few frames on, and says whether they hold any sound.
    pub fn send(&mut self, taps: Taps<'_>) -> bool {
        let ([in_left, in_right], [out_left, out_right]) = (taps.input, taps.output);
        let signals =
            [in_left, in_right, out_left, out_right, taps.harmonics, taps.hit_harmonics, taps.sub, taps.sidechain];
        let gains = [taps.duck_gain, taps.limiter_gain, taps.leveller_gain];
        let [duck_db, limiter_db, leveller_db] = gains.map(|gain| gain_to_db(gain.max(1e-3)));
        let hit_frame = self.frames_to_hit.or(taps.duck_hit_frame);
        self.frames_to_hit = hit_frame.map(|frame| frame - in_left.len() as isize).filter(|frame| *frame >= 0);
        self.sender.send_with(&signals, |frame| {
            let hit = hit_frame.filter(|hit| (*hit).max(0) == frame as isize).map_or(0, |hit| 1 - hit.min(0));
            let controls = [duck_db, limiter_db, leveller_db, hit as f32, taps.tempo_bpm as f32];
            std::array::from_fn(|index| {
                signals.get(index).map_or_else(|| controls[index - signals.len()], |signal| signal[frame])
            })
        })
    }
}

/// The editor's end. Each opening of the window takes a clone.
#[derive(Clone)]
pub struct Feed {
    pub(super) receiver: Receiver<CHANNELS>,
    pub(super) requests: Requests,
}
