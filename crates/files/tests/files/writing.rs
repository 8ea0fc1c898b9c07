use std::io::{self, Cursor};

use fundament_files::{Block, FileType, Format, Header, Metadata, SampleType};

use crate::support::*;

const TYPES: [FileType; 3] = [FileType::Wav, FileType::Aiff, FileType::Flac];

fn through(file_type: FileType, format: Format, audio: &Block) -> Read {
    read(&write(file_type, format, audio, &Metadata::default()).unwrap()).unwrap()
}

/// The steps that a constant level, itself given in steps, is written as.
fn steps(level: f64, bits: u8) -> Vec<f64> {
    let (full, format) = (f64::from(bits - 1).exp2(), Format::new(48_000.0, 1, SampleType::Int(bits)).unwrap());
    let written = through(FileType::Wav, format, &Block { channels: vec![vec![level / full; 20_000]] });
    written.interleaved().iter().map(|sample| sample * full).collect()
}

#[test]
fn every_type_holds_every_depth_rate_and_length_exactly() {
    for file_type in TYPES {
        for (bits, channels, rate_hz, frames) in [
            (8, 1, 8_000.0, 1),
            (12, 2, 22_050.0, 3),
            (16, 2, 44_100.0, 4097),
            (20, 5, 96_000.0, 99),
            (24, 1, 384_000.0, 17),
            (32, 8, 48_000.0, 500),
        ] {
            let (format, audio) =
                (Format::new(rate_hz, channels, SampleType::Int(bits)).unwrap(), noise(channels, frames, bits));
            let read = through(file_type, format, &audio);
            assert!(
                read.format == format && read.audio == audio && read.warnings.is_empty(),
                "{file_type}, {bits} bits"
            );
        }
    }
    let old_macintosh = Format::new(244_800.0 / 11.0, 1, SampleType::Int(8)).unwrap();
    assert_eq!(through(FileType::Aiff, old_macintosh, &noise(1, 9, 8)).format, old_macintosh);
}

#[test]
fn dither_is_triangular_and_only_for_coarse_samples_that_changed() {
    for level in [100.1, 100.5, -7.75] {
        let errors: Vec<_> = steps(level, 16).iter().map(|step| step - level).collect();
        let moment = |power| errors.iter().map(|error| error.powi(power)).sum::<f64>() / errors.len() as f64;
        // Triangular dither leaves no bias, and an error of a quarter of a step squared at any level.
        assert!(moment(1).abs() < 0.015 && (moment(2) - 0.25).abs() < 0.015, "{level}");
    }
    for (level, bits) in [(100.0, 16), (1e-9, 16), (100.3, 24), (-100.7, 24)] {
        assert!(steps(level, bits).iter().all(|step| *step == level.round()), "{level} at {bits} bits");
    }
    assert!(steps(32_767.4, 16).iter().all(|step| *step >= 32_766.0));
}

#[test]
fn only_what_would_clip_needs_a_gain() {
    assert_eq!(SampleType::Int(16).gain_to_fit(-1.0, 32_767.0 / 32_768.0), None);
    assert_eq!(SampleType::Float32.gain_to_fit(-9.0, 9.0), None);
    assert_eq!(SampleType::Int(24).gain_to_fit(-0.5, 2.0), Some(8_388_607.0 / 16_777_216.0));
    assert_eq!(SampleType::Int(16).gain_to_fit(-2.0, 0.5), Some(32_766.0 / 65_536.0));
}

#[test]
fn past_4_gb_wav_becomes_rf64_and_aiff_is_refused() {
    let header_of = |file_type, frames| {
        let (format, mut out) = (Format::new(48_000.0, 2, SampleType::Int(16)).unwrap(), Cursor::new(Vec::new()));
        let header = Header { file_type, format, frames, metadata: &Metadata::default() };
        let error = fundament_files::write(&mut out, &header, &mut |_| Err(io::Error::other("enough"))).unwrap_err();
        (out.into_inner(), error.to_string())
    };
    let ds64 = chunk(b"ds64", &le(&[72, 1, 0, 1, 1 << 30, 0, 0]));
    let rf64 = [&b"RF64\xff\xff\xff\xffWAVE"[..], &ds64, &fmt(1, 2), b"data\xff\xff\xff\xff"].concat();
    assert_eq!(header_of(FileType::Wav, 1 << 30).0, rf64);
    assert!(header_of(FileType::Wav, (1 << 30) - 100).0.starts_with(b"RIFF"));
    assert!(header_of(FileType::Aiff, 1 << 30).1.contains("4 GB"));
}

#[test]
fn flac_refuses_what_it_cannot_hold() {
    let refusal = |channels, frames| {
        let format = Format::new(48_000.0, channels, SampleType::Int(16)).unwrap();
        write(FileType::Flac, format, &noise(channels, frames, 16), &Metadata::default()).unwrap_err().to_string()
    };
    assert!(refusal(9, 10).contains("8 channels") && refusal(2, 0).contains("no length"));
}
