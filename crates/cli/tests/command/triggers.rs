//! `--tempo` and `--midi`.

use fundament_files::SampleType::Float32;

use crate::support::*;

const DUCK: &str = "--force --set harmonics=off --set duck=12 --set duck_target=all --set duck_release=10";
/// On and off, with running status, of which a velocity of zero is the off; then the end of the track. The first is one
/// beat in at 96 ticks a beat, and the second a beat later.
const TWO_NOTES: &[u8] = &[0x60, 0x99, 36, 100, 0x30, 36, 0, 0x30, 38, 1, 0x10, 0x89, 38, 64, 0, 0xff, 0x2f, 0];
/// 150 BPM, and 75 BPM from the first beat on.
const TWO_TEMPOS: &[u8] =
    &[0, 0xff, 0x51, 3, 0x06, 0x1a, 0x80, 0x60, 0xff, 0x51, 3, 0x0c, 0x35, 0x00, 0, 0xff, 0x2f, 0];

fn midi_file(division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let header = [b"MThd\0\0\0\x06\0\x01\0".as_slice(), &[tracks.len() as u8], &division].concat();
    tracks.iter().fold(header, |file, track| [&file[..], b"MTrk", &(track.len() as u32).to_be_bytes(), track].concat())
}

/// The times at which ducks are complete, to a hundredth of a second.
fn ducks_s(studio: &Studio, arguments: &str) -> Vec<f64> {
    studio.write("in.wav", Float32, &[vec![1.0; 76_800]]);
    assert_eq!(studio.run(&format!("render in.wav out.wav {DUCK} {arguments}")).stderr, "");
    let gains = [vec![1.0], studio.read("out.wav").channels.remove(0)].concat();
    let frames = (1..gains.len()).filter(|frame| gains[*frame] < 0.26 && gains[frame - 1] >= 0.26);
    frames.map(|frame| (frame as f64 / RATE_HZ * 100.0).round() / 100.0).collect()
}

#[test]
fn the_grid_starts_at_the_first_frame_and_anew_with_each_repeat_of_a_loop() {
    let studio = Studio::new();
    assert_eq!(ducks_s(&studio, "--set duck_trigger=tempo --tempo 100"), [0.0, 0.6, 1.2]);
    assert_eq!(ducks_s(&studio, "--set duck_trigger=tempo --tempo 100 --loop --block 777")[..3], [0.0, 0.6, 1.2]);
}

#[test]
fn a_midi_files_notes_duck_at_its_own_tempo_or_else_at_the_one_given() {
    let (studio, plain) = (Studio::new(), midi_file([0, 96], &[TWO_NOTES]));
    let cases = [
        (plain.clone(), "", [0.5, 1.0]),
        (plain.clone(), " --tempo 100", [0.6, 1.2]),
        ([plain, vec![0; 77]].concat(), " --block 1", [0.5, 1.0]),
        (midi_file([0, 96], &[TWO_TEMPOS, TWO_NOTES]), " --tempo 100", [0.4, 1.2]),
        // 25 frames a second, of 8 ticks each.
        (midi_file([0xe7, 8], &[TWO_TEMPOS, TWO_NOTES]), "", [0.48, 0.96]),
    ];
    for (file, more, expected_s) in cases {
        studio.put("kick.mid", file);
        assert_eq!(ducks_s(&studio, &format!("--set duck_trigger=midi --midi kick.mid{more}")), expected_s, "{more}");
    }
}

#[test]
fn a_midi_files_keys_and_velocities_choose_what_ducks() {
    let studio = Studio::new();
    studio.put("kit.mid", midi_file([0, 96], &[TWO_NOTES]));
    let by_midi = "--set duck_trigger=midi --midi kit.mid";
    assert_eq!(ducks_s(&studio, &format!("{by_midi} --set duck_note=38")), [1.0]);
    ducks_s(&studio, &format!("{by_midi} --set duck_velocity=100"));
    let gains = studio.read("out.wav").channels.remove(0);
    for (frame, velocity) in [(24_500, 100.0), (48_500, 1.0)] {
        assert!((20.0 * gains[frame].log10() + 12.0 * velocity / 127.0).abs() < 0.01, "{velocity}");
    }
    assert!(studio.run(&format!("render in.wav none.wav {by_midi} --set duck_note=35")).stderr.contains("no note 35"));
}

#[test]
fn a_bad_midi_file_and_a_trigger_without_its_source_are_named() {
    let (studio, file) = (Studio::new(), midi_file([0, 96], &[TWO_NOTES]));
    studio.write("in.wav", Float32, &[sine(55.0, 0.5, 0.1)]);
    let cases = [
        (b"RIFF".to_vec(), "not a MIDI file"),
        (midi_file([0, 96], &[TWO_TEMPOS]), "no notes"),
        (midi_file([0, 0], &[TWO_NOTES]), "tick"),
    ];
    for (bytes, cause) in cases {
        studio.put("a.mid", bytes);
        studio.refuses("render in.wav out.wav --midi a.mid", cause);
    }
    studio.put("a.mid", &file[..file.len() - 6]);
    let remarks = [
        ("--set duck_trigger=midi --midi a.mid", "cut short"),
        ("--set duck_trigger=tempo", "there is no --tempo"),
        ("--tempo 120", "try --set duck_trigger=tempo"),
    ];
    for (arguments, remark) in remarks {
        assert!(
            studio.run(&format!("render in.wav out.wav {DUCK} {arguments}")).stderr.contains(remark),
            "{arguments}"
        );
    }
}

#[test]
fn no_note_is_lost_after_a_meta_event_or_a_message_from_the_cable() {
    let studio = Studio::new();
    // Each waits half a beat: a marker, system-exclusive data, a clock, a song position and a song number.
    let between: [&[u8]; 5] =
        [b"\x30\xff\x06\x01A", b"\x30\xf0\x02\x7e\xf7", b"\x30\xf8", b"\x30\xf2\x01\x02", b"\x30\xf3\x01"];
    for event in between {
        let track = [b"\x60\x99\x24\x64", event, b"\x30\x24\x64\0\xff\x2f\0\x30\x24\x64"].concat();
        studio.put("kick.mid", midi_file([0, 96], &[&track]));
        assert_eq!(ducks_s(&studio, "--set duck_trigger=midi --midi kick.mid"), [0.5, 1.0], "{event:x?}");
    }
}

#[test]
fn each_loop_plays_at_the_tempo_that_it_states_unless_one_is_given() {
    let studio = Studio::new();
    studio.write("plain.wav", Float32, &[sine(55.0, 0.5, 1.0)]);
    for tempo_bpm in [100f32, 150.0] {
        let acid = [&b"acid\x18\0\0\0"[..], &[0; 20], &tempo_bpm.to_le_bytes()].concat();
        studio.put(&format!("loops/{tempo_bpm}.wav"), [studio.bytes("plain.wav"), acid].concat());
    }
    for command in ["render --preset pump --force", "fx --preset echo-dub --force"] {
        assert!(studio.run(&format!("{command} loops --out-dir own")).stderr.contains("its own tempo of 150 BPM"));
        studio.run(&format!("{command} loops --out-dir given --tempo 100"));
        studio.run(&format!("{command} plain.wav 150.wav --tempo 150"));
        let audio = |name: &str| studio.read(&format!("{name}.wav"));
        assert!(audio("own/100") == audio("given/150") && audio("own/150") == audio("150"), "{command}");
        assert!(audio("own/100") != audio("own/150"), "{command}");
    }
}

#[test]
fn the_beat_after_the_last_frame_does_not_duck_the_end() {
    let studio = Studio::new();
    // The file is four beats long at 150 BPM, and a third of a frame more at the other tempo.
    for arguments in ["--tempo 150", "--tempo 150.0007 --set mode=live", "--tempo 150 --set mode=poly --block 100"] {
        assert_eq!(ducks_s(&studio, &format!("--set duck_trigger=tempo {arguments}")).len(), 4, "{arguments}");
        assert!(*studio.read("out.wav").channels[0].last().unwrap() > 0.99, "{arguments}");
    }
}
