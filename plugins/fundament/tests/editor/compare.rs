//! Before and after, and the blind test.

use fundament_dsp::analysis::{LevelMeter, Span};
use fundament_dsp::params::{Choice, Listen};
use fundament_dsp::{Id, Layout};
use fundament_plugin::editor::BassView;
use fundament_ui::egui::vec2;
use fundament_ui::{Host, View};

use crate::{Desk, assert_near, sine};

#[test]
fn before_and_after_are_both_on_the_small_speaker_and_touch_no_parameter() {
    let (mut desk, note) = (Desk::new(), sine(50.0, -12.0));
    let mut level_db = |button: &str| {
        desk.click(button);
        desk.play(0.7, note);
        desk.output_db()
    };
    // Two octaves under a fourth-order high-pass. The harmonics are 9 dB under the note, and mostly above the corner.
    assert_near(level_db("Before"), -12.0 - 48.2, 0.2);
    assert_near(level_db("After"), -12.0 - 9.0 - 1.0, 1.0);
    assert_near(level_db("After"), -12.0 + 0.5, 0.1);
    assert_eq!(desk.gestures(), []);

    desk.click("Before");
    let real = desk.host().values();
    assert_ne!(desk.played(), real);
    assert_eq!(desk.watcher.comparison(&real, false), None, "it ends with the window");
}

#[test]
fn any_solo_shows_in_every_view_and_one_click_ends_it() {
    let solos = [
        (Listen::Added, "Added"),
        (Listen::Harmonics, "Harmonics"),
        (Listen::Sub, "Sub (silent)"),
        (Listen::Speaker, "Speaker"),
    ];
    for view in ["Simple", "Full", "Blind test"] {
        let mut desk = Desk::sized(BassView::MIN_SIZE);
        desk.click(view);
        for (listen, name) in solos {
            desk.automate(Id::Listen, listen.index() as f32);
            desk.click(&format!("End solo: {name}"));
            assert_eq!(desk.host().values().choice::<Listen>(Id::Listen), Listen::All);
            assert!(!desk.says("End solo"));
        }
    }
}

#[test]
fn a_blind_test_plays_four_equally_loud_sounds_and_then_names_them() {
    let note = |time_s| sine(80.0, -14.0)(time_s) + sine(240.0, -30.0)(time_s);
    for choice in ["Listen in full", "Listen on the small speaker"] {
        let mut desk = Desk::new();
        desk.click("B");
        desk.automate(Id::Harmonics, 3.0);
        desk.gestures();
        desk.click("Blind test");
        desk.click(choice);
        desk.play(3.0, note);
        desk.play(2.2, |_| 0.0);
        desk.wait_for_work();
        assert!(!desk.has("Spectrum") && !desk.says(" was A"));

        let heard = ["Original", "1", "2", "3", "4"].map(|name| {
            desk.click(&format!("Play {name}"));
            desk.play(1.0, note);
            let mut meter = LevelMeter::new(48_000.0, Layout::Mono, 200.0, Span::Whole).unwrap();
            meter.add(&[&desk.output[desk.output.len() - 24_000..]]);
            (meter.levels().loudness_lufs, desk.played()[Id::Harmonics])
        });
        heard.iter().for_each(|(loudness_lufs, _)| assert_near(*loudness_lufs, heard[0].0, 0.5));
        let height = desk.rect("Rate 2").height();
        desk.drag("Rate 2", vec2(0.0, -0.3 * height));
        desk.click("Show which was which");
        for (name, harmonics_db) in [("A", -9.0), ("B", 3.0), ("The original", -60.0), ("Crude distortion", 6.0)] {
            let number = heard.iter().rposition(|(_, heard_db)| *heard_db == harmonics_db).unwrap();
            assert!(desk.has(&format!("{number} was {name}: {}", if number == 2 { 80 } else { 50 })), "{name}");
        }
        desk.click("Leave");
        assert_eq!(desk.played(), desk.host().values());
        assert_eq!(desk.gestures(), []);
    }
}
