//! Telling a file's type, through ID3 tags and MP3 frame headers.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let kind = fundament_files::sniff(&fundament_fuzz::source(bytes));
    assert!(matches!(kind, Ok(_) | Err(fundament_files::Error::Unsupported(_))), "any content has an answer");
});
