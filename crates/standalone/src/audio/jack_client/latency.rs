//! Tells JACK how late the outputs are, so that a recorder behind them can make up for it.
#![expect(unsafe_code, reason = "the jack crate has no latency callback")]

use std::ffi::c_void;
use std::sync::atomic::{AtomicU32, Ordering};

use jack::jack_sys::{
    JackCaptureLatency, jack_latency_callback_mode_t, jack_recompute_total_latencies, jack_set_latency_callback,
};
use jack::{Client, LatencyType, Port, Unowned};

pub struct Latency {
    frames: AtomicU32,
    /// Each input with its output.
    ports: Vec<[Port<Unowned>; 2]>,
}

impl Latency {
    /// Call this before the client is activated, and keep the result until it is closed.
    pub fn install(client: &Client, ports: Vec<[Port<Unowned>; 2]>) -> Box<Self> {
        let latency = Box::new(Self { frames: 0.into(), ports });
        // SAFETY: the client is open, and the box does not move.
        unsafe {
            jack_set_latency_callback(
                client.raw(),
                Some(Self::pass_on),
                std::ptr::from_ref(&*latency).cast_mut().cast(),
            )
        };
        latency
    }

    pub fn report(&self, client: &Client, frames: u32) {
        if self.frames.swap(frames, Ordering::Relaxed) != frames {
            // SAFETY: the client is open, and this is none of its callbacks.
            unsafe { jack_recompute_total_latencies(client.raw()) };
        }
    }

    /// The latency since the capture runs down the graph, and that until the playback runs up it.
    unsafe extern "C" fn pass_on(mode: jack_latency_callback_mode_t, latency: *mut c_void) {
        // SAFETY: it is the pointer that `install` gave, to a box that outlives the client.
        let latency = unsafe { &*latency.cast::<Self>() };
        let frames = latency.frames.load(Ordering::Relaxed);
        for [input, output] in &latency.ports {
            let (kind, from, to) = if mode == JackCaptureLatency {
                (LatencyType::Capture, input, output)
            } else {
                (LatencyType::Playback, output, input)
            };
            let (least, most) = from.get_latency_range(kind);
            to.set_latency_range(kind, (least.saturating_add(frames), most.saturating_add(frames)));
        }
    }
}
