//! The latency that the host reads, and whether it has to be asked to read it again.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use fundament_signal::stream::SAMPLE_RATES_HZ;
use nice_plug::prelude::AtomicF32;

use crate::unwind::survive;
use crate::{Params, Product};

/// It follows the parameters, not the engine, which takes a short fade to get there. So it is known on the UI thread as
/// soon as a value is.
#[derive(Default)]
pub struct Latency {
    /// That of the latest setup or activation; zero if no engine runs at it.
    sample_rate_hz: AtomicF32,
    known_frames: AtomicU32,
    was_ever_read: AtomicBool,
    /// Hosts read it after each activation, which makes a notice needless.
    awaits_reading: AtomicBool,
}

impl Latency {
    fn frames<T: Product>(&self, params: &Params<T::Id>) -> u32 {
        let sample_rate_hz = self.sample_rate_hz.load(Ordering::SeqCst);
        if sample_rate_hz <= 0.0 {
            return 0;
        }
        // The input that stands in for a failed engine keeps the latency that this had.
        let aimed_at = (!params.has_failed()).then(|| survive(|| T::latency_frames_at(params, sample_rate_hz)));
        aimed_at.flatten().map(|frames| frames as u32).unwrap_or_else(|| {
            params.set_failed(true);
            params.latency_frames()
        })
    }

    /// JUCE reads the latency between the setup and the activation.
    pub fn set_up(&self, sample_rate_hz: f32) {
        let is_supported = SAMPLE_RATES_HZ.contains(&sample_rate_hz);
        self.sample_rate_hz.store(if is_supported { sample_rate_hz } else { 0.0 }, Ordering::SeqCst);
        self.awaits_reading.store(true, Ordering::SeqCst);
    }

    pub fn activate<T: Product>(&self, params: &Params<T::Id>, sample_rate_hz: Option<f32>) {
        self.sample_rate_hz.store(sample_rate_hz.unwrap_or(0.0), Ordering::SeqCst);
        self.awaits_reading.store(true, Ordering::SeqCst);
        if !self.was_ever_read.load(Ordering::SeqCst) {
            self.known_frames.store(self.frames::<T>(params), Ordering::SeqCst);
        }
    }

    pub fn read<T: Product>(&self, params: &Params<T::Id>) -> u32 {
        let frames = self.frames::<T>(params);
        self.was_ever_read.store(true, Ordering::SeqCst);
        if self.awaits_reading.swap(false, Ordering::SeqCst) {
            self.known_frames.store(frames, Ordering::SeqCst);
        }
        frames
    }

    pub fn is_news<T: Product>(&self, params: &Params<T::Id>) -> bool {
        self.known_frames.load(Ordering::SeqCst) != self.frames::<T>(params)
    }

    /// Says whether the host has to be told, and counts it as told.
    pub fn take_news<T: Product>(&self, params: &Params<T::Id>) -> bool {
        let frames = self.frames::<T>(params);
        self.known_frames.swap(frames, Ordering::SeqCst) != frames
    }
}
