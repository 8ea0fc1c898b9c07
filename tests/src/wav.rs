//! WAV files of 32-bit floats, which hold every sample exactly.

use std::path::Path;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::Audio;

/// The samples and their rate.
pub fn read(path: &Path) -> (Audio, u32) {
    let mut file = WavReader::open(path).unwrap();
    let (channels, rate_hz) = (usize::from(file.spec().channels), file.spec().sample_rate);
    let samples: Vec<f32> = file.samples().map(Result::unwrap).collect();
    ((0..channels).map(|channel| samples.iter().skip(channel).step_by(channels).copied().collect()).collect(), rate_hz)
}

/// Writes the samples.
pub fn write(path: &Path, audio: &Audio, sample_rate: u32) {
    let channels = audio.len() as u16;
    let format = WavSpec { channels, sample_rate, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let mut file = WavWriter::create(path, format).unwrap();
    for frame in 0..audio[0].len() {
        audio.iter().for_each(|channel| file.write_sample(channel[frame]).unwrap());
    }
    file.finalize().unwrap();
}
