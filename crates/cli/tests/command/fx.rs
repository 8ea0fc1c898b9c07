use std::f64::consts::TAU;

use fundament_dsp::params::ParamId;
use fundament_dsp::preset::HasPresets;
use fundament_effects::Id;
use fundament_files::SampleType::{Float32, Int};
use serde_json::Value;

use crate::support::*;

/// The amplitude of a tone in the middle half of a channel.
fn amplitude(samples: &[f64], hz: f64) -> f64 {
    let middle = &samples[samples.len() / 4..samples.len() * 3 / 4];
    let [re, im] = [f64::cos, f64::sin].map(|wave| {
        let terms = middle.iter().enumerate().map(|(frame, sample)| sample * wave(TAU * hz * frame as f64 / RATE_HZ));
        terms.sum::<f64>()
    });
    2.0 * re.hypot(im) / middle.len() as f64
}

#[test]
fn the_manual_lists_the_effects_parameters_and_presets() {
    crate::listings::assert_page_lists::<Id>("fx.md");
    let page = include_str!("../../../../docs/fx.md");
    for preset in Id::FACTORY {
        assert!(page.contains(&format!("| `{}` | {} |", preset.name, preset.description())), "{}", preset.name);
    }
}

#[test]
fn fx_lists_its_own_parameters_and_presets() {
    let studio = Studio::new();
    let params: Vec<Value> = serde_json::from_str(&studio.run("fx --params --json").stdout).unwrap();
    assert!(params.iter().map(|param| param["id"].as_str().unwrap()).eq(Id::ALL.iter().map(|id| id.param().id)));
    assert!(studio.run("fx --params").stdout.contains("keep_lows"));
    assert!(studio.run("fx --presets").stdout.contains("echo-dub"));
    assert!(studio.run("fx --presets echo-dub").stdout.contains("echo_sync = \"1/8d\""));
    studio.expect("fx", false);
    studio.expect("fx --params in.wav out.wav", false);
}

#[test]
fn a_shifted_file_keeps_its_length_and_format_and_loses_the_latency() {
    let studio = Studio::new();
    studio.write("in.flac", Int(24), &[sine(440.0, 0.5, 0.4), sine(60.0, 0.25, 0.4)]);
    studio.run("fx in.flac up.flac --set effect=pitch --set pitch_shift=12");
    studio.run("fx in.flac same.flac --set effect=pitch --block 77");
    let [input, up, same] = ["in.flac", "up.flac", "same.flac"].map(|name| studio.read(name));
    assert_eq!((up.format, up.channels[0].len()), (input.format, input.channels[0].len()));
    assert!((amplitude(&up.channels[0], 880.0) - 0.5).abs() < 0.005);
    assert!((amplitude(&up.channels[1], 120.0) - 0.25).abs() < 0.005);
    assert!(largest_difference(&same.channels[1], &input.channels[1]) < 1e-5);
}

#[test]
fn a_synced_echo_follows_the_tempo_and_rings_into_the_tail() {
    let studio = Studio::new();
    studio.write("click.wav", Float32, &[vec![0.5, 0.0]]);
    let quiet = studio.run("fx click.wav out.wav --set effect=echo --set echo_sync=1/8 --tempo 150 --tail").stderr;
    let output = &studio.read("out.wav").channels[0];
    assert_eq!((output[9600], output.len(), quiet.as_str()), (0.25, 5 * 9600 + 1, ""));
    assert!(studio.run("fx click.wav b.wav --preset echo-dub").stderr.contains("120 BPM"));
    studio.expect("fx click.wav c.wav --tempo 0", false);
}

#[test]
fn slips_are_named() {
    let studio = Studio::new();
    studio.write("in.wav", Int(16), &[sine(55.0, 0.5, 0.05)]);
    assert!(studio.run("fx in.wav out.wav --set pitch_shift=3").stderr.contains("try --set effect=pitch"));
    studio.refuses("fx in.wav new.wav --set effect=reverb", "pitch or robot");
    studio.refuses("fx in.wav new.wav --preset echo-dob", "`echo-dub`");
    studio.refuses("stretch in.wav out.wav --ratio 2", "--force");
    for ratio in ["0.49", "2.1", "-1", "nan", "1/0", "slow"] {
        let stderr = studio.expect(&format!("stretch in.wav new.wav --ratio {ratio}"), false).stderr;
        assert!(stderr.contains("0.5 to 2"), "{stderr}");
    }
}

#[test]
fn stretch_changes_the_length_of_every_channel_and_keeps_its_pitch() {
    let (studio, pitches) = (Studio::new(), [440.0, 100.0, 1000.0]);
    studio.write("in.wav", Int(24), &pitches.map(|hz| sine(hz, 0.5, 0.4)));
    for (ratio, frames) in [("2", 38_400), ("0,5", 9600), ("150/120", 24_000)] {
        studio.run(&format!("stretch in.wav out.wav --force --ratio {ratio}"));
        for (channel, hz) in studio.read("out.wav").channels.iter().zip(pitches) {
            assert_eq!(channel.len(), frames);
            assert!((amplitude(channel, hz) - 0.5).abs() < 0.005, "{ratio}, {hz} Hz");
        }
    }
    studio.run("stretch in.wav same.wav --ratio 1");
    assert_eq!(studio.read("same.wav"), studio.read("in.wav"));
}
