use fundament_files::{FileType, Warning};

use crate::support::*;

#[test]
fn a_cut_file_is_read_as_far_as_it_goes_with_a_warning() {
    for whole in [wav(&[fmt(1, 2), data()]), form(b"AIFF", &[comm(3, 16, b""), ssnd(&swapped(&ints(2), 2))])] {
        let read = read(&whole[..whole.len() - 1]).unwrap();
        assert_eq!((read.interleaved(), read.warnings), (SAMPLES[..4].to_vec(), vec![Warning::CutShort]));
    }
    let whole = flac(10_000);
    let (read, mut first_two_blocks) = (read(&whole[..whole.len() - 100]).unwrap(), noise(2, 10_000, 16));
    first_two_blocks.resize(8192);
    assert_eq!((read.audio, read.warnings), (first_two_blocks, vec![Warning::CutShort]));
}

#[test]
fn whatever_is_left_out_or_changed_is_named() {
    let whole = wav(&[fmt(1, 2), data(), chunk(b"smpl", &[0; 60])]);
    assert_eq!(read(&whole[..whole.len() - 9]).unwrap().warnings, [Warning::CutChunk("smpl".to_owned())]);
    assert_eq!(read(&[whole, vec![200; 40]].concat()).unwrap().warnings, [Warning::StrayBytes(40)]);

    let floats = [f32::NAN, 0.5, f32::INFINITY, 2.0].map(f32::to_le_bytes).concat();
    let read = read(&wav(&[fmt(3, 4), chunk(b"data", &floats)])).unwrap();
    assert_eq!((read.interleaved(), read.warnings), (vec![0.0, 0.5, 0.0, 2.0], vec![Warning::NotFinite]));
}

#[test]
fn a_file_past_a_limit_is_refused_with_the_limit() {
    let with = |channels, rate_hz| wav(&[chunk(b"fmt ", &fmt_body(1, channels, rate_hz, 2, 16)), data()]);
    assert!([(1, 8_000), (64, 384_000)].iter().all(|(channels, rate_hz)| read(&with(*channels, *rate_hz)).is_ok()));
    assert!(refusal(&with(2, 7_999)).contains("7999 Hz is outside 8000 to 384000 Hz"));
    assert!(refusal(&with(2, 384_001)).contains("384001 Hz"));
    assert!(refusal(&with(0, 48_000)).contains("0 channels"));
    assert!(refusal(&with(65, 48_000)).contains("1 to 64"));
    assert!(refusal(&wav(&[fmt(1, 2), chunk(b"bext", &vec![0; (16 << 20) + 1]), data()])).contains("16 MiB"));
    assert!(refusal(&wav(&[fmt(1, 2), chunk(b"tiny", &[]).repeat(5000), data()])).contains("4096 chunks"));
}

#[test]
fn a_file_beyond_repair_is_refused_with_the_cause() {
    assert!(refusal(b"Thanks for buying this pack").starts_with("not a WAV"));
    assert!(refusal(&wav(&[fmt(1, 2)])).contains("no `data` chunk"));
    assert!(refusal(&wav(&[data()])).contains("no `fmt ` chunk"));
    assert!(refusal(&wav(&[fmt(1, 2), b"LIST\xf0\xff\xff\xff".to_vec(), data()])).contains("ends inside its `LIST`"));
    assert!(refusal(&wav(&[fmt(0x31, 2), data()])).contains("0x0031"));
    assert!(refusal(&form(b"AIFC", &[comm(3, 16, b"MAC6\0\0"), ssnd(&ints(2))])).to_lowercase().contains("mac6"));

    let mut flipped = flac(10_000);
    flipped[20_000] ^= 1;
    assert!(refusal(&flipped).starts_with("the file is damaged"));
}

#[test]
fn the_part_of_a_frame_that_a_file_ends_in_decides_nothing() {
    let file = wav(&[extensible(1, 2, 4, 24, 3), chunk(b"data", &le(&[0, 0xffff_a000, 0x005a_0cff]))]);
    assert_eq!(read(&file).unwrap().interleaved(), [0.0, -96.0 / 8_388_608.0]);
}

#[test]
fn a_flac_frame_with_more_partitions_than_samples_is_an_error() {
    // The header of the only frame is seven bytes. Then come a fixed predictor of order 0, and 2¹⁵ Rice partitions.
    let mut file = flac(100);
    let frame = file.windows(2).position(|bytes| bytes == [0xff, 0xf8]).unwrap();
    file[frame + 7..][..2].copy_from_slice(&[0x10, 0x3c]);
    assert_eq!(refusal(&file), "the file is damaged: its audio cannot be decoded");
}

#[test]
fn whatever_is_read_from_a_mangled_file_can_be_written_and_read_again() {
    let (mut random, mut survivors) = (fastrand::Rng::with_seed(1), 0);
    let originals = [
        (FileType::Wav, wav(&[extensible(1, 2, 4, 24, 3), chunk(b"smpl", &[1; 60]), chunk(b"data", &ints(4))])),
        (FileType::Aiff, form(b"AIFC", &[comm(3, 16, b"sowt\0\0"), big_chunk(b"MARK", &[1; 20]), ssnd(&ints(2))])),
        (FileType::Flac, flac_with(&[(4, &le(&[0, 1, 4, 0x3d42_4141]))])),
    ];
    for (file_type, original) in originals.iter().cycle().take(3000) {
        let mut file = original.clone();
        for _ in 0..3 {
            file[random.usize(..original.len().min(120))] = [0, 1, 0xff, random.u8(..)][random.usize(..4)];
        }
        file.truncate(random.usize(..4 * original.len()));
        if let Some(mut first) = read(&file).ok().filter(|first| first.audio.frames() > 0) {
            first.metadata.stretch(2.0);
            assert_eq!(read(&first.write(*file_type)).unwrap().audio, first.audio, "{}", file.escape_ascii());
            survivors += 1;
        }
    }
    assert!(survivors > 100);
}

#[test]
fn audio_that_outlasts_its_stated_length_is_read_whole_with_a_warning() {
    let with = |mut file: Vec<u8>, mark: &[u8], offset: usize, field: &[u8]| {
        let at = after(&file, mark) + offset;
        file[at..][..field.len()].copy_from_slice(field);
        file
    };
    let cases = [
        (with(flac(10_000), b"fLaC", 18, &4096u32.to_be_bytes()), 10_000),
        (form(b"AIFF", &[comm(2, 16, b""), ssnd(&[1; 8000])]), 2000),
        (wav(&[fmt(1, 2), chunk(b"fact", &le(&[900])), data()]), 3),
        (with(file("ms.wav"), b"fact", 4, &le(&[100])), 3036),
        // Of 21 MPEG frames, the delay goes, and the padding that the tag puts in the tenth.
        (with(file("stereo.mp3"), b"Info", 4, &10u32.to_be_bytes()), 22_050),
    ];
    for (file, frames) in cases {
        let read = read(&file).unwrap();
        assert_eq!((read.audio.frames(), read.warnings), (frames, vec![Warning::WrongLength]));
    }
}

#[test]
fn the_second_of_two_joined_files_is_not_left_out_in_silence() {
    let single = wav(&[fmt(1, 2), data()]);
    assert_eq!(read(&single.repeat(2)).unwrap().warnings, [Warning::StrayBytes(single.len() as u64)]);
    assert_eq!(read(&flac(100).repeat(2)).unwrap().warnings, [Warning::StrayEnd]);
}
