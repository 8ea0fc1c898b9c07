//! `fundament_dsp::params`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Index;

use fundament_dsp::params::{
    Choice, DuckTarget, Generator, Id, Listen, MAX_PARAMS, Mode, Param, ParamError, ParamId, Range, Settings, Source,
    SubGenerator, Taper, Unit, Values, nearest_name,
};
use fundament_dsp::preset::HasPresets;

use super::Auto;

fields! {
    .. Param {
        id: &'static str, name: &'static str, group: &'static str, help: &'static str, unit: Unit, range: Range,
        default: f32, automatable: bool, in_preset: bool
    }
}
implements!(Param: Auto + Clone + Copy + Debug + PartialEq);
const _: fn(&Param, f32) -> f32 = Param::clamp;
const _: fn(&Param, f32) -> bool = Param::is_off;
const _: fn(&Param, f32) -> f32 = Param::normalize;
const _: fn(&Param, f32) -> f32 = Param::denormalize;
const _: fn(&Param, f32) -> String = Param::format;
const _: fn(&Param) -> String = Param::describe_range;
const _: fn(&Param, &str) -> Result<f32, ParamError> = Param::parse;
const _: fn(&Param, &str) -> Option<f32> = Param::parse_clamped;

const _: fn(f32, f32, Taper, Option<f32>) -> Range = |min, max, taper, off| Range::Number { min, max, taper, off };
const _: fn(&'static [&'static str]) -> Range = Range::Choice;
const _: fn(Range) = |(Range::Number { .. } | Range::Choice(_))| ();
implements!(Range: Auto + Clone + Copy + Debug + PartialEq);

variants!(Taper: Linear Log);
implements!(Taper: Auto + Clone + Copy + Debug + PartialEq + Eq);

variants! {
    .. Unit: None Hertz Decibels DecibelsFullScale DecibelsPerDecibel Percent Milliseconds Degrees Semitones
    Coefficient
}
implements!(Unit: Auto + Clone + Copy + Debug + PartialEq + Eq);
const _: fn(Unit) -> &'static str = Unit::symbol;
const _: &str = Unit::Hertz.symbol();

variants!(DuckTarget: Lows Added All);
implements!(DuckTarget: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

variants!(Generator: Locked IntegrateDump FullWaveIntegrator Multiplier HalfWave FullWave Clipper Tanh);
implements!(Generator: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

variants! {
    .. Id: Mode Source Cutoff Floor Speaker Harmonics Generator Drive H2 H3 H4 H5 H6 H7 H8 HUpper Focus Align Dynamics
    Reference ToneHp ToneHpQ ToneLp1 ToneLp1Q ToneLp2 ToneLp2Q ToneBell ToneBellFreq ToneBellQ Sub Sub2 SubGenerator
    SubMax SubLp SubFloor SubFreq SubPhase SubThreshold SubAttack SubRelease Bass Dry MonoBelow Duck DuckRelease
    DuckTarget Res ResFreq ResQ Match Output Limiter Ceiling Listen Bypass
}
implements!(Id: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + ParamId + HasPresets);

variants!(Listen: All Added Harmonics Sub Speaker);
implements!(Listen: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

variants!(Mode: Live Studio Poly);
implements!(Mode: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

variants!(Source: Mid Left Right);
implements!(Source: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

variants!(SubGenerator: Locked Divider Osc);
implements!(SubGenerator: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

const _: fn(String, &'static str) -> ParamError = |id, nearest| ParamError::UnknownId { id, nearest };
const _: fn(Box<Param>, String) -> ParamError = |param, text| ParamError::BadValue { param, text };
const _: fn(&'static str, String) -> ParamError = |id, text| ParamError::Ambiguous { id, text };
implements!(ParamError: Auto + Clone + Debug + PartialEq + Error + Display);

const _: usize = MAX_PARAMS;

implements!(Values<Id>: Auto + Clone + Copy + PartialEq + Default + Index<Id, Output = f32> + Debug);
const _: fn(&mut Values<Id>, Id, f32) = Values::set;
const _: fn(Values<Id>, Id, f32) -> Values<Id> = Values::with;
const _: fn(Values<Id>, Id, Mode) -> Values<Id> = Values::with_choice;
const _: fn(&mut Values<Id>, &str, &str) -> Result<Id, ParamError> = Values::set_text;
const _: fn(&Values<Id>, Id) -> Mode = Values::choice;
const _: fn(&Values<Id>, Id) -> bool = Values::is_on;

const _: fn(Settings) -> Values<Id> = |settings| settings;

const _: fn(&str, Vec<&'static str>) -> Option<&'static str> = |typed, names| nearest_name(typed, names);
const _: fn(&Settings) -> Box<dyn Iterator<Item = (Id, f32)> + Send + Sync + '_> = |values| Box::new(values.iter());
// Programs size their arrays by it.
const _: [(); 96] = [(); MAX_PARAMS];

implements!(bool: Choice);

/// Another program's choice and table, with only what the traits require.
#[derive(Clone, Copy)]
struct OwnChoice;
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OwnId;

impl Choice for OwnChoice {
    const WORDS: &'static [&'static str] = &["only"];
    const ALL: &'static [Self] = &[Self];

    fn index(self) -> usize {
        0
    }
}

impl ParamId for OwnId {
    const ALL: &'static [Self] = &[Self];

    fn index(self) -> usize {
        0
    }

    fn param(self) -> &'static Param {
        Id::Mode.param()
    }
}

const _: fn(OwnChoice) -> &'static str = Choice::word;
const _: fn(&str) -> Result<OwnId, ParamError> = ParamId::find;
const _: fn(Values<OwnId>, OwnId, OwnChoice) -> Values<OwnId> = Values::with_choice;
const _: fn(&Values<OwnId>, OwnId) -> OwnChoice = Values::choice;

/// What generic code may assume of the traits.
fn _supertraits<C: Choice, P: ParamId>() {
    fn check<C: Copy + 'static, P: Copy + Debug + Eq + Hash + Send + Sync + 'static>() {}
    check::<C, P>();
}
