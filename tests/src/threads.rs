//! Which thread a plugin calls its host on. A panic cannot cross a plugin, so what is wrong is noted, and fails later.

use std::cell::Cell;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

thread_local! {
    static IS_AUDIO: Cell<bool> = const { Cell::new(false) };
}

/// As in clap-validator, a thread is the audio thread, and no other, for as long as it makes such a call.
pub fn as_audio_thread<R>(call: impl FnOnce() -> R) -> R {
    let was_audio = IS_AUDIO.replace(true);
    let result = call();
    IS_AUDIO.set(was_audio);
    result
}

pub fn is_audio_thread() -> bool {
    IS_AUDIO.get()
}

/// Make it on the main thread.
pub struct Rules {
    main_thread: ThreadId,
    broken: Mutex<Vec<String>>,
}

impl Default for Rules {
    fn default() -> Self {
        Self { main_thread: thread::current().id(), broken: Mutex::default() }
    }
}

impl Rules {
    pub fn is_main_thread(&self) -> bool {
        !is_audio_thread() && thread::current().id() == self.main_thread
    }

    pub fn require(&self, holds: bool, rule: &str) {
        if !holds {
            self.broken.lock().unwrap().push(rule.to_owned());
        }
    }

    pub fn require_main_thread(&self, call: &str) {
        self.require(self.is_main_thread(), &format!("{call} belongs on the main thread"));
    }

    /// For a call that an editor causes.
    pub fn require_no_frame(&self) {
        #[cfg(windows)]
        crate::win32::repaint_at_once();
    }

    /// Call whenever the main thread is idle.
    pub fn idle(&self) {
        #[cfg(windows)]
        crate::win32::pump();
        self.assert_kept();
    }

    pub fn assert_kept(&self) {
        let broken = std::mem::take(&mut *self.broken.lock().unwrap());
        assert!(broken.is_empty() || thread::panicking(), "{broken:#?}");
    }
}
