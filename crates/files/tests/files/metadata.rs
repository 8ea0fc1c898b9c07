use fundament_files::FileType;

use crate::support::*;

/// Root note 36, and one loop that includes its last frame.
fn smpl(first: u32, last: u32) -> Vec<u8> {
    chunk(b"smpl", &le(&[0, 0, 20_833, 36, 0, 0, 0, 1, 0, 7, 0, first, last, 0, 0]))
}

fn cue(frame: u32) -> Vec<u8> {
    chunk(b"cue ", &le(&[1, 7, frame, u32::from_le_bytes(*b"data"), 0, 0, frame]))
}

fn region(frames: u32) -> Vec<u8> {
    chunk(
        b"LIST",
        &[b"adtl".to_vec(), chunk(b"labl", b"\x07\0\0\0Drop\0"), chunk(b"ltxt", &le(&[7, frames, 0, 0, 0]))].concat(),
    )
}

fn acid(bpm: f32) -> Vec<u8> {
    chunk(b"acid", &le(&[2, 36, 0, 8, 0x0004_0004, bpm.to_bits()]))
}

fn markers(first: u8, second: u8) -> Vec<u8> {
    big_chunk(b"MARK", &[&[0, 2, 0, 1, 0, 0, 0, first][..], b"\x02in\0", &[0, 2, 0, 0, 0, second], b"\x03out"].concat())
}

fn comments(comments: &[&[u8]]) -> Vec<u8> {
    let counted = |text: &&[u8]| [&le(&[text.len() as u32]), *text].concat();
    [le(&[0, comments.len() as u32]), comments.iter().flat_map(counted).collect()].concat()
}

fn rewritten(file: &[u8], file_type: FileType, ratio: f64) -> (Vec<u8>, Vec<String>) {
    let mut read = read(file).unwrap();
    let lost = [read.metadata.convert(file_type, read.format.channels), read.metadata.stretch(ratio)].concat();
    (read.write(file_type), lost)
}

#[test]
fn a_file_whose_type_stays_comes_back_byte_for_byte() {
    let (bext, inst, info) =
        (chunk(b"bext", &[b'x'; 603]), chunk(b"inst", &[36; 7]), chunk(b"LIST", b"INFOINAM\x02\0\0\0\xe9\0"));
    let riff = wav(&[fmt(1, 2), bext, acid(140.0), data(), smpl(0, 2), inst, cue(1), region(2), info]);
    let sound = ssnd(&swapped(&ints(2), 2));
    let aiff = form(
        b"AIFF",
        &[comm(3, 16, b""), markers(0, 3), big_chunk(b"INST", &[1; 20]), sound, big_chunk(b"NAME", b"808")],
    );
    let flac = flac_with(&[(4, &comments(&[b"TITLE=Caf\xe9"])), (2, b"riffsmpl"), (6, &[9; 500]), (99, b"future")]);
    for (file, file_type) in [(riff, FileType::Wav), (aiff, FileType::Aiff), (flac, FileType::Flac)] {
        for file in [[id3v2(), file.clone(), id3v1()].concat(), file] {
            assert_eq!(rewritten(&file, file_type, 1.0), (file, vec![]));
        }
    }
}

#[test]
fn what_describes_the_old_samples_is_not_kept() {
    let file = wav(&[chunk(b"JUNK", &[0; 28]), fmt(1, 2), chunk(b"PEAK", &[1; 24]), data()]);
    assert_eq!(rewritten(&file, FileType::Wav, 1.0), (wav(&[fmt(1, 2), data()]), vec![]));
}

#[test]
fn a_change_of_type_names_what_it_drops() {
    let lost = |file: &[u8], file_type| rewritten(file, file_type, 1.0).1;
    let file = [wav(&[fmt(1, 2), data(), smpl(0, 2), acid(140.0)]), id3v1()].concat();
    assert_eq!(lost(&file, FileType::Flac), ["loop points and root note (smpl)", "tempo and key (acid)", "tags (ID3)"]);
    assert_eq!(lost(&flac_with(&[(4, &comments(&[b"A=b"])), (6, &[9; 50])]), FileType::Wav), ["tags", "pictures"]);
    assert_eq!(lost(include_bytes!("../lossy/stereo.ogg"), FileType::Wav), ["tags"]);
    assert!(lost(&flac_with(&[(4, &comments(&[]))]), FileType::Wav).is_empty());

    let three_channels = |speakers| wav(&[extensible(1, 3, 2, 16, speakers), data()]);
    assert_eq!(lost(&three_channels(0xb), FileType::Flac), ["the speaker layout"]);
    let (flac, none) = rewritten(&three_channels(0x7), FileType::Flac, 1.0);
    assert_eq!((rewritten(&flac, FileType::Wav, 1.0).0, none), (three_channels(0x7), vec![]));
}

#[test]
fn stretching_moves_positions_and_changes_the_tempo() {
    let file = wav(&[fmt(1, 2), data(), smpl(100, 199), cue(50), region(30), acid(140.0), chunk(b"strc", &[0; 28])]);
    let expected = wav(&[fmt(1, 2), data(), smpl(200, 399), cue(100), region(60), acid(70.0)]);
    assert_eq!(rewritten(&file, FileType::Wav, 2.0), (expected, vec!["slices (strc)".to_owned()]));

    let aiff = |markers| form(b"AIFF", &[comm(3, 16, b""), markers, ssnd(&ints(2))]);
    assert_eq!(rewritten(&aiff(markers(10, 100)), FileType::Aiff, 1.5).0, aiff(markers(15, 150)));

    let flac = |start: &[u8], tempo: &[u8]| flac_with(&[(4, &comments(&[start, b"TITLE=100", tempo]))]);
    assert_eq!(rewritten(&flac(b"LOOPSTART=100", b"bpm=90"), FileType::Flac, 0.5).0, flac(b"LOOPSTART=50", b"bpm=180"));
}
