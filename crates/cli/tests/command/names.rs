use fundament_files::SampleType::Int;

use crate::support::*;

#[test]
fn the_other_plugins_preset_or_parameter_is_sent_to_its_command() {
    let studio = Studio::new();
    studio.write("in.wav", Int(16), &[sine(55.0, 0.5, 0.1)]);
    studio.put("wobble.toml", "effect = \"wah\"\n");
    studio
        .refuses("render in.wav out.wav --preset wobble.toml", "a preset of Fundament FX; use it with `fundament fx`");
    studio.refuses("render in.wav out.wav --set effect=wah", "a parameter of Fundament FX");
    studio.refuses("fx in.wav out.wav --preset 808-phone", "a preset of Fundament; use it with `fundament render`");
}

#[test]
fn a_name_cannot_turn_its_line_round() {
    let studio = Studio::new();
    studio.write("kick\u{202e}3pm.wav", Int(16), &[sine(55.0, 0.5, 0.1)]);
    assert!(studio.run("analyze .").stdout.contains(r"kick\u{202e}3pm.wav"));
    assert!(studio.run("analyze . --json").stdout.contains(r"kick\u202e3pm.wav"));
}

#[cfg(target_os = "linux")]
#[test]
fn names_in_latin_1_stay_apart() {
    use std::os::unix::ffi::OsStrExt;

    let studio = Studio::new();
    for name in [b"caf\xe9.wav", b"caf\xe8.wav"] {
        studio.write("in.wav", Int(16), &[sine(55.0, 0.5, 0.1)]);
        std::fs::rename(studio.path("in.wav"), studio.path("").join(std::ffi::OsStr::from_bytes(name))).unwrap();
    }
    let table = studio.run("analyze .").stdout;
    assert!(table.contains(r"caf\xe9.wav") && table.contains(r"caf\xe8.wav"), "{table}");
}

/// Whether or not the system has a font for them.
#[test]
fn names_in_other_scripts_stay_apart_in_a_plot() {
    let (studio, mut plots) = (Studio::new(), std::collections::HashSet::new());
    for name in ["キック.wav", "ベース.wav", "베이스.wav", "طبل.wav"] {
        studio.write(name, Int(16), &[sine(55.0, 0.5, 0.1)]);
        studio.run(&format!("analyze {name} --plot plot.png --force"));
        assert!(plots.insert(studio.bytes("plot.png")), "{name}");
    }
}
