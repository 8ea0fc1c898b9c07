//! Dragging in the picture.

use fundament_dsp::Id;
use fundament_plugin::editor::AXES;
use fundament_ui::egui::{Vec2, vec2};
use fundament_ui::testing::Call;

use crate::{Desk, assert_near};

/// The drag of so many octaves and decibels.
fn step(desk: &Desk, octaves: f32, rise_db: f32) -> Vec2 {
    let plot = desk.rect("Spectrum");
    vec2(
        octaves * plot.width() / (AXES.high_hz / AXES.low_hz).log2(),
        -rise_db * plot.height() / (AXES.top_db - AXES.bottom_db),
    )
}

#[test]
fn a_handle_moves_its_parameter_inside_one_gesture_and_stays_under_the_pointer() {
    let mut desk = Desk::new();
    let (from, octave) = (desk.rect("Cutoff handle").center(), step(&desk, 1.0, 0.0));
    desk.drag("Cutoff handle", octave);
    assert_eq!(desk.value(Id::Cutoff), 240.0);
    assert_near(desk.rect("Cutoff handle").center().x, from.x + octave.x, 0.5);
    let calls = desk.host().calls.take();
    let [Call::Begin(Id::Cutoff), sets @ .., Call::End(Id::Cutoff)] = &calls[..] else { panic!("{calls:?}") };
    assert!(sets.len() == 4 && sets.iter().all(|call| matches!(call, Call::Set(Id::Cutoff, _))), "{calls:?}");
}

#[test]
fn a_handle_that_is_dragged_past_its_range_waits_for_the_pointer_to_come_back() {
    let mut desk = Desk::new();
    let (from, octave) = (desk.hover("Speaker handle"), step(&desk, 1.0, 0.0));
    desk.button(from, true);
    for (octaves, expected_hz) in [(-3.0, 60.0), (-2.0, 60.0), (-1.0, 100.0)] {
        desk.send(fundament_ui::egui::Event::PointerMoved(from + octaves * octave));
        assert_eq!(desk.value(Id::Speaker), expected_hz);
    }
}

#[test]
fn the_bell_moves_both_ways_at_once_and_is_undone_in_one_step() {
    let mut desk = Desk::new();
    desk.click("Tone tab");
    let by = step(&desk, 1.0, 6.0);
    desk.drag("Tone Bell Frequency handle", by);
    assert_eq!((desk.value(Id::ToneBellFreq), desk.value(Id::ToneBell)), (600.0, 6.0));
    assert_eq!(desk.gestures(), [Id::ToneBellFreq, Id::ToneBell]);
    desk.click("Undo");
    assert_eq!((desk.value(Id::ToneBellFreq), desk.value(Id::ToneBell)), (300.0, 0.0));
    desk.scroll("Tone Bell Frequency handle", 10.0);
    assert!(desk.value(Id::ToneBellQ) > 1.0);
}

#[test]
fn a_low_pass_that_is_out_waits_at_the_edge_and_comes_in_from_there() {
    let mut desk = Desk::new();
    desk.click("Tone tab");
    desk.click("Tone Low-pass 1 handle");
    assert_eq!(desk.value(Id::ToneLp1), 8000.0);
    let by = step(&desk, -2.0, 6.0);
    desk.drag("Tone Low-pass 1 handle", by);
    assert_eq!(desk.value(Id::ToneLp1), 1250.0);
    assert_near(desk.value(Id::ToneLp1Q), 1.41, 0.011);
    let back = step(&desk, 2.2, 0.0);
    desk.drag("Tone Low-pass 1 handle", back);
    assert_eq!(desk.value(Id::ToneLp1), 8000.0);
}

#[test]
fn the_sub_is_pulled_up_from_off_and_a_double_click_puts_it_back() {
    let mut desk = Desk::new();
    let by = step(&desk, 0.0, 48.0);
    desk.drag("Sub handle", by);
    assert_eq!(desk.value(Id::Sub), -12.0);
    desk.clicks("Sub handle", 2);
    assert_eq!(desk.value(Id::Sub), -60.0);
}

#[test]
fn the_harmonics_handle_takes_the_speaker_along_sideways() {
    let mut desk = Desk::new();
    let by = step(&desk, 1.0, 3.0);
    desk.drag("Harmonics handle", by);
    assert_eq!((desk.value(Id::Speaker), desk.value(Id::Harmonics)), (400.0, -6.0));
}
