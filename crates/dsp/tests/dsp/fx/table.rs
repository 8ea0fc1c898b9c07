//! The parameter table and the factory presets.

use fundament_dsp::params::{Choice, ParamId};
use fundament_dsp::preset::HasPresets;
use fundament_effects::{Effect, Id};

use super::*;
use crate::signal::*;

#[test]
fn each_effects_ids_start_with_its_name() {
    let shared: Vec<&str> = Id::ALL.iter().filter(|id| id.effect().is_none()).map(|id| id.param().id).collect();
    assert_eq!(shared, ["effect", "keep_lows", "mix", "output", "bypass"]);
    for (id, effect) in Id::ALL.iter().filter_map(|id| Some((id.param().id, id.effect()?))) {
        assert!(id.starts_with(&format!("{}_", effect.word().replace('-', "_"))), "{id}");
    }
}

#[test]
fn values_survive_a_hosts_normalised_range_and_their_own_text() {
    for param in Id::ALL.iter().map(|id| id.param()) {
        for value in (0..=997).map(|step| param.denormalize(step as f32 / 997.0)).chain([param.default]) {
            assert_eq!(param.denormalize(param.normalize(value)), value, "{}", param.id);
            assert_eq!(param.format(param.parse(&param.format(value)).unwrap()), param.format(value), "{}", param.id);
        }
    }
}

#[test]
fn intervals_and_coefficients_are_read_and_shown_in_full() {
    for (id, typed, shown) in [
        (Id::PitchShift, "7", "+7.00 st"),
        (Id::PitchShift, "-1 oct", "-12.00 st"),
        (Id::PitchShift, "25 cents", "+0.25 st"),
        (Id::BiquadA1, "-1.998371", "-1.998371"),
        (Id::BiquadB0, "1.5e-5", "0.000015"),
        (Id::EchoSync, "1/8D", "1/8d"),
    ] {
        assert_eq!(id.param().format(id.param().parse(typed).unwrap()), shown);
    }
}

#[test]
fn every_effect_has_a_preset_that_changes_a_bass_without_clipping_it() {
    let saw = signal(1.0, |time| (1..40).map(|k| 0.15 * sin(55.0 * f64::from(k), time) / f64::from(k)).sum());
    let mut covered = Vec::new();
    for preset in Id::FACTORY {
        let values = preset.load::<Id>().unwrap().values;
        let effect: Effect = values.choice(Id::Effect);
        assert!(preset.name.starts_with(effect.word()) && !preset.description().is_empty(), "{}", preset.name);
        let mut engine = engine("");
        engine.set(&values);
        let [output, _] = play(&mut engine, &saw);
        assert!(worst_difference(&output, &saw) > 0.01 && peak(&output) < 1.0, "{}", preset.name);
        covered.push(effect);
    }
    assert!(Effect::ALL.iter().all(|effect| covered.contains(effect)));
}
