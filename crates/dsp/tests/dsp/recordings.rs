//! Recorded kicks, toms, basses and loops, from Debian's `sonic-pi-samples` (CC0).
//!
//! `FUNDAMENT_RECORDINGS` names their folder, if it is not Debian's.

use std::path::PathBuf;

use flac_codec::decode::{FlacSampleReader, Metadata};

use crate::signal::peak;

const DEBIAN_FOLDER: &str = "/usr/share/sonic-pi/samples";
/// The rate of all of them.
pub const RECORDED_RATE: f64 = 44_100.0;

/// The electronic kicks and the acoustic ones.
pub const KICKS: [&str; 16] = [
    "bd_808",
    "bd_ada",
    "bd_boom",
    "bd_fat",
    "bd_gas",
    "bd_haus",
    "bd_klub",
    "bd_mehackit",
    "bd_pure",
    "bd_sone",
    "bd_tek",
    "bd_zome",
    "bd_zum",
    "drum_bass_hard",
    "drum_heavy_kick",
    "elec_hollow_kick",
];
/// Hits that are no kicks, though some have a thump.
pub const SNARES_AND_HATS: [&str; 12] = [
    "drum_cymbal_closed",
    "drum_cymbal_open",
    "drum_snare_hard",
    "drum_snare_soft",
    "elec_lo_snare",
    "elec_snare",
    "perc_snap",
    "perc_snap2",
    "sn_dolf",
    "sn_dub",
    "sn_generic",
    "sn_zome",
];

/// The left and the right channel of a recording such as `bd_808`, at a peak of 0.5.
pub fn stereo(name: &str) -> [Vec<f32>; 2] {
    let folder = PathBuf::from(std::env::var_os("FUNDAMENT_RECORDINGS").unwrap_or(DEBIAN_FOLDER.into()));
    let path = folder.join(name).with_extension("flac");
    let mut reader = FlacSampleReader::open(&path)
        .unwrap_or_else(|error| panic!("{}: {error}; `cargo xtask packages` installs it", path.display()));
    assert_eq!(f64::from(reader.sample_rate()), RECORDED_RATE, "{name}");
    let (channels, mut steps) = (usize::from(reader.channel_count()), Vec::new());
    reader.read_to_end(&mut steps).unwrap();
    let samples: Vec<f32> = steps.into_iter().map(|step| step as f32).collect();
    let gain = 0.5 / peak(&samples) as f32;
    [0, channels - 1].map(|channel| samples.chunks(channels).map(|frame| gain * frame[channel]).collect())
}

/// The mean of its channels.
pub fn mono(name: &str) -> Vec<f32> {
    let [left, right] = stereo(name);
    left.iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect()
}
