//! The latency and the tail.
//!
//! The framework announces a latency outside activation, reports no tail before the first block, and never announces one.

use std::sync::atomic::Ordering;

use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::plugin::clap_plugin;
use fundament_params::ParamId;

use super::guard::Guard;

pub unsafe extern "C" fn activate<P: ParamId>(
    plugin: *const clap_plugin,
    rate_hz: f64,
    min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host's own arguments, and each ID goes with its type.
    unsafe {
        let guard = Guard::<P>::of(plugin);
        if !guard.inner.activate.is_some_and(|activate| activate(plugin, rate_hz, min_frames, max_frames)) {
            return false;
        }
        guard.announced.host_tail.get_or_init(|| guard.host_extension(CLAP_EXT_TAIL));
        guard.announced.restart.store(false, Ordering::Relaxed);
        let latency_frames = guard.params().latency_frames();
        if guard.announced.latency_frames.swap(latency_frames, Ordering::Relaxed) != latency_frames
            && let Some(clap_host_latency { changed: Some(changed) }) = guard.host_extension(CLAP_EXT_LATENCY)
        {
            changed(guard.host);
        }
        true
    }
}

pub fn was_ever_active<P>(guard: &Guard<P>) -> bool {
    guard.announced.host_tail.get().is_some()
}

/// Call after each block. Both notices are allowed on the audio thread.
pub fn announce<P: ParamId>(guard: &Guard<P>) {
    let (latency_frames, tail_frames) = (guard.params().latency_frames(), guard.params().tail_frames());
    // SAFETY: the host is alive, and these are its own functions.
    unsafe {
        if latency_frames != guard.announced.latency_frames.load(Ordering::Relaxed)
            && !guard.announced.restart.swap(true, Ordering::Relaxed)
            && let Some(request_restart) = (*guard.host).request_restart
        {
            request_restart(guard.host);
        }
        if guard.announced.tail_frames.swap(tail_frames, Ordering::Relaxed) != tail_frames
            && let Some(Some(clap_host_tail { changed: Some(changed) })) = guard.announced.host_tail.get()
        {
            changed(guard.host);
        }
    }
}

pub unsafe extern "C" fn latency_frames<P: ParamId>(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's own argument.
    unsafe { Guard::<P>::of(plugin) }.announced.latency_frames.load(Ordering::Relaxed)
}

pub unsafe extern "C" fn tail_frames<P: ParamId>(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's own argument.
    unsafe { Guard::<P>::of(plugin) }.params().tail_frames()
}
