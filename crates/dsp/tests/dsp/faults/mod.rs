//! The faults that users have met in other plugins, looked for in both engines.

mod bad_input;
mod clicks;
mod fundament;
mod fx;
mod random;
mod sameness;

use fundament_dsp::params::{Param, Range, Values};

use crate::signal::{kick, signal_at, sin};
use crate::subject::Subject;

/// An engine with the settings to look for faults in.
pub trait Suspect: Subject {
    /// Every mode, generator or effect, each with whatever it takes for all controls to matter.
    fn setups() -> Vec<String>;

    /// The controls to step in a setup.
    fn controls(setup: &str) -> Vec<Self::Id>;

    /// Under this, a setup distorts by design while its level rises.
    fn lowest_click_hz(setup: &str) -> f32;

    /// Whether a setup has the same level at every rate.
    fn agrees_across_rates(_setup: &str) -> bool {
        true
    }

    /// How long a setup rings before its recovery from a bad sample is timed.
    fn ringing_frames(&self) -> usize {
        0
    }

    /// A level that no output sample passes at these settings, if there is one.
    fn ceiling(settings: &Values<Self::Id>) -> Option<f64>;
}

/// Makes each fault a test of one engine.
macro_rules! fault_tests {
    ($engine:ty) => {
        $crate::faults::fault_tests!($engine:
            bad_input::one_wild_sample_is_forgotten
            bad_input::silence_follows_within_the_reported_tail
            clicks::no_control_clicks_when_stepped_from_end_to_end
            sameness::the_block_size_changes_no_bit
            sameness::a_reset_engine_equals_a_new_one
            sameness::levels_agree_across_rates
            sameness::bypass_keeps_the_spacing_of_pulses
            random::random_play_is_finite_bounded_and_free_of_allocation
        );
    };
    ($engine:ty: $($module:ident::$test:ident)+) => {$(
        #[test]
        fn $test() {
            $crate::faults::$module::$test::<$engine>();
        }
    )+};
}
use fault_tests;

/// The two ends of a control, or all of its choices.
fn ends(param: &Param) -> Vec<f32> {
    match param.range {
        Range::Choice(words) => (0..words.len()).map(|index| index as f32).collect(),
        Range::Number { .. } => vec![param.denormalize(0.0), param.denormalize(1.0)],
    }
}

/// Left, right and side-chain of a kick and a bass.
fn music(rate: f64, seconds: f64) -> [Vec<f32>; 3] {
    let kicks = |time: f64| 0.4 * kick(time % 0.25);
    let side = |sign: f64| {
        signal_at(rate, seconds, |time| kicks(time) + 0.2 * sin(82.0, time) + sign * 0.05 * sin(246.0, time))
    };
    [side(1.0), side(-1.0), signal_at(rate, seconds, kicks)]
}
