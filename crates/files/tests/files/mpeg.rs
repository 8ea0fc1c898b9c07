use fundament_files::Warning;

use crate::support::*;

/// Frames of ISO 11172-3 at 44.1 kHz with one spectral line. One kind of block is mono, and two are mid and side.
fn one_line(line: usize, blocks: &[&str]) -> Vec<u8> {
    // Table B codes four lines as four inverted bits, and a sign follows for each line that is not zero.
    let lines = format!("{}{:04b}0", "1111".repeat(line / 4), 15 - (8 >> (line % 4)));
    let granule = |block: &&str| format!("{:012b}{:09b}{:08b}0000{block}{:021b}1", lines.len(), 0, 180, 0);
    let side = blocks.iter().map(granule).collect::<String>().repeat(2);
    let header = if blocks.len() == 1 { 0xfffb_90c0u32 } else { 0xfffb_9060 };
    let blank = "0".repeat(16 + 2 * blocks.len());
    let mut frame = bits(&format!("{header:032b}{blank}{side}{}", lines.repeat(2 * blocks.len())));
    frame.resize(417, 0);
    frame.repeat(80)
}

#[test]
fn every_kind_of_block_has_the_level_that_ffmpeg_gives_it() {
    let (long, short, mixed) = ("0000", "1100", "1101");
    for (blocks, expected_dbfs) in [(&[long][..], -48.19), (&[mixed], -48.19), (&[long, short], -48.19)] {
        let read = read(&one_line(32, blocks)).unwrap();
        let samples = read.interleaved();
        let level_dbfs =
            10.0 * (samples.iter().map(|sample| sample * sample).sum::<f64>() / samples.len() as f64).log10();
        assert!((level_dbfs - expected_dbfs).abs() < 0.02 && read.warnings.is_empty(), "{blocks:?}: {level_dbfs}");
    }
}

#[test]
fn joined_files_follow_each_other_without_a_gap_and_in_stereo_if_one_is() {
    let (mono, stereo) = (file("mono.mp3"), file("stereo.mp3"));
    let [alone, pair] = [&mono, &stereo].map(|part| read(part).unwrap().audio.channels);
    let joined = read(&[mono.clone(), stereo, mono].concat()).unwrap();
    assert!(joined.warnings.is_empty() && joined.audio.frames() == 3 * 22_050);
    for (channel, side) in joined.audio.channels.iter().zip(&pair) {
        assert!(
            channel.iter().zip([&alone[0], side, &alone[0]].into_iter().flatten()).all(|(a, b)| (a - b).abs() < 1e-4)
        );
    }
}

#[test]
fn mono_mp2_is_read_at_a_high_bit_rate() {
    let mut read = read(&file("mono.mp2")).unwrap();
    assert_eq!((read.audio.frames(), &read.warnings[..]), (5 * 1152, &[][..]));
    // The delay of layer 2's two filter banks.
    read.audio.drop_front(481);
    assert!(error(&read, 1000..4000) < 0.001);
}

#[test]
fn a_stream_that_its_delay_uses_up_is_refused() {
    let mut frames = one_line(32, &["0000"])[..2 * 417].to_vec();
    // An Info tag with no fields, and LAME's delay of 1000 frames.
    frames[4..417].fill(0);
    frames[21..][..12].copy_from_slice(b"Info\0\0\0\0LAME");
    frames[29 + 21..][..2].copy_from_slice(&(1000u16 << 4).to_be_bytes());
    assert!(refusal(&frames).contains("less than its encoder's delay"));
}

#[test]
fn a_stream_that_ends_inside_a_frame_or_in_something_else_says_so() {
    let frames = one_line(32, &["0000"]);
    assert_eq!(read(&frames[..frames.len() - 9]).unwrap().warnings, [Warning::CutShort]);
    assert_eq!(read(&[frames, vec![0x55; 900]].concat()).unwrap().warnings, [Warning::StrayBytes(900)]);
}

#[test]
fn mp3_in_an_m4a_file_has_its_length_and_starts_on_time() {
    let mut read = read(&file("mp3.m4a")).unwrap();
    // At such a bit rate, LAME turns its input down by 5 %.
    read.audio.channels.iter_mut().flatten().for_each(|sample| *sample /= 0.95);
    assert!(read.warnings.is_empty() && read.audio.frames() == 2205 && error(&read, 800..1600) < 0.003);
}
