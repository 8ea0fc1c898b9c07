//! Undo, A/B, and what a project keeps.

use fundament_dsp::{Id, Settings};
use fundament_ui::Host;
use fundament_ui::egui::vec2;

use crate::Desk;

#[test]
fn undo_and_redo_walk_through_the_edits_and_a_new_edit_drops_the_rest() {
    let mut desk = Desk::new();
    let state = |desk: &Desk| (desk.value(Id::Cutoff), desk.value(Id::Output));
    desk.enter("Cutoff", "90");
    desk.drag("Output", vec2(0.0, -55.0));
    for (button, expected) in
        [("Undo", (90.0, 0.0)), ("Undo", (120.0, 0.0)), ("Undo", (120.0, 0.0)), ("Redo", (90.0, 0.0))]
    {
        desk.click(button);
        assert_eq!(state(&desk), expected);
    }
    desk.enter("Cutoff", "70");
    desk.click("Redo");
    assert_eq!(state(&desk), (70.0, 0.0));
}

#[test]
fn undo_leaves_automation_and_monitoring_alone() {
    let mut desk = Desk::new();
    desk.enter("Cutoff", "90");
    desk.automate(Id::Drive, 80.0);
    desk.click("Bypass");
    desk.click("Output");
    desk.click("Undo");
    assert_eq!(desk.host().values(), Settings::default().with(Id::Drive, 80.0).with(Id::Bypass, 1.0));
}

#[test]
fn a_and_b_keep_their_own_settings_until_one_is_copied() {
    let mut desk = Desk::new();
    desk.enter("Cutoff", "90");
    desk.click("B");
    assert_eq!(desk.value(Id::Cutoff), 90.0, "B starts as a copy");
    desk.enter("Cutoff", "200");
    desk.click("Match");
    desk.click("A");
    assert_eq!((desk.value(Id::Cutoff), desk.value(Id::Match)), (90.0, 1.0));
    desk.click("Copy");
    desk.click("B");
    assert_eq!(desk.value(Id::Cutoff), 90.0);
    desk.clicks("Undo", 2);
    desk.click("B");
    assert_eq!(desk.value(Id::Cutoff), 200.0, "undo brought back what the copy replaced");
}

#[test]
fn a_project_keeps_the_preset_the_other_side_and_the_tab() {
    let mut desk = Desk::new();
    desk.enter("Cutoff", "90");
    desk.click("Save preset");
    desk.type_then("Mine \"1\"", fundament_ui::egui::Key::Enter);
    desk.click("B");
    desk.enter("Cutoff", "200");
    desk.click("Sub tab");

    let mut reopened = Desk::new();
    reopened.host().values.set(desk.host().values());
    reopened.host().remember(desk.host().recall());
    reopened.wait(0.1);
    assert!(reopened.has("Preset: Mine \"1\" (changed)") && reopened.has("Sub Attack"));
    reopened.click("A");
    assert!(reopened.has("Preset: Mine \"1\""));
    assert_eq!(reopened.value(Id::Cutoff), 90.0);
}

#[test]
fn the_first_stored_form_still_opens_and_wild_values_in_it_are_clamped() {
    let mut desk = Desk::new();
    let stored = "tab = 'Tone'\non_b = true\n[preset]\nname = 'Old'\nuser = true\n\
        [other.values]\ncutoff = inf\ndrive = nan\nsub = -6.0\nlater_addition = 1.0";
    desk.host().remember(stored.to_owned());
    desk.wait(0.1);
    assert!(desk.has("Preset: Old") && desk.has("Tone Bell"));
    desk.click("A");
    assert_eq!(desk.host().values(), Settings::default().with(Id::Cutoff, 1000.0).with(Id::Sub, -6.0));
}

#[test]
fn a_damaged_memory_gives_a_fresh_editor_and_changes_no_value() {
    let mut desk = Desk::new();
    for text in ["[[[", "tab = 3", "tab = 'Nowhere'", "\0\u{fffd}"] {
        desk.host().remember(text.to_owned());
        desk.wait(0.1);
        assert!(desk.has("Preset: Default") && desk.has("Amount"), "{text:?}");
    }
    assert_eq!(desk.gestures(), []);
}

#[test]
fn a_new_instance_is_simple_and_a_project_opens_as_it_was_left() {
    let mut desk = Desk::fresh(vec2(1140.0, 740.0));
    assert!(desk.has("Amount") && !desk.has("Tone tab"));
    for (view, has_tabs) in [("Full", true), ("Simple", false)] {
        desk.click(view);
        let mut reopened = Desk::fresh(vec2(1140.0, 740.0));
        reopened.host().remember(desk.host().recall());
        reopened.wait(0.1);
        assert_eq!(reopened.has("Tone tab"), has_tabs);
    }
    desk.host().remember("tab = 'One of another release'".to_owned());
    desk.wait(0.1);
    assert!(desk.has("Tone tab"));
}

#[test]
fn a_failed_engine_is_named() {
    let mut desk = Desk::new();
    assert!(!desk.says("The processing has failed"));
    desk.host().has_failed.set(true);
    desk.wait(0.1);
    assert!(desk.says("The processing has failed"));
}
