//! The faults in Fundament's engine, and those that only it can have.

use fundament_dsp::filter::{BUTTERWORTH_Q, Section};
use fundament_dsp::params::{Choice, Generator, Mode, ParamId};
use fundament_dsp::{Engine, Id, Layout, Settings};

use super::{Suspect, ends, fault_tests};
use crate::signal::*;
use crate::subject::{Subject, settings};

const SHAPED: &str = "bass=-3 tone_hp=80 tone_lp1=3000 tone_lp2=5000 tone_bell=3 dynamics=0.8";
const EVERY_STAGE: &str = "sub=-6 sub2=-12 sub_unison=-9 mono_below=100 duck=6 res=on";
/// Nothing of its own lies over 300 Hz, so the faintest click shows.
const PURE: &str = "harmonics=off sub=-6 sub_unison=-9 sub_attack=5 mono_below=100 res=on phase=40 leveller=3";
const LIMITED: &str = "limiter=on ceiling=-12";

fn limits_live(setup: &str) -> bool {
    setup.contains("mode=live") && setup.contains(LIMITED)
}

impl Suspect for Engine {
    fn setups() -> Vec<String> {
        let in_mode = |mode| {
            let generators =
                Generator::WORDS.iter().map(move |generator| format!("mode={mode} generator={generator} {SHAPED}"));
            let others = [
                "sub_generator=locked peak_budget=6 phase=-70 leveller=6",
                "sub_generator=divider match=on duck_shape=follow kick_punch=3",
                "sub_generator=osc duck_trigger=kick duck_carve=60 duck_upper=3 kick_tune=-2",
                LIMITED,
            ];
            let others = others.map(|more| format!("mode={mode} {EVERY_STAGE} {more}"));
            generators.chain(others).chain([format!("mode={mode} {PURE}")])
        };
        Mode::WORDS.iter().flat_map(in_mode).collect()
    }

    /// Those of the harmonics with each generator, and the rest with each sub.
    fn controls(setup: &str) -> Vec<Id> {
        if limits_live(setup) {
            // With no look-ahead, the limiter flattens any rising wave where it meets the ceiling, and that is a kink.
            return vec![Id::Limiter, Id::Output, Id::Bypass];
        }
        let is_for_harmonics = |id: &Id| ["Harmonics", "Tone"].contains(&id.param().group);
        let is_for_all = |id: &Id| id.param().group == "Input" || [Id::Phase, Id::Amount].contains(id);
        let is_stepped = |id: &Id| is_for_all(id) || is_for_harmonics(id) == setup.contains(SHAPED);
        let is_trim = |id: &Id| id.param().name.starts_with("Harmonic ");
        let has_trims = setup.contains("generator=locked") || setup.contains("multiplier");
        let is_idle = |id: &Id| (*id == Id::Generator || is_trim(id)) && !has_trims;
        // A budget that sets in has to catch a rising wave, so it is only stepped where clicks count from 5 kHz up.
        // An attack of 1 ms is a tick by itself. Its size only repeats while each hit meets the tone at one phase.
        let is_kinked = |id: &Id| {
            (*id == Id::PeakBudget && setup.contains(PURE)) || (*id == Id::DuckAttack && setup.contains("kick_tune"))
        };
        Id::ALL.iter().copied().filter(|id| is_stepped(id) && !is_idle(id) && !is_kinked(id)).collect()
    }

    /// The limiter and the peak budget have to catch a rising wave within their look-ahead.
    fn lowest_click_hz(setup: &str) -> f32 {
        if setup.contains(LIMITED) || setup.contains("peak_budget") { 5000.0 } else { 0.0 }
    }

    /// The phase of live's sub hangs a little on the rate. That moves the peak that is limited.
    fn agrees_across_rates(setup: &str) -> bool {
        !limits_live(setup)
    }

    fn ceiling(settings: &Settings) -> Option<f64> {
        (settings.is_on(Id::Limiter) && !settings.is_on(Id::Bypass))
            .then(|| 10f64.powf(f64::from(settings[Id::Ceiling]) / 20.0))
    }
}

fault_tests!(Engine);

#[test]
fn dc_and_rumble_become_no_note_and_noise_no_growing_sum() {
    let rumble = filtered([Section::low_pass(4.0, BUTTERWORTH_Q); 2], RATE, &noise(2.0));
    let rumble: Vec<f32> = rumble.iter().map(|sample| 50.0 * sample).collect();
    for setup in Engine::setups() {
        let added = |input: &[f32]| Engine::render_with(RATE, &format!("{setup} dynamics=1 listen=added"), input, &[]);
        let late = at(1.3)..at(1.8);
        assert!(db(peak(&added(&vec![0.5; at(2.0)])[late.clone()])) < -70.0, "DC in {setup}");
        assert!(db(rms(&added(&rumble)[late.clone()]) / rms(&rumble)) < -25.0, "rumble in {setup}");
        let output = added(&noise(2.0));
        assert!(rms(&output[late]) < 2.0 * rms(&output[at(0.3)..at(0.8)]).max(0.03 * rms(&noise(2.0))), "{setup}");
        assert!(rms(&output) < 0.1 * rms(&noise(2.0)), "noise in {setup}");
    }
}

#[test]
fn corners_that_jump_at_every_block_at_full_resonance_stay_bounded() {
    use Id::*;
    let corners =
        [Cutoff, Floor, Speaker, ToneHp, ToneLp1, ToneLp2, ToneBellFreq, SubMax, SubLp, SubFloor, MonoBelow, ResFreq];
    let resonant = "tone_hp_q=5 tone_lp1_q=5 tone_lp2_q=5 tone_bell_q=5 tone_bell=18 res=on res_q=10 sub=0";
    let (input, mut rng) = (sine(60.0, 0.1, 0.5), fastrand::Rng::with_seed(3));
    for setup in Engine::setups() {
        let mut values = settings(&format!("{setup} {resonant}"));
        let mut engine = Engine::start(RATE, Layout::Stereo, &values);
        for block in input.chunks(32) {
            corners.into_iter().for_each(|id| values.set(id, ends(id.param())[rng.usize(..2)]));
            engine.set(&values);
            // One resonance of the tone filters, the bell and the resonator together.
            assert!(peak(&engine.play([block, block], &[], 32)[0]) < 0.1 * 5.0 * 8.0 * 10.0, "{setup}");
        }
    }
}

#[test]
fn a_stage_switched_off_in_a_loud_note_and_on_in_silence_is_silent() {
    let (note, silence) = (sine(60.0, 0.9, 0.3), vec![0.0; at(0.3)]);
    for setup in Engine::setups() {
        let on = settings(&format!("{setup} sub_release=3000 res_q=10 tone_hp_q=5 listen=speaker"));
        let mut engine = Engine::start(RATE, Layout::Stereo, &on);
        engine.play([&note, &silence], &note, 512);
        engine.set(&Settings::default().with(Id::Mode, on[Id::Mode]).with(Id::Harmonics, -60.0));
        engine.play([&note, &silence], &note, 512);
        engine.play([&silence, &silence], &[], 512);
        engine.set(&on);
        assert_eq!(peak(&engine.play([&silence, &silence], &[], 512).concat()), 0.0, "{setup}");
    }
}
