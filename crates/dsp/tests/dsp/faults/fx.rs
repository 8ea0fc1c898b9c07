//! The faults in Fundament FX's engine.

use fundament_dsp::params::{Choice, ParamId};
use fundament_effects::{Effect, Engine, Id, Settings};

use super::{Suspect, fault_tests};
use crate::subject::{Subject, settings};

/// Makes every row matter, and keeps tails short. An effect ignores the others' rows.
const BUSY: &str = "biquad_freq=900 biquad_q=2 echo_time=40 echo_feedback=40 echo_spread=50 flanger_feedback=50 \
    chorus_feedback=50 pitch_shift=5 mix=80";
const VARIANTS: [&str; 5] = [
    "effect=biquad biquad_type=hp biquad_freq=40 keep_lows=100",
    "effect=biquad biquad_type=custom biquad_a1=-0.5 biquad_b0=0.25 biquad_b1=0.25",
    "effect=auto-wah auto_wah_source=lfo",
    "effect=chorus keep_lows=100",
    "effect=pitch keep_lows=100",
];

impl Suspect for Engine {
    fn setups() -> Vec<String> {
        let plain = Effect::WORDS.iter().map(|effect| format!("effect={effect}"));
        plain.chain(VARIANTS.map(String::from)).map(|setup| format!("{BUSY} {setup}")).collect()
    }

    fn controls(setup: &str) -> Vec<Id> {
        let effect = settings::<Id>(setup).choice::<Effect>(Id::Effect);
        // The ends of a custom filter's feedback are unstable, and the limiter in its loop then oscillates.
        let unsettles = |id: &Id| setup.contains("custom") && [Id::BiquadA0, Id::BiquadA1, Id::BiquadA2].contains(id);
        Id::ALL.iter().copied().filter(|id| id.effect().is_none_or(|owner| owner == effect) && !unsettles(id)).collect()
    }

    /// The biquad has a limiter in its loop.
    fn lowest_click_hz(setup: &str) -> f32 {
        if setup.contains("effect=biquad") { 5000.0 } else { 0.0 }
    }

    fn agrees_across_rates(setup: &str) -> bool {
        !setup.contains("custom")
    }

    fn ringing_frames(&self) -> usize {
        self.tail()
    }

    fn ceiling(_: &Settings) -> Option<f64> {
        None
    }
}

fault_tests!(Engine);
