//! Telling a file's type, through ID3 tags and MP3 frame headers.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fundament_files::sniff(&fundament_fuzz::source(bytes)).expect("any content has an answer");
});
