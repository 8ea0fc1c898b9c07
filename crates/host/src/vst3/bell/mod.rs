//! The way to the host's UI thread, from any other thread or from inside a frame. VST3 has none of its own.
//!
//! Each system has a `Bell`, which any thread can ring, and an `Ear`, which stops the calls when it is dropped.

use std::rc::Rc;
use std::sync::{Arc, Mutex, Weak};

use vst3::ComPtr;
use vst3::Steinberg::Linux::IRunLoop;

use crate::unwind::{lock, survive};

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(target_os = "windows")]
mod windows;

#[cfg(target_os = "linux")]
use linux::{Bell, Ear, connect};
#[cfg(target_os = "macos")]
use macos::{Bell, Ear, connect};
#[cfg(target_os = "windows")]
use windows::{Bell, Ear, connect};

/// One for each listener: the instance, and each of its views.
#[derive(Default)]
pub struct Bells(Mutex<Vec<Weak<Bell>>>);

impl Bells {
    /// Call on the UI thread, which will call `on_ring` after each ring for as long as the result lives. Only Linux needs
    /// the host's run loop for that.
    pub fn listen(&self, run_loop: Option<ComPtr<IRunLoop>>, on_ring: impl Fn() + 'static) -> Option<Listening> {
        let (bell, ear) = connect(run_loop, Rc::new(move || _ = survive(&on_ring)))?;
        let (bell, mut bells) = (Arc::new(bell), lock(&self.0));
        bells.retain(|bell| bell.strong_count() > 0);
        bells.push(Arc::downgrade(&bell));
        Some(Listening { _bell: bell, _ear: ear })
    }

    /// Says whether anyone will hear it.
    pub fn ring(&self) -> bool {
        lock(&self.0).iter().filter_map(Weak::upgrade).inspect(|bell| bell.ring()).count() > 0
    }
}

pub struct Listening {
    _bell: Arc<Bell>,
    _ear: Ear,
}
