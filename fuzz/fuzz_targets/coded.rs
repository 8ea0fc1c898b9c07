//! The types that are only read: MP3, AAC, M4A, CAF, Ogg and Wave64, with their tags.
#![no_main]

libfuzzer_sys::fuzz_target!(init: fundament_fuzz::let_panics_unwind(), |bytes: &[u8]| fundament_fuzz::convert(bytes));
