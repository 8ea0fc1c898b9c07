use std::f64::consts::TAU;

use fundament_files::{FileType, SampleType, Warning};

use crate::support::*;

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/coded/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The RMS by which these frames differ from the tones, in the worse channel.
fn error(read: &Read, frames: std::ops::Range<usize>) -> f64 {
    let of_channel = |(number, channel): (u32, &Vec<f64>)| {
        let tone = |frame| (TAU * f64::from(100 * number) * frame as f64 / read.format.sample_rate_hz).sin() / 4.0;
        (frames.clone().map(|frame| (channel[frame] - tone(frame)).powi(2)).sum::<f64>() / frames.len() as f64).sqrt()
    };
    (1..).zip(&read.audio.channels).map(of_channel).fold(0.0, f64::max)
}

#[test]
fn lossless_types_give_their_samples_to_the_last_bit() {
    for name in ["alac.m4a", "alac.caf", "pcm.caf", "pcm.w64", "flac.oga"] {
        let read = read(&file(name)).unwrap();
        // ffmpeg counts the padding of a Wave64 as a frame, also when it reads one.
        let frames = 2205 + usize::from(name == "pcm.w64");
        assert_eq!((read.audio.frames(), read.format.sample_type), (frames, SampleType::Int(16)), "{name}");
        assert!(read.warnings.is_empty() && error(&read, 0..2205) < 2f64.powi(-15), "{name}: {:?}", read.warnings);
    }
}

#[test]
fn lossy_types_start_on_time() {
    // AAC's edit list counts in milliseconds, and ADPCM fills its last block.
    for (name, most_frames) in [("aac.m4a", 2205), ("ima.wav", 3051), ("ms.wav", 3036), ("ima.aiff", 2240)] {
        let read = read(&file(name)).unwrap();
        assert!((2205..=most_frames).contains(&read.audio.frames()), "{name}: {}", read.audio.frames());
        // The encoders blur the ends. A delay of one frame would leave 0.01.
        assert!(read.warnings.is_empty() && error(&read, 800..1600) < 0.008, "{name}: {}", error(&read, 800..1600));
    }
}

#[test]
fn a_title_comes_along_from_every_type_that_has_one() {
    for name in ["aac.m4a", "alac.caf", "flac.oga", "stereo.mp3", "stereo.ogg", "ms.wav", "ima.aiff"] {
        let mut read = read(&file(name)).unwrap();
        assert_eq!(read.metadata.convert(FileType::Flac, &read.format), [""; 0], "{name}");
        assert!(contains(&read.write(FileType::Flac), b"TITLE=Tones"), "{name}");
    }
}

#[test]
fn opus_is_named_with_the_way_to_convert_it() {
    let refusal = read(&file("tones.opus")).unwrap_err().to_string();
    assert!(refusal.starts_with("Opus") && refusal.contains("ffmpeg -i"), "{refusal}");
}

#[test]
fn an_mp3_may_start_in_the_middle_of_a_frame() {
    let whole = file("stereo.mp3");
    let read = read(&whole[1002..]).unwrap();
    // At 64 kbit/s, a byte holds 5.5 frames.
    let expected_frames = (whole.len() - 1002) as f64 * 44_100.0 / 8000.0;
    assert!((expected_frames - read.audio.frames() as f64).abs() < 1152.0 && read.warnings.is_empty());
}

#[test]
fn an_mp3_that_is_damaged_in_the_middle_says_so_and_stays_in_time() {
    let mut damaged = file("stereo.mp3");
    damaged[1500..2100].fill(0x55);
    let read = read(&damaged).unwrap();
    assert_eq!((read.audio.frames(), &read.warnings[..]), (22_050, &[Warning::BadPackets][..]));
    assert!(error(&read, 16_000..21_000) < 0.02);
}
