//! The preset folder, on a real file system.

use std::fs;

use fundament_params::preset::Preset;
use fundament_params::{Id, Settings};
use fundament_presets::{Error, IfExists, PresetFolder, read_file};
use tempfile::TempDir;

fn folder() -> (TempDir, PresetFolder<Id>) {
    let home = TempDir::new().unwrap();
    let folder = PresetFolder::at(home.path().join("not yet made"));
    (home, folder)
}

fn preset(cutoff_hz: f32) -> Preset<Id> {
    Preset::new(&Settings::default().with(Id::Cutoff, cutoff_hz))
}

fn file_names(folder: &PresetFolder<Id>) -> Vec<String> {
    fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn any_name_stays_a_name_in_a_file_that_every_system_accepts() {
    let names = [
        "../up",
        "/root",
        "a/b",
        r"C:\kick",
        ".",
        "..",
        ".hidden",
        "dot.",
        "v1.2",
        "x.toml",
        "CON",
        "nul.txt",
        "Com1",
        "lpt²",
        "what?*",
        "<\"|>",
        "100% sub",
        "%2F",
        "%252F",
        "two\nlines",
        "低音",
        "Бас",
        "باس",
        "🔊",
        "é",
    ];
    let (home, folder) = folder();
    for (cutoff_hz, name) in (50u8..).zip(names) {
        folder.save(name, &preset(cutoff_hz.into()), IfExists::Refuse).unwrap();
    }
    for (cutoff_hz, name) in (50u8..).zip(names) {
        assert_eq!(folder.load(name).unwrap(), preset(cutoff_hz.into()), "{name}");
        assert!(folder.list().unwrap().iter().any(|listed| listed == name), "{name}");
    }
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
    assert_eq!(file_names(&folder).len(), names.len());
    for file_name in file_names(&folder) {
        assert!(!file_name.contains(|c: char| c.is_control() || r#"\:*?"<>|"#.contains(c)), "{file_name}");
        let stem = file_name.split('.').next().unwrap().to_lowercase();
        assert!(!["", "con", "nul", "com1", "lpt²"].contains(&&*stem), "{file_name}");
    }
    assert!(file_names(&folder).contains(&"100% sub.toml".to_owned()));
}

#[test]
fn a_taken_name_is_replaced_only_on_request() {
    let (_home, folder) = folder();
    folder.save("Café", &preset(80.0), IfExists::Refuse).unwrap();
    for twin in ["Café", "CAFÉ", "cafe\u{301}", " Café "] {
        assert!(matches!(folder.save(twin, &preset(90.0), IfExists::Refuse), Err(Error::Exists(_))), "{twin}");
    }
    assert_eq!(folder.load("café").unwrap(), preset(80.0));
    folder.save("CAFÉ", &preset(90.0), IfExists::Replace).unwrap();
    assert_eq!(folder.load("Café").unwrap(), preset(90.0));
    assert_eq!(file_names(&folder).len(), 1);
}

#[test]
fn renaming_never_overwrites_and_deleting_removes_one() {
    let (_home, folder) = folder();
    folder.save("a", &preset(80.0), IfExists::Refuse).unwrap();
    folder.save("b", &preset(90.0), IfExists::Refuse).unwrap();
    assert!(matches!(folder.rename("a", "B"), Err(Error::Exists(_))));
    folder.rename("a", "A").unwrap();
    folder.rename("b", "c/d").unwrap();
    assert_eq!(folder.list().unwrap(), ["A", "c/d"]);
    assert_eq!(folder.load("c/d").unwrap(), preset(90.0));
    folder.delete("A").unwrap();
    assert!(matches!(folder.delete("A"), Err(Error::NotFound(_))));
    assert_eq!(folder.list().unwrap(), ["c/d"]);
}

#[test]
fn a_blank_or_endless_name_is_refused() {
    let (_home, folder) = folder();
    assert!(matches!(folder.save(" ", &preset(80.0), IfExists::Refuse), Err(Error::EmptyName)));
    assert!(matches!(folder.save(&"低".repeat(90), &preset(80.0), IfExists::Refuse), Err(Error::LongName)));
    assert!(folder.list().unwrap().is_empty());
}

#[test]
fn files_copied_in_are_listed_and_a_bad_one_is_named() {
    let (_home, folder) = folder();
    fs::create_dir_all(folder.path().join("folder.toml")).unwrap();
    for (file_name, text) in [("B.TOML", "cutoff = 80"), ("a.toml", "cutof = 80"), ("._a.toml", ""), ("notes.txt", "")]
    {
        fs::write(folder.path().join(file_name), text).unwrap();
    }
    assert_eq!(folder.list().unwrap(), ["a", "B"]);
    assert_eq!(folder.load("b").unwrap(), preset(80.0));
    let message = folder.load("a").unwrap_err().to_string();
    assert!(message.contains("a.toml: line 1") && message.contains("`cutoff`"), "{message}");

    let large = folder.path().join("loop.wav");
    fs::write(&large, vec![b' '; 1 << 20]).unwrap();
    assert!(matches!(read_file::<Id>(&large), Err(Error::TooLarge(_))));
}
