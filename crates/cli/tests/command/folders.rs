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
fn a_second_run_into_an_input_folder_fills_the_gaps_and_replaces_nothing() {
    let studio = pack();
    studio.run("render pack --out-dir pack/out");
    studio.put("pack/out/loop.flac", "mine");
    std::fs::remove_file(studio.path("pack/out").join(AUDIO[0])).unwrap();
    let stderr = studio.expect("render pack --out-dir pack/out --force", false).stderr;
    assert!(stderr.contains("loop.flac: it is an input or lies in an input folder"), "{stderr}");
    assert_eq!(studio.bytes("pack/out/loop.flac"), b"mine");
    assert_eq!(files_under(&studio, "pack/out/")[1..], AUDIO);
}

#[test]
fn earlier_results_in_an_input_folder_are_processed_only_when_they_are_named() {
    let studio = pack();
    studio.run("render pack --out-dir pack/first");
    assert!(studio.run("fx pack --out-dir pack/second").stderr.contains("first: left out, because it holds earlier"));
    assert_eq!(files_under(&studio, "pack/second/")[1..], AUDIO);
    studio.run("stretch --ratio 2 pack --out-dir long");
    assert_eq!(files_under(&studio, "long/"), AUDIO);
    assert!(studio.run("render pack/first --out-dir again").stderr.ends_with("rendered 3 files\n"));
    assert!(studio.run("analyze pack").stderr.contains("analysed 9 files"));
}

#[test]
fn a_file_that_two_inputs_lead_to_is_named() {
    assert!(pack().run("render pack pack/loop.flac --out-dir out").stderr.contains("loop.flac: two inputs lead to"));
}

#[test]
fn no_command_replaces_a_file_under_an_input_folder() {
    let studio = pack();
    studio.put("pack/Kicks/loop.flac", studio.bytes("pack/loop.flac"));
    studio.put("pack/cover.png", "a picture");
    for command in ["render", "render --learn phone", "fx", "stretch --ratio 2"] {
        for paths in [
            "pack --out-dir pack/Kicks",
            "./pack/ --out-dir new/../pack/Kicks",
            "pack/Kicks/.. --out-dir pack/Kicks --type aiff",
            "pack/Kicks pack/loop.flac --out-dir pack",
            "pack/Kicks pack/loop.flac --out-dir pack/Kicks",
        ] {
            studio.refuses(&format!("{command} {paths} --force"), "inputs are never replaced");
        }
    }
    studio.refuses("analyze pack --plot pack/cover.png --force", "inputs are never replaced");
    studio.run("analyze pack --plot pack/new.png");
}

#[cfg(unix)]
#[test]
fn a_link_leads_no_output_into_an_input_folder() {
    let studio = pack();
    let link = |target: &str, name: &str| std::os::unix::fs::symlink(studio.path(target), studio.path(name)).unwrap();
    studio.put("out/notes.txt", "");
    link("pack/Read me.txt", "out/loop.flac");
    studio.refuses("render pack --out-dir out --force", "inputs are never replaced");
    studio.put("shelf/loop.flac", studio.bytes("pack/loop.flac"));
    link("shelf", "pack/More");
    studio.refuses("render pack --out-dir shelf --force", "inputs are never replaced");
    link("pack/Kicks", "kicks");
    studio.refuses("render pack --out-dir kicks --force", "inputs are never replaced");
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
