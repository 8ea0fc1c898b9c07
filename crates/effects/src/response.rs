//! What an effect does at one instant, as a function of its settings. The sound and the editor's pictures both come
//! from the equations gathered here.

use num_complex::Complex64;

use super::effects::{echo, swept, wah};
use super::motion::Motion;
pub use super::paths::{Paths, Tap};
use super::split::crossover;
use super::tempo::Period;
use crate::effects::biquad::Coefficients;
use fundament_params::fx::{Effect, Id, Settings};
use fundament_signal::filter::{Section, cascade_response};
use fundament_signal::stream::Layout;
use fundament_signal::units::db_to_gain;

/// The chosen effect's delay time or one cycle of its modulation, synced or not; 0 if it has neither.
pub fn period_s(settings: &Settings, tempo_bpm: f64) -> f64 {
    Period::of(settings.choice(Id::Effect), settings, tempo_bpm).seconds
}

/// The left and right paths of `delay` or `echo`, whichever is chosen.
pub fn echo_paths(settings: &Settings, tempo_bpm: f64) -> [Paths<{ echo::TAPS }>; 2] {
    let [left, right, feedback] = echo::tap_gains(settings.choice(Id::Effect), settings, Layout::Stereo);
    let spacing_ms = (1e3 * period_s(settings, tempo_bpm)) as f32;
    let taps = |gains: [f32; echo::TAPS]| {
        std::array::from_fn(|tap| Tap { delay_ms: (tap + 1) as f32 * spacing_ms, gain: gains[tap] })
    };
    // The output takes the input alone, which is what enters the line less the feedback.
    [left, right].map(|gains| Paths {
        direct: 1.0,
        taps: taps(std::array::from_fn(|tap| gains[tap] - feedback[tap])),
        feedback: taps(feedback),
    })
}

/// The left and right paths of a chosen effect that an oscillator moves, `cycles` of its rate on from `motion`.
pub fn swept_paths(settings: &Settings, motion: &Motion, cycles: f32, sample_rate_hz: f64) -> [Paths<2>; 2] {
    let effect = settings.choice(Id::Effect);
    let phases_cycles = std::array::from_fn(|lfo| motion.turns[lfo] + cycles * swept::CHORUS_SPEEDS[lfo] as f32);
    swept::paths(effect, swept::Controls::of(effect, settings), phases_cycles, swept::floor_ms(sample_rate_hz))
}

/// The band of `wah`, or of `auto-wah` when it has opened this far, whichever is chosen.
pub fn wah_band(settings: &Settings, opening: f32) -> Section {
    wah::band(wah::Sweep::of(settings.choice(Id::Effect), settings), opening)
}

/// The gain at which `keep_lows` takes a frequency past the effect.
pub fn kept_gain(settings: &Settings, hz: f64, sample_rate_hz: f64) -> f64 {
    match settings.is_on(Id::KeepLows) {
        true => cascade_response(&crossover(settings[Id::KeepLows])[0], hz, sample_rate_hz).norm(),
        false => 0.0,
    }
}

/// The left channel's gain and phase at each frequency, from input to output and with the modulators held still.
///
/// It leaves out `bypass` and the biquad's limiters. `pitch` and `robot` move sound between frequencies, and have none.
pub fn at_instant(
    settings: &Settings,
    motion: &Motion,
    sample_rate_hz: f64,
) -> Option<impl Fn(f64) -> Complex64 + use<>> {
    let effect: Box<dyn Fn(f64) -> Complex64> = match settings.choice(Id::Effect) {
        Effect::Pitch | Effect::Robot => return None,
        Effect::Biquad => {
            let (filter, gain) = (Coefficients::of(settings, sample_rate_hz), db_to_gain(settings[Id::BiquadIn]));
            Box::new(move |hz| filter.response(hz, sample_rate_hz) * f64::from(gain))
        }
        Effect::Delay | Effect::Echo => {
            let [left, _] = echo_paths(settings, motion.tempo_bpm);
            Box::new(move |hz| left.response(hz))
        }
        Effect::Wah | Effect::AutoWah => {
            let band = wah_band(settings, motion.opening);
            Box::new(move |hz| band.response(hz, sample_rate_hz))
        }
        Effect::Flanger | Effect::Chorus | Effect::Vibrato | Effect::Tremolo | Effect::Pan | Effect::Rotary => {
            let [left, _] = swept_paths(settings, motion, 0.0, sample_rate_hz);
            Box::new(move |hz| left.response(hz))
        }
    };
    let halves = settings.is_on(Id::KeepLows).then(|| crossover(settings[Id::KeepLows]));
    let (mix, gain) = (f64::from(settings[Id::Mix]) / 100.0, f64::from(db_to_gain(settings[Id::Output])));
    Some(move |hz| {
        let [low, high] = halves.map_or([Complex64::ZERO, Complex64::ONE], |halves| {
            halves.map(|sections| cascade_response(&sections, hz, sample_rate_hz))
        });
        gain * (low + high * (1.0 - mix + mix * effect(hz)))
    })
}
