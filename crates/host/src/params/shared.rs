//! The values of one instance, which every thread can read.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use fundament_dsp::params::{ParamId, Values};
use nice_plug::prelude::{AtomicF32, Param as _, ParamPtr, RemoteControlsPage};

use super::loaded::LoadedState;
use super::row::{Changes, Row, with_row};
use crate::editor::Link;

/// All that the host, the audio thread and the editor of one instance share.
/// Only [`Self::field`], [`Self::set_field`] and the gestures are barred from the audio thread.
pub struct Params<P> {
    pub(super) rows: Box<[Row]>,
    /// For each row, whether the engine is to leave its present position alone.
    pub(super) only_shown: Box<[AtomicBool]>,
    pub(crate) loaded: Mutex<LoadedState>,
    pub(super) changes: Changes,
    sample_rate_hz: AtomicF32,
    latency_frames: AtomicU32,
    tail_frames: AtomicU32,
    table: PhantomData<P>,
}

impl<P: ParamId> Default for Params<P> {
    fn default() -> Self {
        let changes = Changes::default();
        Self {
            rows: P::ALL.iter().map(|id| Row::new(id.param(), &changes)).collect(),
            only_shown: P::ALL.iter().map(|_| AtomicBool::new(false)).collect(),
            loaded: Mutex::default(),
            changes,
            sample_rate_hz: AtomicF32::new(48_000.0),
            latency_frames: AtomicU32::new(0),
            tail_frames: AtomicU32::new(0),
            table: PhantomData,
        }
    }
}

impl<P: ParamId> Params<P> {
    /// One value in its own unit, with the host's modulation.
    pub fn value(&self, id: P) -> f32 {
        id.param().denormalize(self.rows[id.index()].position())
    }

    /// Every value.
    pub fn values(&self) -> Values<P> {
        P::ALL.iter().fold(Values::default(), |values, id| values.with(*id, self.value(*id)))
    }

    /// Every value as it was set, without the host's modulation: what an editor shows, changes and saves.
    pub fn unmodulated_values(&self) -> Values<P> {
        P::ALL.iter().fold(Values::default(), |values, id| values.with(*id, id.param().denormalize(self.position(*id))))
    }

    /// Text that the editor keeps in the host's project. It comes back unchecked.
    pub fn field(&self, key: &str) -> Option<String> {
        self.link().fields().get(key).cloned()
    }

    /// Keeps text in the host's project. The keys `format` and `window` are taken.
    pub fn set_field(&self, key: &str, text: impl Into<String>) {
        self.link().fields().insert(key.to_owned(), text.into());
    }

    /// How many states have been loaded; each replaces all the fields.
    pub fn loads(&self) -> u32 {
        self.link().loads()
    }

    /// Whether anyone is there to see what the engine does.
    pub fn editor_is_open(&self) -> bool {
        self.link().is_open()
    }

    /// Whether the host is rendering to a file, and not playing to a listener.
    pub fn is_offline(&self) -> bool {
        self.link().is_offline()
    }

    /// Takes the host's word for that.
    pub fn set_offline(&self, is_offline: bool) {
        self.link().set_offline(is_offline);
    }

    /// Wakes a resting editor. A change of value does so by itself.
    pub fn request_repaint(&self) {
        self.link().repaint.request_repaint();
    }

    /// The rate of the latest activation; 48 kHz before the first.
    pub fn sample_rate_hz(&self) -> f32 {
        self.sample_rate_hz.load(Ordering::Relaxed)
    }

    /// The engine's present latency.
    pub fn latency_frames(&self) -> u32 {
        self.latency_frames.load(Ordering::Relaxed)
    }

    pub(crate) fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Ordering::Relaxed)
    }

    pub(crate) fn set_sample_rate(&self, sample_rate_hz: f32) {
        self.sample_rate_hz.store(sample_rate_hz, Ordering::Relaxed);
    }

    pub(crate) fn set_timing(&self, latency_frames: usize, tail_frames: usize) {
        let saturated = |frames| u32::try_from(frames).unwrap_or(u32::MAX);
        self.latency_frames.store(saturated(latency_frames), Ordering::Relaxed);
        self.tail_frames.store(saturated(tail_frames), Ordering::Relaxed);
    }

    /// From 0 to 1, without the host's modulation.
    pub fn position(&self, id: P) -> f32 {
        self.rows[id.index()].unmodulated_position()
    }

    /// Sets a position at once and tells no host, as a host itself does.
    pub fn set_position(&self, id: P, position: f32) {
        self.store(id, position);
        if self.only_shown[id.index()].swap(false, Ordering::SeqCst) {
            self.changes.announce();
        }
    }

    /// Sets the position that is shown and saved, and leaves the sound as it is.
    pub(crate) fn show_position(&self, id: P, position: f32) {
        self.only_shown[id.index()].store(true, Ordering::SeqCst);
        self.store(id, position);
    }

    #[expect(unsafe_code, reason = "the framework offers no safe setter")]
    pub(super) fn store(&self, id: P, position: f32) {
        if position.is_finite() {
            // SAFETY: the pointer leads into `self`, and the value behind it is atomic.
            unsafe { self.ptr(id)._internal_set_normalized_value(position) };
        }
    }

    /// The row that the framework means.
    pub(crate) fn id_of(&self, pointer: ParamPtr) -> Option<P> {
        P::ALL.iter().copied().find(|id| self.ptr(*id) == pointer)
    }

    fn ptr(&self, id: P) -> ParamPtr {
        with_row!(self.rows[id.index()], |row| row.as_ptr())
    }

    pub(crate) fn add_to_page(&self, id: P, page: &mut impl RemoteControlsPage) {
        with_row!(self.rows[id.index()], |row| page.add_param(row));
    }

    pub(crate) fn link(&self) -> &Arc<Link> {
        &self.changes.link
    }
}

#[expect(unsafe_code, reason = "the framework's derive cannot read a table")]
// SAFETY: the pointers lead into a boxed slice, which never moves or changes while `self` lives.
unsafe impl<P: ParamId> nice_plug::prelude::Params for Params<P> {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        P::ALL.iter().map(|id| (id.param().id.to_owned(), self.ptr(*id), id.param().group.to_owned())).collect()
    }
}
