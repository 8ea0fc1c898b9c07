//! The song's position at the audio that the plugin is given.

use vst3::ComRef;
use vst3::Steinberg::FUnknown;
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, ProcessContext, String128};

use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{kPlaying, kProjectTimeMusicValid, kTempoValid};

use crate::Timeline;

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

/// Where the song is some frames into a block.
pub fn timeline(context: &ProcessContext, sample_rate_hz: f64, frames: i64) -> Timeline {
    let has = |flag| context.state & flag as u32 != 0;
    let tempo_bpm = has(kTempoValid).then_some(context.tempo);
    let beats = |frames: i64| tempo_bpm.map(|tempo_bpm| frames as f64 / sample_rate_hz * tempo_bpm / 60.0);
    let start_beats = has(kProjectTimeMusicValid).then_some(context.projectTimeMusic);
    let start_beats = start_beats.or_else(|| beats(context.projectTimeSamples));
    let position_beats = start_beats.map(|start_beats| start_beats + beats(frames).unwrap_or(0.0));
    Timeline { playing: has(kPlaying), tempo_bpm, position_beats }
}
