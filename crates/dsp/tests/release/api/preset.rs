//! `fundament_dsp::preset`.

use std::error::Error;
use std::fmt::{Debug, Display};

use fundament_dsp::params::{Id, ParamError, ParamId, Values};
use fundament_dsp::preset::{FactoryPreset, HasPresets, Preset, PresetError};

use super::Auto;
use super::params::OwnId;

fields!(.. FactoryPreset { name: &'static str, text: &'static str });
implements!(FactoryPreset: Auto + Clone + Copy + Debug + PartialEq + Eq);
const _: fn(&FactoryPreset) -> &'static str = FactoryPreset::description;
const _: fn(&FactoryPreset) -> Result<Preset<Id>, PresetError> = FactoryPreset::load;

const _: fn(u64) -> PresetError = PresetError::NewerVersion;
const _: PresetError = PresetError::Empty;
const _: fn(usize, &'static str, String) -> PresetError =
    |line, expected, found| PresetError::Syntax { line, expected, found };
const _: fn(usize, ParamError) -> PresetError = |line, cause| PresetError::Param { line, cause };
const _: fn(usize, &'static str) -> PresetError = |line, id| PresetError::Repeated { line, id };
const _: fn(usize, &'static str) -> PresetError = |line, id| PresetError::NotInPreset { line, id };
implements!(PresetError: Auto + Clone + Debug + PartialEq + Error + Display);

fields!(.. Preset<Id> { description: String, values: Values<Id> });
implements!(Preset<Id>: Auto + Clone + Debug + PartialEq);
const _: fn(&[u8]) -> Result<Preset<Id>, PresetError> = Preset::from_bytes;
const _: fn(&str) -> Result<Preset<Id>, PresetError> = Preset::parse;
const _: fn(&Values<Id>) -> Preset<Id> = Preset::new;
const _: fn(&Preset<Id>, &Values<Id>) -> Values<Id> = Preset::applied_to;
const _: fn(&Preset<Id>, &Values<Id>) -> bool = Preset::matches;
const _: fn(&Preset<Id>) -> String = Preset::to_toml;

impl HasPresets for OwnId {
    const PLUGIN: &'static str = "Another plugin";
    const FACTORY: &'static [FactoryPreset] = &[];
}

/// What generic code may assume of the trait, and all that a preset asks of its table.
fn _supertraits<H: HasPresets, P: ParamId>(factory: &FactoryPreset) -> Result<Preset<P>, PresetError> {
    let _: &[H] = <H as ParamId>::ALL;
    factory.load()
}
