//! Which controls show, and what they do.

use fundament_dsp::Layout;
use fundament_dsp::params::{Choice, ParamId};
use fundament_effects::{Division, Effect, Engine, Id, Settings};
use fundament_fx_plugin::editor::FxView;
use fundament_ui::View;
use fundament_ui::egui::vec2;
use fundament_ui::testing::Rig;
use fundament_ui::widgets::value_text;

use crate::{open, settings};

fn shows(rig: &Rig<FxView>, id: Id) -> bool {
    rig.has(id.param().name) || rig.has(&format!("{}: {}", id.param().name, value_text(id, 0.0)))
}

#[test]
fn each_effect_shows_all_of_its_own_controls_and_no_others() {
    let (mut rig, _) = open("");
    for &effect in Effect::ALL {
        rig.click(&format!("Effect: {}", value_text(Id::Effect, effect.index() as f32)));
        assert_eq!(rig.value(Id::Effect), effect.index() as f32);
        let mut shown: Vec<Id> = Id::ALL.iter().copied().filter(|id| shows(&rig, *id)).collect();
        if effect == Effect::AutoWah {
            rig.click("Auto-wah Source: LFO");
            shown.extend([Id::AutoWahRate, Id::AutoWahSync].into_iter().filter(|id| shows(&rig, *id)));
        }
        let own: Vec<Id> = Id::ALL.iter().copied().filter(|id| id.effect().is_none_or(|it| it == effect)).collect();
        assert_eq!(shown, own);
    }
}

#[test]
fn every_note_value_can_be_picked_in_the_smallest_window() {
    let (mut rig, _) = open("effect=tremolo");
    for (index, word) in Division::WORDS.iter().enumerate().skip(1) {
        rig.click("Tremolo Sync");
        rig.click(&format!("Tremolo Sync: {word}"));
        assert_eq!(rig.value(Id::TremoloSync), index as f32);
    }
    rig.hover("Tremolo Rate");
    assert!(rig.help().contains("it follows the tempo"), "{}", rig.help());
}

#[test]
fn handles_and_interval_buttons_move_their_parameters() {
    for (words, id) in [
        ("effect=biquad biquad_freq=300", Id::BiquadFreq),
        ("effect=wah", Id::WahFreq),
        ("effect=auto-wah", Id::AutoWahLow),
        ("effect=robot", Id::RobotFreq),
        ("keep_lows=100", Id::KeepLows),
    ] {
        let (mut rig, _) = open(words);
        // The axis spans a factor of 1000.
        let octave_points = rig.rect("Spectrum").width() / 1000f32.log2();
        rig.drag(&format!("{} handle", id.param().name), vec2(octave_points, 0.0));
        assert!((rig.value(id) / settings(words)[id] - 2.0).abs() < 0.02, "{id:?} went to {}", rig.value(id));
    }
    let (mut rig, _) = open("effect=pitch");
    rig.click("−7");
    assert_eq!(rig.value(Id::PitchShift), -7.0);
}

#[test]
fn what_is_dimmed_is_not_heard() {
    let render = |settings: &Settings| {
        let mut samples: Vec<f32> = (0..2500u16).map(|frame| f32::from(frame % 97) / 200.0).collect();
        Engine::new(8000.0, Layout::Mono, settings).unwrap().process(&mut [&mut samples]);
        samples
    };
    let others = ["mix=0", "bypass=on", "effect=biquad biquad_type=custom", "effect=auto-wah auto_wah_source=lfo"];
    let effects = Effect::ALL.iter().map(|effect| {
        let chosen = settings("").with_choice(Id::Effect, *effect);
        effect.timing().map_or(chosen, |(_, sync)| chosen.with_choice(sync, Division::Sixteenth))
    });
    for settings in effects.chain(others.map(settings)) {
        let idle = Id::ALL.iter().filter(|id| FxView::why_idle(**id, &settings).is_some());
        let moved = idle.fold(settings, |moved, id| moved.with(*id, id.param().denormalize(0.87)));
        assert!(moved != settings && render(&moved) == render(&settings), "{settings:?}");
    }
}
