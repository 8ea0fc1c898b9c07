//! WAV, RIFX and RF64, with the positions in their chunks.
#![no_main]

use fundament_files::FileType;

libfuzzer_sys::fuzz_target!(init: fundament_fuzz::let_panics_unwind(), |bytes: &[u8]| fundament_fuzz::round_trip(bytes, FileType::Wav));
