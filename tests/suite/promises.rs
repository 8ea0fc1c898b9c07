//! What has been released keeps working. The files in tests/promises are only ever added to.
//!
//! With `FUNDAMENT_RECORD=1`, these tests append new lines to the listings, and write missing states for presets.

use std::fs;
use std::path::{Path, PathBuf};

use fundament_dsp::params::Range;
use fundament_tests::{Setup, Take, bounce};

use crate::signals::{assert_same, bass};
use crate::subjects::{Format, SUBJECTS, Subject, bundles, bundles_of, changes};

fn folder(subject: &Subject) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("promises").join(subject.name.to_lowercase().replace(' ', "-"))
}

fn is_recording() -> bool {
    std::env::var_os("FUNDAMENT_RECORD").is_some()
}

/// Everything that a saved project or its automation depends on. The values at five positions pin the taper's shape.
fn listing(subject: &'static Subject) -> Vec<String> {
    let [mut clap, mut vst3] = bundles_of(subject).map(|bundle| bundle.open(""));
    let mut lines = vec![format!("CLAP ID {}", clap.id()), format!("VST3 class {}", vst3.id())];
    for param in (subject.table)() {
        assert_eq!(clap.number(param), vst3.number(param));
        let range = match param.range {
            Range::Choice(words) => words.join(" | "),
            Range::Number { taper, .. } => {
                let values = [0.0, 0.25, 0.5, 0.75, 1.0].map(|position| param.denormalize(position));
                format!("{}, {taper:?} {values:?}", param.describe_range())
            }
        };
        lines.push(format!("{} #{}: {range}; default {}", param.id, clap.number(param), param.default));
    }
    lines
}

#[test]
fn ids_ranges_tapers_and_choices_change_only_by_addition() {
    for subject in SUBJECTS {
        let (path, present) = (folder(subject).join("listing.txt"), listing(subject));
        if is_recording() {
            let old = fs::read_to_string(&path).unwrap_or_default();
            let new =
                present.iter().filter(|line| !old.lines().any(|old| old == *line)).map(|line| format!("{line}\n"));
            fs::write(&path, old.clone() + &new.collect::<String>()).unwrap();
        }
        let promised = fs::read_to_string(&path).unwrap();
        let broken: Vec<_> = promised.lines().filter(|line| !present.iter().any(|present| present == line)).collect();
        assert!(broken.is_empty() && !promised.is_empty(), "{} no longer has {broken:#?}", subject.name);
    }
}

/// Each preset has a state of each format beside it, saved with the same values.
#[test]
fn old_states_and_presets_open_whole() {
    for bundle in bundles() {
        let files = fs::read_dir(folder(bundle.subject)).unwrap().map(|entry| entry.unwrap().path());
        let presets: Vec<_> = files.filter(|file| file.extension().is_some_and(|kind| kind == "toml")).collect();
        assert!(!presets.is_empty(), "{bundle}");
        for preset in presets {
            let text = fs::read_to_string(&preset).unwrap().replace(" = ", "=").replace('"', "");
            let values = text.lines().filter(|line| !line.starts_with('#') && !line.starts_with("version="));
            let values = values.collect::<Vec<_>>().join(" ");
            let state = preset.with_extension(if bundle.format == Format::Clap { "clap-state" } else { "vst3-state" });
            if is_recording() && !state.exists() {
                fs::write(&state, bundle.open(&values).save()).unwrap();
            }

            let mut plugin = bundle.open("");
            assert!(plugin.load(&fs::read(&state).unwrap()), "{}", state.display());
            assert_eq!(plugin.changes(), changes(&bundle.subject.settings(&values)), "{}", state.display());
            let input = bass(0.3, 48_000, 2);
            let from_preset = bundle.subject.render(&[format!("--preset={}", preset.display())], &input, None, 48_000);
            assert_same(&bounce(&mut *plugin, Setup::default(), Take::of(&input)), &from_preset, preset.display());
        }
    }
}
