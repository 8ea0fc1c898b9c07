use std::f64::consts::TAU;

use fundament_files::{FileType, Kind, SampleType, Warning, sniff};

use crate::support::*;

const MP3: &[u8] = include_bytes!("../coded/stereo.mp3");
const VORBIS: &[u8] = include_bytes!("../coded/stereo.ogg");
const SURROUND_VORBIS: &[u8] = include_bytes!("../coded/surround.ogg");

#[track_caller]
fn assert_clean(file: &[u8], sample_type: SampleType) {
    let read = read(file).unwrap();
    assert_eq!((read.interleaved(), &read.warnings[..]), (SAMPLES.to_vec(), &[][..]));
    assert_eq!((read.format.sample_rate_hz, read.format.sample_type), (48_000.0, sample_type));
}

fn floats() -> [Vec<u8>; 2] {
    [SAMPLES.map(|sample| (sample as f32).to_le_bytes()).concat(), SAMPLES.map(f64::to_le_bytes).concat()]
}

#[test]
fn wav_in_every_sample_type_is_read_and_written_back_as_it_was() {
    let unsigned = ints(1).iter().map(|byte| byte ^ 0x80).collect();
    let [single, double] = floats();
    for (tag, width, samples, sample_type) in [
        (1, 1, unsigned, SampleType::Int(8)),
        (1, 2, ints(2), SampleType::Int(16)),
        (1, 3, ints(3), SampleType::Int(24)),
        (1, 4, ints(4), SampleType::Int(32)),
        (3, 4, single, SampleType::Float32),
        (3, 8, double, SampleType::Float64),
    ] {
        for header in [fmt(tag, width), extensible(tag, 2, width, 8 * width, 3)] {
            let file = wav(&[header.clone(), chunk(b"data", &samples)]);
            assert_clean(&file, sample_type);
            let written = read(&file).unwrap().write(FileType::Wav);
            assert!(contains(&written, &header[8..]) && written.ends_with(&chunk(b"data", &samples)));
            assert!(tag == 3 || written == file);
        }
    }
}

#[test]
fn spare_bits_are_found_at_either_end_and_stay_there() {
    let steps = [-96, 23_052, 8_388_607, -8_360_672];
    let spellings: [fn(i32) -> i32; 3] = [|step| step << 8, |step| step, |step| step & 0xff_ffff];
    for header in [extensible(1, 2, 4, 24, 3), chunk(b"fmt ", &fmt_body(1, 2, 48_000, 4, 24))] {
        for spell in spellings {
            let file = wav(&[header.clone(), chunk(b"data", &steps.map(|step| spell(step).to_le_bytes()).concat())]);
            let read = read(&file).unwrap();
            assert_eq!(read.interleaved(), steps.map(|step| f64::from(step) / 8_388_608.0));
            assert_eq!(read.write(FileType::Wav), file);
        }
    }
    assert_clean(&wav(&[extensible(1, 2, 3, 20, 3), chunk(b"data", &ints(3))]), SampleType::Int(20));
    let uses_more_than_it_says = wav(&[extensible(1, 2, 2, 12, 3), chunk(b"data", &[1, 0, 0, 0])]);
    assert_eq!(read(&uses_more_than_it_says).unwrap().format.sample_type, SampleType::Int(16));
}

#[test]
fn big_endian_and_64_bit_wav_are_read() {
    let big_fmt = [0, 1, 0, 2, 0, 0, 0xbb, 0x80, 0, 4, 0x65, 0, 0, 6, 0, 24];
    let chunks = [b"WAVE".to_vec(), big_chunk(b"fmt ", &big_fmt), big_chunk(b"data", &swapped(&ints(3), 3))];
    let rifx = big_chunk(b"RIFX", &chunks.concat());
    assert_clean(&rifx, SampleType::Int(24));
    assert_eq!(read(&rifx).unwrap().write(FileType::Wav), rifx);

    let ds64 = chunk(b"ds64", &le(&[0, 0, 12, 0, 3, 0, 0]));
    let rf64 = [
        &b"RF64\xff\xff\xff\xffWAVE"[..],
        &ds64,
        &fmt(1, 2),
        b"data\xff\xff\xff\xff",
        &ints(2),
        &chunk(b"inst", &[36; 7]),
    ];
    assert_clean(&rf64.concat(), SampleType::Int(16));
}

#[test]
fn aiff_and_aifc_are_read_in_every_sample_type() {
    for width in 1..=4 {
        let file = form(b"AIFF", &[comm(3, 8 * width as u8, b""), ssnd(&swapped(&ints(width), width))]);
        assert_clean(&file, SampleType::Int(8 * width as u8));
        assert_eq!(read(&file).unwrap().write(FileType::Aiff), file);
    }
    let [single, double] = floats();
    for (compression, bits, samples, sample_type) in [
        (b"NONE\0\0", 16, swapped(&ints(2), 2), SampleType::Int(16)),
        (b"sowt\0\0", 16, ints(2), SampleType::Int(16)),
        (b"in24\0\0", 24, swapped(&ints(3), 3), SampleType::Int(24)),
        (b"23ni\0\0", 32, ints(4), SampleType::Int(32)),
        (b"FL32\0\0", 32, swapped(&single, 4), SampleType::Float32),
        (b"fl64\0\0", 64, swapped(&double, 8), SampleType::Float64),
    ] {
        let file = form(b"AIFC", &[comm(3, bits, compression), ssnd(&samples)]);
        assert_clean(&file, sample_type);
        assert_clean(&read(&file).unwrap().write(FileType::Aiff), sample_type);
    }
    let offset_sound =
        big_chunk(b"SSND", &[&[0, 0, 0, 2, 0, 0, 0, 0, 9, 9][..], &swapped(&ints(2), 2), &[9; 4]].concat());
    assert_clean(&form(b"AIFF", &[offset_sound, comm(3, 16, b"")]), SampleType::Int(16));
}

#[test]
fn telephone_codings_follow_g711() {
    for (tag, bytes, steps) in [(6, [0xd5, 0x2a], [8.0, -32_256.0]), (7, [0xff, 0x00], [0.0, -32_124.0])] {
        let read = read(&wav(&[fmt(tag, 1), chunk(b"data", &bytes)])).unwrap();
        assert_eq!(read.interleaved(), steps.map(|step| step / 32_768.0));
    }
}

#[test]
fn ordinary_oddities_read_like_a_clean_file() {
    let (fmt, odd) = (fmt(1, 2), chunk(b"note", b"odd"));
    let clean = wav(&[fmt.clone(), data()]);
    let mut files = vec![
        wav(&[chunk(b"JUNK", &[0; 28]), odd.clone(), fmt.clone(), data()]),
        wav(&[fmt.clone(), odd[..11].to_vec(), data(), odd[..11].to_vec()]),
        wav(&[[&odd[..11], b" "].concat(), fmt.clone(), data()]),
        wav(&[data(), fmt.clone()]),
        wav(&[chunk(b"fmt ", &fmt_body(1, 2, 48_000, 1, 16)), data()]),
        [&b"RIFF\0\0\0\0"[..], &clean[8..]].concat(),
        [clean.clone(), id3v1()].concat(),
        [clean.clone(), id3v2()].concat(),
        [id3v2(), clean.clone()].concat(),
        [clean.clone(), vec![0; 500]].concat(),
    ];
    for unknown_size in [0, 0x7fff_f000, 0x7fff_ffff, 0x8000_0000, u32::MAX] {
        let streamed = wav(&[fmt.clone(), b"data".to_vec(), le(&[unknown_size]), ints(2)]);
        files.extend([[streamed.clone(), id3v1()].concat(), streamed]);
    }
    files.push([&b"FORM\0\0\0\0AIFF"[..], &comm(0, 16, b""), b"SSND", &[0; 12], &swapped(&ints(2), 2)].concat());
    files.iter().for_each(|file| assert_clean(file, SampleType::Int(16)));

    let empty = read(&wav(&[fmt, chunk(b"data", &[]), odd])).unwrap();
    assert_eq!((empty.audio.frames(), empty.warnings), (0, vec![]));
}

#[test]
fn flac_is_read_without_a_length_and_between_tags() {
    let mut file = flac(5000);
    file[22..26].fill(0);
    let read = read(&[id3v2(), file, id3v1()].concat()).unwrap();
    assert_eq!((read.audio, read.warnings), (noise(2, 5000, 16), vec![]));
}

#[test]
fn lossy_files_keep_their_length_timing_and_channel_order() {
    let in_wav = wav(&[fmt(0x674f, 2), chunk(b"data", VORBIS)]);
    for (file, channels) in [(MP3, 2), (VORBIS, 2), (SURROUND_VORBIS, 6), (&in_wav, 2)] {
        let read = read(file).unwrap();
        assert_eq!((read.audio.frames(), read.format.channels, &read.warnings[..]), (22_050, channels, &[][..]));
        // The encoder all but removes the 400 Hz tone from the LFE channel.
        for (number, channel) in (1..).zip(&read.audio.channels).filter(|(number, _)| *number != 4) {
            let tone = |frame: u32| (TAU * f64::from(100 * number * frame) / 44_100.0).sin() / 4.0;
            let error: f64 = (0..).zip(channel).map(|(frame, sample)| (sample - tone(frame)).powi(2)).sum();
            assert!((error / 22_050.0).sqrt() < 0.02, "channel {number} of {channels}");
        }
    }
    assert_eq!(read(&[VORBIS, VORBIS].concat()).unwrap().audio.frames(), 44_100);
    assert!(read(&[MP3, MP3].concat()).unwrap().audio.frames() >= 44_100);
    assert_eq!(read(&MP3[..MP3.len() / 2]).unwrap().warnings, [Warning::CutShort]);
    assert_eq!(read(&VORBIS[..VORBIS.len() - 100]).unwrap().warnings, [Warning::CutShort]);
}

#[test]
fn only_audio_is_taken_for_audio() {
    let untagged_mp3 = &MP3[10 + usize::from(MP3[9])..];
    assert_eq!(sniff(&source(untagged_mp3)).unwrap(), Some(Kind::Mp3));
    let others: [&[u8]; 7] = [
        b"",
        b"RIFF\x04\0\0\0WEBP",
        b"\xff\xfeR\0e\0a\0d\0",
        b"\xff\xd8\xff\xe0JFIF",
        b"MThd\0\0\0\x06",
        b"OggS\0\x02 fishead",
        &[0; 10_000],
    ];
    for other in others {
        assert_eq!(sniff(&source(other)).unwrap(), None, "{}", other.escape_ascii());
    }
}
