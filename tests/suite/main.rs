//! Drives the built plugins and the command from outside. The bundles are debug builds, which abort the whole
//! test run if they allocate in the audio thread.

mod audio;
#[cfg(target_os = "linux")]
mod editors;
mod isolation;
#[cfg(target_os = "linux")]
mod keyboard;
mod latency;
mod params;
mod probe;
mod promises;
#[cfg(target_os = "linux")]
mod screen;
mod signals;
#[cfg(target_os = "linux")]
mod standalone;
mod state;
#[cfg(target_os = "linux")]
mod steinberg;
mod subjects;
mod triggers;
mod vst3;
#[cfg(windows)]
mod win32;
