//! Passes a block through the framework, for its buffers.
//!
//! The framework aborts on a block that comes before the first activation, reads a side-chain that the host has left out
//! from past the end of its list, and answers a tail with "continue", so that no host would ever let the plugin sleep.

use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering;

use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, CLAP_PROCESS_TAIL, clap_process, clap_process_status,
};
use fundament_params::ParamId;

use super::events::take_values;
use super::guard::Guard;
use super::timing;
use crate::realtime::without_allocating;
use crate::unwind::survive;

pub unsafe extern "C" fn process<P: ParamId>(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes a block that is valid during this call. A buffer of zeros is one without channels.
    let play = || unsafe {
        let guard = Guard::<P>::of(plugin);
        let process = guard.inner.process.filter(|_| timing::was_ever_active(guard))?;
        let mut audio = clap_process { in_events: null(), ..*block.as_ref()? };
        let inputs;
        if audio.audio_inputs_count == 1 && !audio.audio_inputs.is_null() {
            inputs = [*audio.audio_inputs, std::mem::zeroed()];
            audio.audio_inputs = inputs.as_ptr();
        }
        guard.backchannel.block.store(block.cast_mut(), Ordering::Relaxed);
        let status = process(plugin, &audio);
        // The plugin is not called for a block without frames, which carries values all the same.
        if let Some(unplayed) = guard.backchannel.block.swap(null_mut(), Ordering::Relaxed).as_ref() {
            take_values(unplayed.in_events, guard.params());
        }
        timing::announce(guard);
        Some(if status == CLAP_PROCESS_CONTINUE { CLAP_PROCESS_TAIL } else { status })
    };
    survive(|| without_allocating(play)).flatten().unwrap_or(CLAP_PROCESS_ERROR)
}
