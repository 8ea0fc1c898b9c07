//! The biquad's coefficients and lights.

use fundament_effects::{BiquadType, Coefficients, Id};
use fundament_ui::Host;
use fundament_ui::egui::{Key, vec2};

use crate::{open, play, settings};

/// At a quarter of the sample rate and a Q of 1, the low-pass is (1, 2, 1) / 3 over (1, 0, 1/3).
const LOW_PASS: &str = "effect=biquad biquad_freq=12000 biquad_q=1";
const COPY: [f32; 6] = [1.0, 0.0, 0.333_333, 0.333_333, 0.666_667, 0.333_333];

#[test]
fn touching_a_coefficient_copies_the_filter_and_selects_custom_in_one_undo_step() {
    let (mut rig, _) = open(LOW_PASS);
    rig.hover("Biquad b1");
    assert_eq!(rig.host().values(), settings(LOW_PASS), "looking changes nothing");

    rig.drag("Biquad b1", vec2(0.0, -20.0));
    assert_eq!(rig.host().values().choice::<BiquadType>(Id::BiquadType), BiquadType::Custom);
    for (id, copied) in Coefficients::IDS.into_iter().zip(COPY) {
        // Twenty points are a fortieth of the travel.
        let expected = copied + if id == Id::BiquadB1 { 0.1 } else { 0.0 };
        assert!((rig.value(id) - expected).abs() < 3e-6, "{id:?} is {}", rig.value(id));
    }
    rig.click("Undo");
    assert_eq!(rig.host().values(), settings(LOW_PASS));
}

#[test]
fn typing_or_scrolling_on_a_coefficient_copies_the_others_too() {
    let (mut typed, _) = open(LOW_PASS);
    typed.click("Biquad a1 value");
    typed.type_then("-0.123456", Key::Enter);
    assert_eq!(typed.value(Id::BiquadA1), -0.123_456);
    let (mut scrolled, _) = open(LOW_PASS);
    scrolled.scroll("Biquad a1", 1.0);
    for rig in [typed, scrolled] {
        assert!(rig.value(Id::BiquadA1) != 0.0 && (rig.value(Id::BiquadB1) - COPY[4]).abs() < 3e-6);
    }
}

#[test]
fn fine_mode_makes_a_drag_500_times_slower() {
    let (mut rig, _) = open("effect=biquad biquad_type=custom");
    rig.click("Fine");
    rig.drag("Biquad a1", vec2(0.0, -20.0));
    assert!((rig.value(Id::BiquadA1) - 0.1 / 500.0).abs() < 3e-6, "{}", rig.value(Id::BiquadA1));
}

#[test]
fn an_unstable_filter_is_marked() {
    let (mut rig, _) = open("effect=biquad biquad_type=custom biquad_a2=0.999");
    assert!(rig.has("Poles and zeros: Stable"));
    rig.automate(Id::BiquadA2, 1.001);
    assert!(rig.has("Poles and zeros: Unstable"));
}

#[test]
fn the_light_shows_limiting_and_goes_out_when_the_host_stops() {
    let (mut rig, mut watcher) = open("effect=biquad");
    play(&mut rig, &mut watcher, 60.0, 0.5);
    assert!(rig.has("Poles and zeros: Stable"));
    play(&mut rig, &mut watcher, 60.0, 1.0);
    assert!(rig.has("Poles and zeros: Stable, limiting"));
    (0..25).for_each(|_| rig.wait(0.2));
    assert!(rig.has("Poles and zeros: Stable"));
}
