//! FLAC's metadata blocks and comments.
#![no_main]

use fundament_files::FileType;

libfuzzer_sys::fuzz_target!(init: fundament_fuzz::let_panics_unwind(), |bytes: &[u8]| fundament_fuzz::round_trip(bytes, FileType::Flac));
