//! Settings that the editor has the engine play in place of the real ones, for a comparison.
//!
//! They are no parameters, so the host neither records, saves nor exports them, and they end with the window.

use std::sync::{Arc, Mutex, PoisonError};

use fundament_dsp::params::Listen;
use fundament_dsp::units::SILENT_DB;
use fundament_dsp::{Id, Settings};
use rtrb::{Consumer, Producer, RingBuffer};

/// Only the newest counts. An editor that finds the queue full tries again with its next frame.
const QUEUE_LENGTH: usize = 4;

pub(super) fn channel() -> (Requests, Audition) {
    let (producer, consumer) = RingBuffer::new(QUEUE_LENGTH);
    (Requests { queue: Arc::new(Mutex::new(producer)), sent: None }, Audition { queue: consumer, settings: None })
}

/// The editor's end.
#[derive(Clone)]
pub(super) struct Requests {
    queue: Arc<Mutex<Producer<Option<Settings>>>>,
    /// Unknown in a new window.
    sent: Option<Option<Settings>>,
}

impl Requests {
    /// Asks for these settings, or for the real ones.
    pub fn play(&mut self, settings: Option<Settings>) {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        if self.sent != Some(settings) && queue.push(settings).is_ok() {
            self.sent = Some(settings);
        }
    }
}

/// The audio thread's end.
pub(super) struct Audition {
    queue: Consumer<Option<Settings>>,
    settings: Option<Settings>,
}

impl Audition {
    /// What to play in place of the real settings. The mode stays, and with it the latency.
    pub fn settings(&mut self, real: &Settings, is_open: bool) -> Option<Settings> {
        while let Ok(settings) = self.queue.pop() {
            self.settings = settings;
        }
        self.settings.take_if(|_| !is_open);
        self.settings.map(|settings| settings.with(Id::Mode, real[Id::Mode]))
    }
}

/// Settings that leave the input as it is, with the same small speaker.
pub(super) fn untouched(settings: &Settings) -> Settings {
    Settings::default().with(Id::Harmonics, SILENT_DB).with(Id::Speaker, settings[Id::Speaker])
}

/// The whole result of some settings, in full or as the small speaker plays it.
pub(super) fn heard(settings: &Settings, is_on_speaker: bool) -> Settings {
    settings.with_choice(Id::Listen, if is_on_speaker { Listen::Speaker } else { Listen::All }).with(Id::Bypass, 0.0)
}
