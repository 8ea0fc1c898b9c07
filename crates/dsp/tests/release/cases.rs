//! Which sounds are recorded at which settings. The tests play the record itself, so these only say what to add to it.

use fundament_dsp::params::Choice;
use fundament_effects::Effect;

/// The name of a sound, and settings as words such as `mode=live sub=-6`.
pub type Case = (&'static str, String);

const EVERY_SOUND: &[&str] = &["sine-41", "sine-98", "pluck", "saw", "808", "short-kick", "long-kick"];
const FEW_SOUNDS: &[&str] = &["sine-62", "pluck", "long-kick"];
const SINES_AND_KICKS: &[&str] = &["sine-41", "sine-98", "short-kick", "long-kick"];
/// An octave under 41 Hz is below the lowest band.
const FOR_THE_SUB: &[&str] = &["sine-62", "sine-98", "short-kick", "long-kick"];

const EVERY_MODE: &[&str] = &["mode=live", "mode=studio", "mode=poly"];
const DEFAULT_MODE: &[&str] = &[""];

const MAIN_HARMONICS: &[&str] = &["", "speaker=500 harmonics=-3", "cutoff=200 harmonics=0 bass=off"];

const SHAPED_HARMONICS: &[&str] = &[
    "harmonics=0 drive=0",
    "harmonics=0 drive=100",
    "harmonics=0 focus=0",
    "harmonics=0 align=off",
    "harmonics=0 dynamics=0.5",
    "harmonics=0 dynamics=1.35 reference=-24",
    "harmonics=0 cutoff=80 floor=45",
    "harmonics=0 source=right",
    "harmonics=0 h2=off h3=6 h4=-6 h5=3 h6=off h7=-3 h8=6 h_upper=-12",
    "harmonics=0 tone_hp=250 tone_hp_q=2 tone_lp1=600 tone_lp2=900 tone_bell=9 tone_bell_freq=400",
];

const PUBLISHED_GENERATORS: &[&str] = &[
    "harmonics=0 generator=integrate-dump",
    "harmonics=0 generator=full-wave-integrator",
    "harmonics=0 generator=multiplier",
    "harmonics=0 generator=half-wave",
    "harmonics=0 generator=full-wave",
    "harmonics=0 generator=clipper",
    "harmonics=0 generator=tanh",
];

const MAIN_SUBS: &[&str] = &["sub=0", "sub=0 sub_generator=divider", "sub=0 sub_generator=osc"];

const SHAPED_SUBS: &[&str] = &[
    "sub=-6 sub2=0 sub_floor=16",
    "sub=0 sub_lp=40 sub_attack=50 sub_release=200",
    "sub=0 sub_generator=osc sub_freq=35 sub_phase=90 sub_threshold=-20",
];

const DUCKING: &[&str] = &["duck=12", "duck=12 duck_target=added harmonics=0 sub=0", "duck=18 duck_target=all"];

const SHAPED_DUCKING: &[&str] = &["duck=12 duck_trigger=kick duck_hold=100", "duck=12 duck_shape=follow duck_freq=300"];

const CARVED_DUCKING: &[&str] = &[
    "duck=12 duck_upper=6 duck_attack=20 duck_offset=30 duck_curve=60 duck_sync=70",
    "duck=18 duck_target=all duck_carve=80 duck_hold=150",
];

const SHAPED_KICKS: &[&str] = &["kick_punch=6 kick_click=-4 kick_length=150", "kick_tune=-3 kick_sweep=9 sub=-6"];

const OUTPUTS: &[&str] =
    &["res=on res_freq=60 res_q=4", "output=12 limiter=on", "harmonics=6 match=on", "mono_below=200", "dry=-12"];

/// The values of the factory presets of 0.1.0. A project holds the values, whatever becomes of the preset.
const PRESETS: &[&str] = &[
    "speaker=250 harmonics=-6 drive=85 focus=60",
    "speaker=180 harmonics=-7",
    "speaker=500 harmonics=-6",
    "mode=live cutoff=60 floor=16 speaker=60 harmonics=-4.6 generator=full-wave-integrator tone_hp=60 \
     tone_lp1=300 tone_lp2=300 bass=off",
    "cutoff=150 floor=28 harmonics=-5 dynamics=0.8 reference=-12 bass=-2",
    "harmonics=off sub=-6 sub_max=200 sub_lp=100",
    "cutoff=150 speaker=500 harmonics=-5",
    "cutoff=150 harmonics=-7 duck=9 duck_release=150",
    "cutoff=150 floor=37.5 speaker=150 harmonics=-10.6 generator=integrate-dump tone_hp=150 tone_lp1=400 \
     tone_lp2=400",
    "mode=live cutoff=1000 floor=500 speaker=1000 harmonics=0 generator=clipper tone_hp=1000 tone_lp1=3000 \
     bass=off",
    "mode=live cutoff=200 floor=50 speaker=200 harmonics=0 generator=clipper tone_hp=200 tone_lp1=600 bass=off",
    "mode=live harmonics=off sub=2.1 sub_generator=divider sub_max=500 sub_lp=500 sub_floor=35 sub_attack=10 \
     sub_release=100",
    "mode=poly cutoff=150 harmonics=-4",
    "cutoff=150 harmonics=-6",
    "mode=live cutoff=100 harmonics=-9",
    "speaker=150 harmonics=-12 sub=-4 sub_generator=osc sub_max=250 sub_release=60",
    "mode=poly floor=28 speaker=250 harmonics=-8 drive=30 limiter=on",
    "cutoff=150 speaker=180 harmonics=-9 bass=-6",
    "mode=poly speaker=250 harmonics=-7 mono_below=120",
];

pub fn of_fundament() -> Vec<Case> {
    [
        combine(EVERY_SOUND, EVERY_MODE, MAIN_HARMONICS, ""),
        combine(SINES_AND_KICKS, EVERY_MODE, MAIN_HARMONICS, "listen=harmonics"),
        combine(EVERY_SOUND, EVERY_MODE, &[""], "listen=speaker"),
        combine(FEW_SOUNDS, EVERY_MODE, SHAPED_HARMONICS, ""),
        combine(SINES_AND_KICKS, DEFAULT_MODE, SHAPED_HARMONICS, "listen=harmonics"),
        combine(FEW_SOUNDS, EVERY_MODE, PUBLISHED_GENERATORS, ""),
        combine(SINES_AND_KICKS, DEFAULT_MODE, PUBLISHED_GENERATORS, "listen=harmonics"),
        combine(EVERY_SOUND, EVERY_MODE, MAIN_SUBS, ""),
        combine(FOR_THE_SUB, EVERY_MODE, MAIN_SUBS, "listen=sub"),
        combine(&["sine-98", "pluck", "long-kick"], EVERY_MODE, SHAPED_SUBS, ""),
        combine(&["sine-98", "long-kick"], DEFAULT_MODE, SHAPED_SUBS, "listen=sub"),
        combine(&["sine-62", "saw"], EVERY_MODE, DUCKING, ""),
        combine(FEW_SOUNDS, DEFAULT_MODE, OUTPUTS, ""),
        combine(EVERY_SOUND, DEFAULT_MODE, PRESETS, ""),
        combine(FEW_SOUNDS, EVERY_MODE, &["sub_unison=0", "harmonics=0 sub=0 peak_budget=1"], ""),
        combine(FEW_SOUNDS, EVERY_MODE, &["phase=90 sub=0", "leveller=9", "amount=180 sub=-6"], ""),
        combine(&["sine-62", "saw"], EVERY_MODE, SHAPED_DUCKING, ""),
        combine(
            FEW_SOUNDS,
            EVERY_MODE,
            &["harmonics=0 amount_notes=160 amount_hits=40", "harmonics=0 threshold=-20"],
            "",
        ),
        combine(&["808", "long-kick"], EVERY_MODE, SHAPED_KICKS, ""),
        combine(&["sine-62", "saw"], DEFAULT_MODE, CARVED_DUCKING, ""),
        combine(&["pluck", "saw"], DEFAULT_MODE, &["leveller=9 leveller_freq=600"], ""),
    ]
    .concat()
}

pub fn of_the_effects() -> Vec<Case> {
    let at_its_defaults = |word| ["pluck", "saw", "short-kick"].map(|sound| (sound, format!("effect={word}")));
    Effect::WORDS.iter().flat_map(at_its_defaults).collect()
}

fn combine(sounds: &[&'static str], modes: &[&str], settings: &[&str], listen: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    for setting in settings {
        for mode in modes {
            let words: Vec<_> = [*mode, setting, listen].into_iter().filter(|words| !words.is_empty()).collect();
            cases.extend(sounds.iter().map(|sound| (*sound, words.join(" "))));
        }
    }
    cases
}
