//! Browsing, saving, renaming and deleting presets.

use std::fs;

use fundament_dsp::params::{Choice, Mode};
use fundament_dsp::preset::{HasPresets, Preset};
use fundament_dsp::{Id, Settings};
use fundament_presets::IfExists;
use fundament_ui::Host;
use fundament_ui::egui::Key;

use crate::Desk;

impl Desk {
    fn store(&self, name: &str, cutoff_hz: f32) {
        self.folder
            .save(name, &Preset::new(&Settings::default().with(Id::Cutoff, cutoff_hz)), IfExists::Refuse)
            .unwrap();
    }

    fn stored_cutoff_hz(&self, name: &str) -> f32 {
        self.folder.load(name).unwrap().values[Id::Cutoff]
    }
}

#[test]
fn a_built_in_preset_loads_is_marked_once_changed_and_is_undone_whole() {
    let (mut desk, first) = (Desk::new(), &Id::FACTORY[0]);
    desk.click("Listen: Added");
    desk.click("Preset: Default");
    desk.click(&format!("{}: {}", first.category(), first.title()));
    desk.click("Close presets");
    let monitoring = Settings::default().with(Id::Listen, 1.0);
    assert_eq!(desk.host().values(), first.load::<Id>().unwrap().applied_to(&monitoring));
    assert!(desk.has(&format!("Preset: {}", first.title())));
    desk.enter("Output", "-17");
    assert!(desk.has(&format!("Preset: {} (changed)", first.title())));
    desk.clicks("Undo", 2);
    assert_eq!(desk.host().values(), monitoring);
    assert!(desk.has("Preset: Default"));
}

#[test]
fn stepping_visits_every_preset_unchanged_and_wraps_around() {
    let mut desk = Desk::new();
    desk.store("Mine", 77.0);
    let mut unseen: Vec<_> = Id::FACTORY.iter().map(|preset| format!("Preset: {}", preset.title())).collect();
    while !unseen.is_empty() {
        desk.click("Next preset");
        unseen.remove(unseen.iter().position(|name| desk.has(name)).unwrap());
    }
    for name in ["Preset: Mine", "Preset: Default"] {
        desk.click("Next preset");
        assert!(desk.has(name), "{name}");
    }
    desk.click("Previous preset");
    assert_eq!(desk.host().values(), Settings::default().with(Id::Cutoff, 77.0));
}

#[test]
fn a_name_with_slashes_dots_or_other_scripts_stays_a_name() {
    let mut desk = Desk::new();
    desk.enter("Cutoff", "90");
    let mut names = ["../up", "kick/bass v1.2", ".hidden", "C:\\低音 Бас"];
    for name in names {
        desk.click("Save preset");
        desk.type_then(name, Key::Enter);
        assert!(desk.has(&format!("Preset: {name}")), "{name}");
        assert_eq!(desk.stored_cutoff_hz(name), 90.0);
    }
    let mut listed = desk.folder.list().unwrap();
    listed.sort();
    names.sort_unstable();
    assert_eq!(listed, names);
    assert_eq!(fs::read_dir(desk.folder.path().parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn saving_works_by_mouse_alone_and_asks_before_it_replaces() {
    let mut desk = Desk::new();
    desk.click("Save preset");
    desk.click("Save");
    desk.automate(Id::Cutoff, 90.0);
    for (answer, expected_hz) in [("Cancel", 120.0), ("Replace", 90.0)] {
        desk.click("Save preset");
        desk.click("Save");
        assert!(desk.says("exists already"));
        desk.click(answer);
        assert_eq!(desk.stored_cutoff_hz("My preset"), expected_hz);
    }
    assert!(desk.has("Preset: My preset"));
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_dialog_open() {
    let mut desk = Desk::new();
    desk.click("Save preset");
    desk.type_then("  ", Key::Enter);
    assert!(desk.says("needs a name"));
    fs::write(desk.folder.path(), "a file where the folder should be").unwrap();
    desk.type_then("Mine", Key::Enter);
    assert!(desk.says(&desk.folder.path().display().to_string()));
    desk.click("Cancel");
    assert!(desk.has("Preset: Default") && !desk.has("Save"));
}

#[test]
fn renaming_refuses_a_taken_name_and_deleting_asks_first() {
    let mut desk = Desk::new();
    desk.store("One", 50.0);
    desk.store("Two", 60.0);
    for name in ["Previous preset", "Preset: Two", "Rename preset"] {
        desk.click(name);
    }
    desk.type_then("one", Key::Enter);
    assert!(desk.says("exists already"));
    desk.type_then("Three", Key::Enter);
    assert_eq!(desk.folder.list().unwrap(), ["One", "Three"]);

    for (answer, expected) in [("Cancel", &["One", "Three"][..]), ("Delete", &["One"])] {
        for name in ["Preset: Three", "Delete preset", answer] {
            desk.click(name);
        }
        assert_eq!(desk.folder.list().unwrap(), expected);
    }
    assert_eq!(desk.value(Id::Cutoff), 60.0, "the sound stays");
}

#[test]
fn a_broken_file_gets_a_message_changes_nothing_and_can_be_stepped_past() {
    let mut desk = Desk::new();
    desk.store("Fine", 50.0);
    fs::write(desk.folder.path().join("Wrong.toml"), "version = 1\ndrive = 10\ncutof = 90\n").unwrap();
    desk.click("Previous preset");
    assert!(desk.says("Wrong.toml") && desk.says("cutof"));
    desk.click("Close");
    assert_eq!(desk.gestures(), []);
    assert!(desk.has("Preset: Default"));
    desk.click("Previous preset");
    assert!(desk.has("Preset: Fine"));
}

#[test]
fn a_long_list_opens_at_the_preset_in_use() {
    let mut desk = Desk::new();
    (10..70).for_each(|number| desk.store(&format!("Take {number}"), number as f32 + 30.0));
    for name in ["Previous preset", "Preset: Take 69"] {
        desk.click(name);
    }
    desk.harness.run_steps(5);
    desk.click("Yours: Take 68");
    assert_eq!(desk.value(Id::Cutoff), 98.0);
}

#[test]
fn the_browser_has_shelves_and_a_search_and_escape_closes_it() {
    let mut desk = Desk::new();
    desk.click("Preset: Default");
    desk.click("Category: Published methods");
    assert!(desk.has("Published methods: Bergen") && !desk.has("808s: 808 on a phone"));
    desk.send(fundament_ui::egui::Event::Text("PHONE 808".to_owned()));
    desk.harness.run_steps(2);
    assert!(!desk.has("Published methods: Bergen") && !desk.has("Bass: Synth bass on a phone"));
    desk.click("808s: 808 on a phone");
    assert_eq!(desk.value(Id::Speaker), 500.0);
    assert!(desk.has("Close presets"), "it stays open, so that the next can be tried");
    desk.type_then("", Key::Escape);
    assert!(!desk.has("Close presets"));
}

#[test]
fn a_mode_that_was_chosen_by_hand_stays_while_browsing_until_it_is_unlocked() {
    let mut desk = Desk::new();
    desk.click("Mode: Live");
    for _ in 0..=Id::FACTORY.len() {
        desk.click("Next preset");
        assert_eq!(desk.value(Id::Mode), Mode::Live.index() as f32);
    }
    for name in ["Preset: Default", "Lock", "Category: Mixes", "Mixes: Drum bus"] {
        desk.click(name);
    }
    assert_eq!(desk.value(Id::Mode), Mode::Poly.index() as f32);
}
