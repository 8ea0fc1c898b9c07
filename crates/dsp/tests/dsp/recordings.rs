//! Recorded kicks, toms, basses and loops, from Debian's `sonic-pi-samples` (CC0).
//!
//! `FUNDAMENT_RECORDINGS` names their folder, if it is not Debian's.

use std::path::PathBuf;

use flac_codec::decode::{FlacSampleReader, Metadata};

use crate::signal::peak;

const DEBIAN_FOLDER: &str = "/usr/share/sonic-pi/samples";
/// The rate of all of them.
pub const RECORDED_RATE: f64 = 44_100.0;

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
