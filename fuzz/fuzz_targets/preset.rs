//! Preset files, and through them typed values and note names.
#![no_main]

use fundament_dsp::Id;
use fundament_dsp::preset::Preset;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match Preset::<Id>::from_bytes(bytes) {
    Ok(preset) => assert_eq!(Preset::parse(&preset.to_toml()).map(|again| again.values), Ok(preset.values)),
    Err(error) => assert!(!error.to_string().contains(['\n', '\r'])),
});
