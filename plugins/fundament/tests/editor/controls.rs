//! Knobs, typed values and choices.

use std::collections::HashSet;

use fundament_dsp::Id;
use fundament_dsp::params::{Generator, Listen, Mode, ParamId, Range};
use fundament_ui::Host;
use fundament_ui::egui::{Event, Key, Modifiers, PointerButton, vec2};
use fundament_ui::testing::{Call, NodeT, Queryable};
use fundament_ui::widgets::value_text;

use crate::{Desk, TABS, assert_near};

#[test]
fn every_parameter_has_a_control_that_changes_it_and_nothing_else() {
    let mut desk = Desk::new();
    let mut missing: HashSet<Id> = Id::ALL.iter().copied().collect();
    for tab in TABS {
        desk.click(tab);
        for id in missing.clone() {
            let (param, before) = (id.param(), desk.value(id));
            match param.range {
                Range::Number { .. } if desk.has(param.name) => {
                    desk.scroll(param.name, if param.normalize(before) > 0.5 { -5.0 } else { 5.0 });
                    desk.wait(1.0);
                }
                Range::Number { .. } => continue,
                Range::Choice(words) => {
                    let last_word = format!("{}: {}", param.name, value_text(id, (words.len() - 1) as f32));
                    let clicks = [param.name, &last_word].into_iter().filter(|name| {
                        desk.has(name) && {
                            desk.click(name);
                            true
                        }
                    });
                    if clicks.count() == 0 {
                        continue;
                    }
                }
            }
            assert_ne!(desk.value(id), before, "{id:?}");
            assert_eq!(desk.gestures(), [id]);
            missing.remove(&id);
        }
    }
    assert_eq!(missing, HashSet::new());
}

#[test]
fn a_drag_is_one_gesture_from_the_press_to_the_release() {
    let mut desk = Desk::new();
    let from = desk.hover("Output");
    desk.button(from, true);
    assert_eq!(*desk.host().calls.borrow(), [Call::Begin(Id::Output)]);
    desk.send(Event::PointerMoved(from - vec2(0.0, 2.0)));
    assert!(desk.value(Id::Output) > 0.0, "the first points of a drag already count");
    desk.send(Event::PointerMoved(from - vec2(0.0, 55.0)));
    desk.button(from - vec2(0.0, 55.0), false);
    // A quarter of the 220 points that cover 48 dB.
    assert_eq!(desk.value(Id::Output), 12.0);
    assert_eq!(desk.gestures(), [Id::Output]);
}

#[test]
fn shift_makes_drag_and_wheel_ten_times_finer() {
    let mut desk = Desk::new();
    desk.hold_keys(Modifiers::SHIFT);
    desk.drag("Output", vec2(0.0, -55.0));
    assert_near(desk.value(Id::Output), 1.2, 0.001);
    desk.scroll("Drive", 5.0);
    assert_near(desk.value(Id::Drive), 51.0, 0.001);
    desk.hold_keys(Modifiers::NONE);
    desk.scroll("Drive", 5.0);
    assert_eq!(desk.value(Id::Drive), 61.0);
}

#[test]
fn turns_of_the_wheel_are_one_gesture_until_a_pause() {
    let mut desk = Desk::new();
    (0..3).for_each(|_| desk.scroll("Drive", 1.0));
    desk.wait(1.0);
    assert_eq!(desk.value(Id::Drive), 56.0);
    assert_eq!(desk.gestures(), [Id::Drive]);
}

#[test]
fn a_double_click_or_a_command_click_restores_the_default() {
    let mut desk = Desk::new();
    desk.automate(Id::Cutoff, 400.0);
    desk.click("Cutoff");
    assert_eq!(desk.value(Id::Cutoff), 400.0);
    desk.clicks("Cutoff", 2);
    assert_eq!(desk.value(Id::Cutoff), 120.0);
    desk.automate(Id::Cutoff, 400.0);
    desk.hold_keys(Modifiers::COMMAND);
    desk.click("Cutoff");
    assert_eq!(desk.value(Id::Cutoff), 120.0);
}

#[test]
fn typed_values_are_read_as_people_write_them() {
    let mut desk = Desk::new();
    for (name, id, text, expected) in [
        ("Cutoff", Id::Cutoff, "0.25k", 250.0),
        ("Cutoff", Id::Cutoff, "A2", 110.0),
        ("Cutoff", Id::Cutoff, "5000", 1000.0),
        ("Harmonics", Id::Harmonics, "−3,5 dB", -3.5),
        ("Harmonic 3", Id::H3, "off", -60.0),
    ] {
        desk.enter(name, text);
        assert_eq!(desk.value(id), expected, "{text}");
        assert_eq!(desk.gestures(), [id]);
    }
}

#[test]
fn nonsense_is_refused_with_the_range_and_escape_cancels() {
    let mut desk = Desk::new();
    desk.enter("Cutoff", "loud");
    assert!(desk.help().contains("\"loud\"") && desk.help().contains("30 to 1000 Hz"), "{}", desk.help());
    desk.click("Cutoff value");
    desk.type_then("300", Key::Escape);
    assert_eq!(desk.gestures(), []);
}

#[test]
fn a_click_elsewhere_enters_the_text_but_an_untouched_field_rounds_nothing() {
    let mut desk = Desk::new();
    desk.automate(Id::Speaker, 212.34);
    desk.click("Speaker value");
    desk.click("Cutoff value");
    desk.send(Event::Text("90".to_owned()));
    desk.click("Tone tab");
    assert_eq!((desk.value(Id::Speaker), desk.value(Id::Cutoff)), (212.34, 90.0));
}

#[test]
fn the_keyboard_is_taken_only_while_a_field_is_open() {
    let mut desk = Desk::new();
    for name in ["Cutoff", "Align", "Mode: Live", "Cutoff handle", "Generator", "Generator: Tanh"] {
        desk.click(name);
        desk.gestures();
        desk.harness.key_press(Key::Tab);
        desk.type_then(" ", Key::Space);
        assert!(!desk.harness.ctx.egui_wants_keyboard_input(), "{name}");
        assert_eq!(desk.gestures(), []);
    }
    desk.click("Cutoff value");
    assert!(desk.harness.ctx.text_edit_focused());
    desk.type_then("80", Key::Enter);
    assert!(!desk.harness.ctx.egui_wants_keyboard_input());
}

#[test]
fn choices_take_the_word_that_was_clicked() {
    let mut desk = Desk::new();
    for name in ["Mode: Live", "Listen: Speaker", "Generator", "Generator: Half-wave"] {
        desk.click(name);
    }
    let values = desk.host().values();
    assert_eq!(values.choice::<Mode>(Id::Mode), Mode::Live);
    assert_eq!(values.choice::<Listen>(Id::Listen), Listen::Speaker);
    assert_eq!(values.choice::<Generator>(Id::Generator), Generator::HalfWave);
}

fn shown(desk: &Desk, name: &str) -> f64 {
    desk.harness.get_by_label(name).accesskit_node().numeric_value().unwrap()
}

#[test]
fn controls_follow_automation_without_answering_it() {
    let mut desk = Desk::new();
    desk.automate(Id::Cutoff, 333.0);
    assert_eq!(shown(&desk, "Cutoff"), 333.0);
    assert_eq!(desk.gestures(), []);
}

#[test]
fn an_edit_stays_on_show_while_the_host_lags_but_not_if_it_never_arrives() {
    let mut desk = Desk::new();
    desk.host().lags.set(true);
    desk.drag("Output", vec2(0.0, -55.0));
    assert_eq!(shown(&desk, "Output"), 12.0);
    desk.wait(1.0);
    assert_eq!(shown(&desk, "Output"), 0.0);
}

#[test]
fn closing_the_window_in_a_drag_ends_the_gesture() {
    let mut desk = Desk::new();
    let from = desk.hover("Sub");
    desk.button(from, true);
    let (editor, host) = desk.harness.state_mut();
    editor.close(host);
    assert_eq!(desk.gestures(), [Id::Sub]);
}

#[test]
fn hovering_explains_a_control_and_says_why_it_is_idle() {
    let mut desk = Desk::new();
    desk.hover("Drive");
    assert_eq!(desk.help(), format!("Brightness: {}", Id::Drive.param().help));
    desk.automate(Id::Generator, Generator::HalfWave as usize as f32);
    assert!(desk.help().starts_with("Brightness: Idle: this Method has no Brightness."), "{}", desk.help());
}

#[test]
fn a_flick_within_one_slow_frame_moves_the_knob_that_was_pressed_and_keeps_shift() {
    let mut desk = Desk::new();
    desk.hold_keys(Modifiers::SHIFT);
    let from = desk.hover("Output");
    let to = from - vec2(0.0, 110.0);
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::SHIFT,
    };
    let events = [button(from, true), Event::WindowFocused(false), Event::PointerMoved(to), button(to, false)];
    desk.harness.input_mut().events.extend(events);
    desk.harness.run();
    assert_near(desk.value(Id::Output), 2.4, 0.001);
    assert_eq!(desk.gestures(), [Id::Output]);
}
