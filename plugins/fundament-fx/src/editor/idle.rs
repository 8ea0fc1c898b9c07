//! When a parameter does nothing.

use fundament_effects::{BiquadType, Coefficients, Effect, Id, Settings, WahSource};

pub fn why(id: Id, settings: &Settings) -> Option<&'static str> {
    let effect: Effect = settings.choice(Id::Effect);
    let is_custom = settings.choice::<BiquadType>(Id::BiquadType) == BiquadType::Custom;
    let oscillates = settings.choice::<WahSource>(Id::AutoWahSource) == WahSource::Lfo;
    Some(match id {
        // The effect sets the latency even in bypass.
        Id::Effect | Id::Bypass => return None,
        _ if settings.is_on(Id::Bypass) => "Bypass is on",
        _ if id.effect().is_some_and(|owner| owner != effect) => "another effect is chosen",
        _ if id.effect().is_some() && settings[Id::Mix] == 0.0 => "Mix is at 0 %",
        Id::BiquadFreq | Id::BiquadQ if is_custom => "a custom filter reads its coefficients",
        _ if Coefficients::IDS.contains(&id) && !is_custom => "touch it to make this filter custom",
        Id::AutoWahRate | Id::AutoWahSync if !oscillates => "Source is not LFO",
        Id::AutoWahSensitivity | Id::AutoWahAttack | Id::AutoWahRelease if oscillates => "Source is LFO",
        _ if effect.timing().is_some_and(|(free, sync)| id == free && settings.is_on(sync)) => "it follows the tempo",
        _ => return None,
    })
}
