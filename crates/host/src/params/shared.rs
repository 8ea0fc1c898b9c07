//! The values of one instance, which every thread can read.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use fundament_params::{ParamId, Values};
use nice_plug::prelude::AtomicF32;

use super::kind::Kind;
use super::loaded::LoadedState;
use crate::editor::Link;

/// One parameter.
pub(super) struct Row {
    position: AtomicF32,
    /// What a CLAP host adds to the position. It is heard, but neither shown nor saved.
    modulation: AtomicF32,
    /// Whether the engine is to leave its present position alone.
    pub only_shown: AtomicBool,
}

impl Row {
    pub fn modulated_position(&self) -> f32 {
        (self.position.load(Ordering::SeqCst) + self.modulation.load(Ordering::SeqCst)).clamp(0.0, 1.0)
    }
}

/// All that the host, the audio thread and the editor of one instance share.
/// Only [`Self::field`], [`Self::set_field`] and the gestures are barred from the audio thread.
pub struct Params<P> {
    pub(super) rows: Box<[Row]>,
    /// Goes up with each change of a row.
    pub(super) change_count: AtomicU32,
    pub(crate) loaded: Mutex<LoadedState>,
    link: Arc<Link>,
    sample_rate_hz: AtomicF32,
    latency_frames: AtomicU32,
    tail_frames: AtomicU32,
    has_failed: AtomicBool,
    sidechain_is_late: AtomicBool,
    table: PhantomData<P>,
}

impl<P: ParamId> Default for Params<P> {
    fn default() -> Self {
        let row = |id: &P| Row {
            position: AtomicF32::new(id.param().normalize(id.param().default)),
            modulation: AtomicF32::new(0.0),
            only_shown: AtomicBool::new(false),
        };
        Self {
            rows: P::ALL.iter().map(row).collect(),
            change_count: AtomicU32::new(0),
            loaded: Mutex::default(),
            link: Arc::default(),
            sample_rate_hz: AtomicF32::new(48_000.0),
            latency_frames: AtomicU32::new(0),
            tail_frames: AtomicU32::new(0),
            has_failed: AtomicBool::new(false),
            sidechain_is_late: AtomicBool::new(false),
            table: PhantomData,
        }
    }
}

impl<P: ParamId> Params<P> {
    /// One value in its own unit, with the host's modulation.
    pub fn value(&self, id: P) -> f32 {
        id.param().denormalize(self.rows[id.index()].modulated_position())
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

    /// Whether the engine has panicked, so that the audio passes through until the host starts it again.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }

    pub(crate) fn set_failed(&self, has_failed: bool) {
        self.has_failed.store(has_failed, Ordering::Relaxed);
        self.request_repaint();
    }

    /// Whether the host lines the side-chain and MIDI up with the output and not the input, so that they come late by
    /// the latency. Ardour does.
    pub fn sidechain_is_late(&self) -> bool {
        self.sidechain_is_late.load(Ordering::Relaxed)
    }

    pub(crate) fn set_sidechain_late(&self, is_late: bool) {
        self.sidechain_is_late.store(is_late, Ordering::Relaxed);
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
        self.rows[id.index()].position.load(Ordering::SeqCst)
    }

    /// Sets a position at once and tells no host, as a host itself does.
    pub fn set_position(&self, id: P, position: f32) {
        self.store(id, position);
        if self.rows[id.index()].only_shown.swap(false, Ordering::SeqCst) {
            self.announce_change();
        }
    }

    /// Sets the position that is shown and saved, and leaves the sound as it is.
    pub(crate) fn show_position(&self, id: P, position: f32) {
        self.rows[id.index()].only_shown.store(true, Ordering::SeqCst);
        self.store(id, position);
    }

    /// Sets what is added to the position.
    pub(crate) fn modulate(&self, id: P, offset: f32) {
        if offset.is_finite() {
            self.replace(&self.rows[id.index()].modulation, offset);
        }
    }

    pub(super) fn store(&self, id: P, position: f32) {
        if position.is_finite() {
            self.replace(&self.rows[id.index()].position, Kind::of(id.param()).nearest(position));
        }
    }

    fn replace(&self, place: &AtomicF32, number: f32) {
        if place.swap(number, Ordering::SeqCst) != number {
            self.announce_change();
        }
    }

    /// Tells the audio thread and the editor.
    fn announce_change(&self) {
        self.change_count.fetch_add(1, Ordering::Release);
        self.request_repaint();
    }

    pub(crate) fn link(&self) -> &Arc<Link> {
        &self.link
    }
}
