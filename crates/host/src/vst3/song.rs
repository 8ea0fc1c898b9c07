//! The song's position at the audio that the plugin is given.

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::FUnknown;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IHostApplication, IHostApplicationTrait, ProcessContext, String128,
};

/// Whether the host gives the position of the plugin's output, which trails that of its input by the latency. Ardour
/// does, by design: see `Route::process_output_buffers` in its source.
///
/// # Safety
/// `host` is what it passed to `initialize`.
pub unsafe fn is_timed_by_output(host: *mut FUnknown) -> bool {
    let mut name: String128 = [0; 128];
    // SAFETY: the caller's promise, and there is room for the answer.
    unsafe {
        if let Some(host) = ComRef::from_raw(host).and_then(|host| host.cast::<IHostApplication>()) {
            host.getName(&mut name);
        }
    }
    name.into_iter().take_while(|unit| *unit != 0).eq("Ardour".encode_utf16())
}

/// The position some frames later.
pub fn advanced(mut context: ProcessContext, frames: i64) -> ProcessContext {
    context.projectTimeSamples = context.projectTimeSamples.saturating_add(frames);
    let beats = frames as f64 / context.sampleRate * context.tempo / 60.0;
    if beats.is_finite() {
        context.projectTimeMusic += beats;
    }
    context
}
