//! Which controls do nothing in a setting, and why, by the names on screen.

use fundament_dsp::params::{DuckShape, DuckTarget, DuckTrigger, Generator, ParamId, SubGenerator};
use fundament_dsp::{Id, Settings};

pub fn why(id: Id, settings: &Settings) -> Option<&'static str> {
    let unless = |works: bool, reason: &'static str| (!works).then_some(reason);
    let moved = |id: Id| settings[id] != id.param().default;
    let made_by = |generators: &[Generator]| generators.contains(&settings.choice(Id::Generator));
    let harmonics = unless(settings.is_on(Id::Harmonics), "Harmonics is off");
    let sub = unless(settings.has_sub(), "Sub, Sub 2 and Unison are off");
    let octaves = unless(settings.is_on(Id::Sub) || settings.is_on(Id::Sub2), "Sub and Sub 2 are off");
    let ducks_lows = settings.ducks() && settings.choice::<DuckTarget>(Id::DuckTarget) == DuckTarget::Lows;
    let ducks = unless(settings.ducks(), "the duck's Depth is 0 dB");
    let trigger: DuckTrigger = settings.choice(Id::DuckTrigger);
    let shapes_lows = [Id::Bass, Id::SubUnison, Id::Phase, Id::Leveller].into_iter().any(moved);

    match id {
        Id::Bypass | Id::Mode => None,
        _ if settings.is_on(Id::Bypass) => Some("Bypass is on"),
        Id::Source if moved(Id::Leveller) || moved(Id::Phase) => None,
        Id::PeakBudget if [Id::Bass, Id::Phase, Id::MonoBelow, Id::Leveller].into_iter().any(moved) => None,
        Id::PeakBudget if settings.ducks() || settings.shapes_kick() => None,
        Id::Threshold => harmonics.filter(|_| !moved(Id::Leveller)),
        Id::Source | Id::PeakBudget | Id::Amount | Id::AmountNotes | Id::AmountHits => {
            harmonics.and(sub).and(Some("nothing is added"))
        }
        Id::Cutoff => harmonics.filter(|_| !shapes_lows && !ducks_lows),
        Id::Reference if moved(Id::Leveller) => None,
        Id::Floor | Id::Generator | Id::Dynamics | Id::ToneHp | Id::ToneLp1 | Id::ToneLp2 | Id::ToneBell => harmonics,
        Id::Drive => harmonics.or(unless(
            made_by(&[Generator::Locked, Generator::Clipper, Generator::Tanh]),
            "this Method has no Brightness",
        )),
        Id::H2 | Id::H3 | Id::H4 | Id::H5 | Id::H6 | Id::H7 | Id::H8 | Id::HUpper => harmonics.or(unless(
            made_by(&[Generator::Locked, Generator::Multiplier]),
            "this Method cannot trim single harmonics",
        )),
        Id::Focus | Id::Align => harmonics.or(unless(made_by(&[Generator::Locked]), "Method is not Locked")),
        Id::Reference => unless(harmonics.is_none() && moved(Id::Dynamics), "nothing uses it"),
        Id::ToneHpQ => harmonics.or(unless(moved(Id::ToneHp), "Low cut is out")),
        Id::ToneLp1Q => harmonics.or(unless(moved(Id::ToneLp1), "High cut 1 is out")),
        Id::ToneLp2Q => harmonics.or(unless(moved(Id::ToneLp2), "High cut 2 is out")),
        Id::ToneBellFreq | Id::ToneBellQ => harmonics.or(unless(moved(Id::ToneBell), "Bell is at 0 dB")),
        Id::SubFreq => octaves
            .or(unless(settings.choice::<SubGenerator>(Id::SubGenerator) == SubGenerator::Osc, "Method is not Osc")),
        Id::SubGenerator | Id::SubLp | Id::SubFloor | Id::SubPhase => octaves,
        Id::SubMax | Id::SubThreshold | Id::SubAttack | Id::SubRelease => sub,
        // The locked harmonics and the unison take their phase from the original as it leaves the shelf.
        Id::Bass if moved(Id::SubUnison) || (harmonics.is_none() && made_by(&[Generator::Locked])) => None,
        Id::Bass | Id::MonoBelow => unless(settings.is_on(Id::Dry), "Original is off"),
        Id::DuckRelease | Id::DuckTrigger | Id::DuckAttack | Id::DuckOffset | Id::DuckCarve => ducks,
        Id::DuckTarget => ducks.filter(|_| !moved(Id::DuckUpper)),
        Id::DuckUpper => unless(settings.choice::<DuckTarget>(Id::DuckTarget) == DuckTarget::Lows, "Ducks is not Lows"),
        Id::DuckNote | Id::DuckVelocity => ducks.or(unless(trigger == DuckTrigger::Midi, "Trigger is not MIDI")),
        Id::DuckRate => {
            ducks.or(unless(trigger == DuckTrigger::Tempo || moved(Id::DuckSync), "nothing goes by the tempo"))
        }
        Id::LevellerFreq => unless(moved(Id::Leveller), "Even out is at 0 dB"),
        Id::DuckShape => ducks.or(unless(trigger.hears_sidechain(), "Trigger does not use the side-chain")),
        Id::DuckHold | Id::DuckCurve | Id::DuckSync => {
            ducks.or(unless(settings.duck_shape() == DuckShape::Hit, "Shape is Follow"))
        }
        Id::DuckFreq => ducks.or(unless(ducks_lows, "Ducks is not set to Lows")),
        Id::ResFreq | Id::ResQ => unless(settings.is_on(Id::Res), "Resonator is off"),
        Id::Ceiling => unless(settings.is_on(Id::Limiter), "Limiter is off"),
        _ => None,
    }
}
