use fundament_files::{FileType, SampleType, Warning};

use crate::support::*;

fn be(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

fn caf_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&id[..], &(body.len() as u64).to_be_bytes(), body].concat()
}

/// With one byte for each sample, and these chunks ahead of the audio.
fn caf(coding: &[u8; 4], channels: u32, chunks: &[u8], samples: &[u8]) -> Vec<u8> {
    let description = [&48_000f64.to_be_bytes()[..], coding, &be(&[0, channels, 1, channels, 8])].concat();
    let audio = caf_chunk(b"data", &[&[0; 4], samples].concat());
    [b"caff\0\x01\0\0", &caf_chunk(b"desc", &description)[..], chunks, &audio].concat()
}

#[test]
fn one_byte_a_sample_is_signed_or_follows_g711() {
    let signed = read(&caf(b"lpcm", 2, &[], &ints(1))).unwrap();
    assert_eq!((signed.interleaved(), signed.format.sample_type), (SAMPLES.to_vec(), SampleType::Int(8)));
    for (coding, bytes, steps) in [(b"ulaw", [0xff, 0x80], [0.0, 32_124.0]), (b"alaw", [0xd5, 0x2a], [8.0, -32_256.0])]
    {
        assert_eq!(read(&caf(coding, 2, &[], &bytes)).unwrap().interleaved(), steps.map(|step| step / 32_768.0));
    }
    assert!(refusal(&caf(b"MAC3", 2, &[], &[0; 8])).contains("`MAC3`"));
}

#[test]
fn a_packet_table_may_be_padded_and_is_needed() {
    let whole = file("alac.caf");
    let at = after(&whole, b"pakt") - 4;
    let padded = [&whole[..at], &caf_chunk(b"pakt", &[&whole[at + 12..], &[0; 3]].concat())].concat();
    let read = read(&padded).unwrap();
    assert!(read.warnings.is_empty() && read.audio.frames() == 2205 && error(&read, 0..2205) < 2f64.powi(-15));
    assert!(refusal(&whole[..at]).contains("packet table"));
}

#[test]
fn channels_of_any_order_come_out_in_wavs() {
    let labelled = |labels: &[u32]| {
        [be(&[0, 0, labels.len() as u32]), labels.iter().flat_map(|label| be(&[*label, 0, 0, 0, 0])).collect()].concat()
    };
    // Each channel holds its place in WAV's order.
    let cases: [(Vec<u8>, &[u8], u32); 5] = [
        (be(&[123 << 16 | 6, 0, 0]), &[0, 2, 1, 4, 5, 3], 0x3f),
        (be(&[124 << 16 | 6, 0, 0]), &[2, 0, 1, 4, 5, 3], 0x3f),
        (be(&[128 << 16 | 8, 0, 0]), &[0, 1, 2, 3, 6, 7, 4, 5], 0x63f),
        (labelled(&[4, 2, 1]), &[2, 1, 0], 0xb),
        (be(&[1 << 16, 0x107, 0]), &[0, 1, 2, 3], 0x107),
    ];
    for (layout, frame, mask) in cases {
        let mut common = comm(1, 8, b"");
        common[9] = frame.len() as u8;
        let aiff = form(b"AIFF", &[common, big_chunk(b"CHAN", &layout), ssnd(frame)]);
        let aiff_again = read(&aiff).unwrap().write(FileType::Aiff);
        for file in [caf(b"lpcm", frame.len() as u32, &caf_chunk(b"chan", &layout), frame), aiff, aiff_again] {
            let mut read = read(&file).unwrap();
            assert!(
                read.interleaved().iter().zip(0..).all(|(sample, place)| sample * 128.0 == f64::from(place)),
                "{frame:?}"
            );
            assert!(read.metadata.convert(FileType::Wav, &read.format).is_empty());
            assert_eq!(read.write(FileType::Wav)[40..44], mask.to_le_bytes());
        }
    }
}

#[test]
fn a_layout_that_wav_cannot_hold_is_named_and_cut_audio_is_told() {
    let ambisonic = caf(b"lpcm", 4, &caf_chunk(b"chan", &be(&[107 << 16 | 4, 0, 0])), &[1; 8]);
    let mut read = read(&ambisonic[..ambisonic.len() - 1]).unwrap();
    assert_eq!(read.metadata.convert(FileType::Wav, &read.format), ["the speaker layout"]);
    assert_eq!((read.audio.frames(), read.warnings), (1, vec![Warning::CutShort]));
}
