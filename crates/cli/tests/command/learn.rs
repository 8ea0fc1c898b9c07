//! `learn`, and `render --learn`.

use fundament_files::SampleType::Float32;

use crate::support::*;

#[test]
fn each_file_of_a_pack_is_rendered_with_the_preset_that_learn_prints_for_it() {
    let studio = Studio::new();
    let files = [
        ("low", sine(41.2, 0.5, 0.9), "a bass on E1"),
        ("high", sine(146.8, 0.2, 0.9), "a bass on D3"),
        ("hat", sine(5000.0, 0.5, 0.2), "no bass"),
    ];
    files.iter().for_each(|(name, samples, _)| {
        studio.write(&format!("pack/{name}.wav"), Float32, std::slice::from_ref(samples))
    });
    let told = studio.run("render pack --out-dir out --learn phone --set output=-3").stderr;
    for (name, _, heard) in files {
        let preset = studio.run(&format!("learn pack/{name}.wav --for Phone")).stdout;
        assert!(
            preset.starts_with(&format!("# Heard {heard}")) && told.contains(&format!("{name}.wav: Heard {heard}")),
            "{preset}{told}"
        );
        studio.put("learnt.toml", preset);
        studio.run(&format!("render pack/{name}.wav alone.wav --force --preset learnt.toml --set output=-3"));
        assert!(studio.bytes("alone.wav") == studio.bytes(&format!("out/{name}.wav")), "{name}");
    }
}

#[test]
fn a_hot_file_keeps_its_peak_and_the_sentence_says_what_it_does_not_cover() {
    let studio = Studio::new();
    studio.write("hot.wav", Float32, &[sine(55.0, 0.966, 0.9)]);
    let told = studio.run("render hot.wav out.wav --learn phone --set mode=poly").stderr;
    assert!(told.contains("louder on a phone. The peak stays at -0.3 dBFS.\n"), "{told}");
    let told = studio.run("render hot.wav louder.wav --learn phone --set output=3").stderr;
    assert!(told.contains("-0.3 dBFS. That is before --set."), "{told}");
}

#[test]
fn the_default_is_a_laptop_and_a_sidechain_sets_the_duck() {
    let studio = Studio::new();
    studio.write("bass.wav", Float32, &[sine(55.0, 0.5, 0.9)]);
    studio.write("kick.wav", Float32, &[sine(60.0, 0.9, 0.15)]);
    let preset = studio.run("learn bass.wav --sidechain kick.wav").stdout;
    assert!(preset.contains("on a laptop") && preset.contains("duck = 9\n"), "{preset}");
    studio.refuses("learn missing.wav", "missing.wav");
    studio.expect("render bass.wav out.wav --learn laptop --preset pump", false);
}
