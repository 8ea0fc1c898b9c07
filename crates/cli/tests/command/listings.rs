use std::fs;

use fundament_dsp::Id;
use fundament_dsp::params::{Param, ParamId};
use fundament_dsp::preset::HasPresets;
use fundament_files::SampleType::Int;
use serde_json::Value;

use crate::support::*;

#[test]
fn the_manual_lists_the_parameter_table() {
    assert_page_lists::<Id>("parameters.md");
}

/// The page is written by hand down to the table's first section, and made from the table from there on.
pub fn assert_page_lists<P: ParamId>(name: &str) {
    let path = format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let row = |param: &&Param| {
        let (range, default) = (param.describe_range(), param.format(param.default));
        format!("| `{}` | {} | {range} | {default} | {} |\n", param.id, param.name, param.help)
    };
    let section = |params: Vec<&Param>| {
        let rows: String = params.iter().map(row).collect();
        format!(
            "\n## {}\n\n| ID | Name | Range | Default | What it does |\n|---|---|---|---|---|\n{rows}",
            params[0].group
        )
    };
    let sections: String = P::groups().into_iter().map(section).collect();
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let expected = page[..page.find(&format!("\n## {}\n", P::ALL[0].param().group)).unwrap()].to_owned() + &sections;
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &expected).unwrap();
    } else {
        assert!(page == expected, "docs/{name} is out of date; run this test once with UPDATE_DOCS=1");
    }
}

#[test]
fn every_listed_default_can_be_set_and_changes_nothing() {
    let studio = Studio::new();
    let params: Vec<Value> = serde_json::from_str(&studio.run("params --json").stdout).unwrap();
    let text = studio.run("params").stdout;
    assert_eq!(params.len(), Id::ALL.len());
    assert!(Id::ALL.iter().all(|id| text.contains(&format!("\n  {} ", id.param().id))));

    let settings: String = params.iter().map(|param| format!(" --set {}={}", param["id"], param["default"])).collect();
    studio.write("in.wav", Int(24), &[sine(55.0, 0.5, 0.1)]);
    studio.run(&format!("render in.wav set.wav{}", settings.replace('"', "")));
    studio.run("render in.wav plain.wav");
    assert!(studio.bytes("set.wav") == studio.bytes("plain.wav"));
}

#[test]
fn a_preset_is_found_by_name_or_path_and_set_overrides_it() {
    let studio = Studio::new();
    studio.put("presets/Fundament/Mine.toml", "\u{feff}# Warm\r\nSpeaker = \"300 Hz\"\r\nharmonics = -3\r\n");
    studio.put("presets/Fundament/Future.toml", "version = 2");
    let list = studio.run("presets").stdout;
    assert!(Id::FACTORY.iter().all(|preset| list.contains(preset.name) && list.contains(preset.description())));
    assert!(list.contains("Mine    Warm") && list.contains("version 2"), "{list}");

    let printed = studio.run("presets mine").stdout;
    assert_eq!(printed, "# Warm\nversion = 1\nspeaker = 300\nharmonics = -3\n");
    studio.put("copy.toml", printed);
    studio.write("in.wav", Int(24), &[sine(55.0, 0.5, 0.1)]);
    studio.run("render in.wav a.wav --set speaker=300 --set harmonics=-6");
    studio.run("render in.wav b.wav --set harmonics=-6 --preset Mine");
    studio.run("render in.wav c.wav --preset copy.toml --set harmonics=-6dB");
    assert!(studio.bytes("a.wav") == studio.bytes("b.wav") && studio.bytes("a.wav") == studio.bytes("c.wav"));
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let studio = Studio::new();
    for arguments in ["--help", "render --help", "analyze --help"] {
        assert!(studio.run(arguments).stdout.contains("Examples:\n  fundament "), "{arguments}");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(studio.run(&format!("completions {shell}")).stdout.contains("out-dir"), "{shell}");
    }
}
