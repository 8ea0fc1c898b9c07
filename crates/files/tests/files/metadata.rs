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
    let lost = [read.metadata.convert(file_type, &read.format), read.metadata.stretch(ratio)].concat();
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
fn a_change_of_type_carries_loops_markers_and_tags_and_names_the_rest() {
    let title = chunk(b"LIST", &[b"INFO".to_vec(), chunk(b"INAM", b"Deep\0")].concat());
    let file = wav(&[fmt(1, 2), data(), smpl(1, 2), cue(1), title, acid(140.0)]);
    let (aiff, lost) = rewritten(&file, FileType::Aiff, 1.0);
    assert_eq!(lost, ["beats and key (acid)"]);
    assert!(contains(&aiff, b"INST\0\0\0\x14\x24") && contains(&aiff, b"Deep"));
    let (back, lost) = rewritten(&aiff, FileType::Wav, 1.0);
    assert!(lost.is_empty() && contains(&back, b"INAM\x05\0\0\0Deep"), "{lost:?}");
    let at = back.windows(4).position(|id| id == b"smpl").unwrap() + 8;
    assert_eq!([&back[at + 12..at + 16], &back[at + 44..at + 52]], [le(&[36]), le(&[1, 2])]);

    let (flac, _) = rewritten(&file, FileType::Flac, 1.0);
    for comment in ["LOOPSTART=1", "LOOPLENGTH=2", "TITLE=Deep", "BPM=140"] {
        assert!(contains(&flac, comment.as_bytes()), "{comment}");
    }
}

#[test]
fn a_speaker_layout_survives_every_type() {
    for speakers in [0x7, 0xb] {
        let file = wav(&[extensible(1, 3, 2, 16, speakers), data()]);
        for file_type in [FileType::Flac, FileType::Aiff] {
            let (other, lost) = rewritten(&file, file_type, 1.0);
            assert_eq!((rewritten(&other, FileType::Wav, 1.0).0, lost), (file.clone(), vec![]), "{file_type}");
        }
    }
    let flac = rewritten(&wav(&[extensible(1, 3, 2, 16, 0xb), data()]), FileType::Flac, 1.0).0;
    assert!(contains(&flac, b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x000B"));
}

#[test]
fn figures_of_the_old_loudness_are_removed() {
    let without_loudness = |file: &[u8], file_type| {
        let mut read = read(file).unwrap();
        assert!(read.metadata.forget_loudness().is_empty());
        read.write(file_type)
    };
    // EBU Tech 3285: the version is at 346, and five figures from 412 on, for which 0x7fff means none.
    let bext =
        |figure: [u8; 2]| chunk(b"bext", &[&[0; 346][..], &[2, 0], &[0; 64], &figure.repeat(5), &[0; 180]].concat());
    let file = |figure| wav(&[fmt(1, 2), bext(figure), data()]);
    assert_eq!(without_loudness(&file([4, 0xf7]), FileType::Wav), file([0xff, 0x7f]));
    let tagged = flac_with(&[(4, &comments(&[b"replaygain_track_gain=-3 dB", b"TITLE=Deep"]))]);
    assert_eq!(without_loudness(&tagged, FileType::Flac), flac_with(&[(4, &comments(&[b"TITLE=Deep"]))]));
}

#[test]
fn stretching_moves_the_sync_points_of_ixml() {
    let file = |frame: u32| {
        let point = format!("<SYNC_POINT_TYPE>RELATIVE</SYNC_POINT_TYPE><SYNC_POINT_LOW>{frame}</SYNC_POINT_LOW>");
        let xml = format!("<BWFXML><SYNC_POINT_LIST><SYNC_POINT>{point}</SYNC_POINT></SYNC_POINT_LIST></BWFXML>");
        wav(&[fmt(1, 2), data(), chunk(b"iXML", xml.as_bytes())])
    };
    assert_eq!(rewritten(&file(600), FileType::Wav, 2.0), (file(1200), vec![]));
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

#[test]
fn letters_that_are_not_utf8_are_named_when_the_type_changes() {
    let titled =
        |title: &[u8]| wav(&[fmt(1, 2), data(), chunk(b"LIST", &[b"INFO", &chunk(b"INAM", title)[..]].concat())]);
    let (flac, lost) = rewritten(&titled("Café".as_bytes()), FileType::Flac, 1.0);
    assert!(contains(&flac, "TITLE=Café".as_bytes()) && lost.is_empty());
    assert_eq!(
        rewritten(&titled(b"Caf\xe9"), FileType::Flac, 1.0).1,
        ["letters of tags or markers that are not UTF-8"]
    );
}

#[test]
fn a_loop_or_a_tag_states_the_tempo_and_a_one_shot_has_none() {
    let tempo_bpm = |file: &[u8]| read(file).unwrap().metadata.tempo_bpm();
    assert_eq!(tempo_bpm(&wav(&[fmt(1, 2), data(), acid(87.5)])), Some(87.5));
    assert_eq!(tempo_bpm(&flac_with(&[(4, &comments(&[b"bpm=174"]))])), Some(174.0));
    let one_shot = chunk(b"acid", &le(&[1, 36, 0, 8, 0x0004_0004, 120f32.to_bits()]));
    assert_eq!([wav(&[fmt(1, 2), data(), one_shot]), flac(9)].map(|file| tempo_bpm(&file)), [None; 2]);
}
