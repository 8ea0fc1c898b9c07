use fundament_files::{FileType, SampleType, Warning};

use crate::support::*;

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

#[test]
fn a_fragmented_m4a_is_read_to_its_end_or_says_that_it_is_cut() {
    let whole = file("fragmented.m4a");
    let read_whole = read(&whole).unwrap();
    assert_eq!((read_whole.audio.frames(), &read_whole.warnings[..]), (11_025, &[][..]));
    assert!(error(&read_whole, 0..11_025) < 2f64.powi(-15));
    assert_eq!(read(&whole[..whole.len() * 2 / 3]).unwrap().warnings, [Warning::CutShort]);
}

#[test]
fn a_films_uncompressed_audio_has_its_own_byte_order_and_another_coding_is_named() {
    assert!(error(&read(&file("big.mov")).unwrap(), 0..2205) < 2f64.powi(-22));
    assert!(refusal(&file("alaw.mov")).contains("`alaw` audio"));
}

#[test]
fn apples_adpcm_runs_on_from_block_to_block() {
    // The first block climbs by one step of 1, from 0. The second's header rounds that down to 0 again.
    let blocks = [[0, 0, 0x01].as_slice(), &[0; 31], &[0; 34]].concat();
    let stereo: Vec<_> = blocks.chunks(34).flat_map(|block| block.repeat(2)).collect();
    let read = read(&form(b"AIFC", &[comm(2, 16, b"ima4\0\0"), ssnd(&stereo)])).unwrap();
    assert_eq!(read.interleaved(), [1.0 / 32768.0; 256]);
}

#[test]
fn a_stream_whose_format_changes_is_refused() {
    let mut faster = file("stereo.aac");
    map_adts_frames(&mut faster, |frame| frame[2] -= 4);
    for joined in
        [[file("stereo.aac"), faster], [file("mono.mp3"), file("mono.mp2")], [file("stereo.ogg"), file("surround.ogg")]]
    {
        assert!(refusal(&joined.concat()).contains("change on the way"));
    }
    assert!(refusal(&file("aac.m4a").repeat(2)).contains("joined"));
}

fn map_adts_frames(stream: &mut Vec<u8>, change: impl Fn(&mut Vec<u8>)) {
    let mut rest = std::mem::take(stream);
    while !rest.is_empty() {
        let mut frame: Vec<_> = rest.drain(..usize::from(rest[4]) << 3 | usize::from(rest[5] >> 5)).collect();
        change(&mut frame);
        (frame[4], frame[5]) = ((frame.len() >> 3) as u8, (frame.len() << 5) as u8 | 0x1f);
        stream.extend(frame);
    }
}

#[test]
fn aac_that_the_decoder_would_read_in_part_is_refused() {
    let (mut main_profile, mut high_band) = (file("stereo.aac"), file("stereo.aac"));
    assert_eq!(read(&high_band).unwrap().audio.frames(), 12 * 1024);
    map_adts_frames(&mut main_profile, |frame| frame[2] &= 0x3f);
    // Ahead of the element that ends each packet goes a filling of two bytes, of the type for a high band.
    map_adts_frames(&mut high_band, |frame| {
        let text: String = frame.iter().map(|byte| format!("{byte:08b}")).collect();
        *frame = bits(&[&text[..text.rfind("111").unwrap()], "110", "0010", "1101", "010101010101", "111"].concat());
    });
    assert!([main_profile, high_band].iter().all(|stream| refusal(stream).starts_with("HE-AAC, or any other AAC")));
}

#[test]
fn a_mangled_file_ends_in_audio_or_in_a_refusal_of_one_line() {
    let (mut random, mut survivors) = (fastrand::Rng::with_seed(1), 0);
    for name in ["alac.caf", "pcm.caf", "aac.m4a", "mp3.m4a", "fragmented.m4a", "stereo.aac", "mono.mp3"].repeat(20) {
        let mut file = file(name);
        for at in [random.usize(..200), random.usize(..file.len()), file.len() - random.usize(1..700)] {
            file[at] = [0, 1, 0xff, random.u8(..)][random.usize(..4)];
        }
        match read(&file) {
            Ok(read) => survivors += usize::from(read.audio.frames() > 0),
            Err(refusal) => assert_eq!(refusal.to_string().lines().count(), 1, "{name}"),
        }
    }
    assert!(survivors > 50);
}

#[test]
fn eight_channels_of_apple_lossless_keep_their_order() {
    let read = read(&file("wide.m4a")).unwrap();
    assert!(read.format.channels == 8 && error(&read, 0..80) < 2f64.powi(-15));
}
