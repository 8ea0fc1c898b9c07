//! Standard MIDI Files.
#![no_main]

#[path = "../../crates/cli/src/midi/notes.rs"]
#[expect(dead_code, reason = "whether a file is whole is for the command to tell")]
mod notes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let played = notes::parse(bytes, 120.0).map(|notes| notes.played).unwrap_or_default();
    let starts_s: Vec<_> = played.iter().map(|note| note.start_s).collect();
    assert!(starts_s.is_sorted() && starts_s.iter().all(|start_s| start_s.is_finite() && *start_s >= 0.0));
});
