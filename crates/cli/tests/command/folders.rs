use fundament_files::SampleType::Int;

use crate::support::*;

const AUDIO: [&str; 3] = ["Kicks/KICK 01.WAV", "Kicks/低音 é.aif", "loop.flac"];

fn pack() -> Studio {
    let studio = Studio::new();
    for (name, hz) in AUDIO.iter().zip([50.0, 60.0, 70.0]) {
        studio.write(&format!("pack/{name}"), Int(16), &[sine(hz, 0.5, 0.1)]);
    }
    studio.put("pack/Kicks/._KICK 01.WAV", [0, 5, 22, 7]);
    studio.put("pack/Read me.txt", "Thank you");
    studio
}

fn files_under(studio: &Studio, folder: &str) -> Vec<String> {
    studio.files().iter().filter_map(|name| name.strip_prefix(folder)).map(String::from).collect()
}

#[test]
fn a_pack_is_mirrored_with_each_file_as_it_renders_alone() {
    let studio = pack();
    assert_eq!(
        studio.run("render pack --out-dir out").stderr,
        "fundament: rendered 3 files, skipped 2 with no audio\n"
    );
    assert_eq!(files_under(&studio, "out/"), AUDIO);
    studio.run("render pack/loop.flac alone.flac");
    assert_eq!(studio.bytes("out/loop.flac"), studio.bytes("alone.flac"));
}

#[test]
fn beside_other_inputs_a_folder_keeps_its_name() {
    let studio = pack();
    studio.put("hit.mp3", include_bytes!("../../../files/tests/coded/stereo.mp3"));
    studio.run("render pack/Kicks/ pack/loop.flac hit.mp3 --out-dir out");
    assert_eq!(files_under(&studio, "out/"), [AUDIO[0], AUDIO[1], "hit.wav", AUDIO[2]]);
    studio.run("render pack --out-dir flac --type FLAC");
    assert_eq!(files_under(&studio, "flac/"), ["Kicks/KICK 01.flac", "Kicks/低音 é.flac", "loop.flac"]);
}

#[test]
fn a_bad_file_is_named_and_the_rest_are_done() {
    let studio = pack();
    studio.put("pack/broken.wav", "");
    let stderr = studio.expect("render pack missing --out-dir out", false).stderr;
    assert!(stderr.contains("broken.wav: not a WAV") && stderr.contains("missing: "), "{stderr}");
    assert!(stderr.ends_with("rendered 3 files, skipped 2 with no audio, and 2 failed\n"), "{stderr}");
    assert_eq!(files_under(&studio, "out/pack/"), AUDIO);
}

#[test]
fn a_second_run_fills_the_gaps_and_never_takes_outputs_for_inputs() {
    let studio = pack();
    studio.put("pack/out/loop.flac", "mine");
    assert!(studio.expect("render pack --out-dir pack/out", false).stderr.contains("loop.flac: it exists already"));
    assert_eq!(studio.bytes("pack/out/loop.flac"), b"mine");
    studio.run("render pack --out-dir pack/out --force");
    assert_eq!(files_under(&studio, "pack/out/"), AUDIO);
}

#[test]
fn a_plan_that_would_lose_a_file_is_refused_before_it_starts() {
    let studio = pack();
    studio.refuses("render pack --out-dir pack --force", "inputs are never replaced");
    studio.put("pack/loop.wav", studio.bytes("pack/loop.flac"));
    studio.refuses("render pack --out-dir out --type aiff", "would both become");
    studio.put("loop.flac", studio.bytes("pack/loop.flac"));
    studio.refuses("render loop.flac pack/loop.flac --out-dir out", "would both become");
    studio.put("text/notes.txt", "");
    studio.refuses("render text --out-dir out", "found no audio files");
    studio.refuses("render pack out.wav", "--out-dir");
}
