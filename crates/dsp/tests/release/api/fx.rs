//! `fundament_dsp::fx`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;

use fundament_dsp::engine::{Layout, UnsupportedRate};
use fundament_dsp::filter::Section;
use fundament_dsp::fx::response::{Paths, Tap, at_instant, echo_paths, kept_gain, period_s, swept_paths, wah_band};
use fundament_dsp::fx::{
    BiquadType, Coefficients, DEFAULT_TEMPO_BPM, Division, Effect, Engine, Id, Motion, STRETCH_RATIOS, Settings,
    StretchError, Stretcher, Taps, WahSource, latency_frames,
};
use fundament_dsp::params::{Choice, ParamId, Values};
use fundament_dsp::preset::HasPresets;
use num_complex::Complex64;

use super::Auto;

fields!(Tap { delay_ms: f32, gain: f32 });
implements!(Tap: Auto + Clone + Copy + Debug + PartialEq);

fields!(.. Paths<2> { direct: f32, taps: [Tap; 2], feedback: [Tap; 2] });
implements!(Paths<2>: Auto + Clone + Copy + Debug + PartialEq);
const _: fn(&Paths<2>, f64) -> Complex64 = Paths::response;

const _: fn(&Settings, f64) -> f64 = period_s;
const _: fn(&Settings, f64) -> [Paths<5>; 2] = echo_paths;
const _: fn(&Settings, &Motion, f32, f64) -> [Paths<2>; 2] = swept_paths;
const _: fn(&Settings, f32) -> Section = wah_band;
const _: fn(&Settings, f64, f64) -> f64 = kept_gain;

fields!(Coefficients { a: [f64; 3], b: [f64; 3] });
implements!(Coefficients: Auto + Clone + Copy + Debug + Default + PartialEq);
const _: [Id; 6] = Coefficients::IDS;
const _: fn(&Settings, f64) -> Coefficients = Coefficients::of;
const _: fn(&Coefficients, &Settings) -> Settings = Coefficients::copied_into;
const _: fn(&Coefficients, f64, f64) -> Complex64 = Coefficients::response;
const _: fn(&Coefficients) -> [Complex64; 2] = Coefficients::poles;
const _: fn(&Coefficients) -> [Complex64; 2] = Coefficients::zeros;
const _: fn(&Coefficients) -> bool = Coefficients::is_stable;

implements!(Engine: Send + Unpin);
const _: fn(f32, Layout, &Settings) -> Result<Engine, UnsupportedRate> = Engine::new;
const _: fn(&mut Engine, &Settings) = Engine::set;
const _: fn(&mut Engine, f64, Option<f64>) = Engine::set_timeline;
const _: fn(&mut Engine) = Engine::reset;
const _: fn(&Engine) -> usize = Engine::latency_frames;
const _: fn(&Engine) -> usize = Engine::tail_frames;
const _: fn(&mut Engine, &mut [&mut [f32]]) = Engine::process;
const _: fn(&mut Engine, &mut [&mut [f32]], &mut dyn FnMut(Taps<'_>)) = Engine::process_watched;

fields!(..Motion { tempo_bpm: f64, turns: [f32; 3], opening: f32, limiting: bool });
implements!(Motion: Auto + Clone + Copy + Debug + PartialEq + Default);

fields!(.. Taps<'static> { input: [&'static [f32]; 2], output: [&'static [f32]; 2], motion: Motion });
implements!(Taps<'static>: Auto + Clone + Copy + Debug);

const _: fn(Effect, f32) -> usize = latency_frames;

variants!(BiquadType: LowPass HighPass BandPass Custom);
implements!(BiquadType: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

variants! {
    Division: Off ThirtySecond SixteenthTriplet Sixteenth EighthTriplet DottedSixteenth Eighth QuarterTriplet
    DottedEighth Quarter HalfTriplet DottedQuarter Half DottedHalf Whole TwoWholes FourWholes EightWholes
}
implements!(Division: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);
const _: fn(Division) -> Option<f64> = Division::beats;
const _: Option<f64> = Division::Off.beats();

variants!(Effect: Biquad Delay Echo Flanger Chorus Vibrato Tremolo Pan Rotary Wah AutoWah Pitch Robot);
implements!(Effect: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);
const _: fn(Effect) -> Option<(Id, Id)> = Effect::timing;
const _: Option<(Id, Id)> = Effect::Echo.timing();

variants! {
    .. Id: Effect KeepLows Mix Output Bypass BiquadType BiquadIn BiquadFreq BiquadQ BiquadA0 BiquadA1 BiquadA2
    BiquadB0 BiquadB1 BiquadB2 DelayTime DelaySync DelayGain EchoTime EchoSync EchoFeedback EchoSpread EchoTap1
    EchoTap2 EchoTap3 EchoTap4 EchoTap5 FlangerRate FlangerSync FlangerDelay FlangerDepth FlangerFeedback
    FlangerSpread ChorusRate ChorusSync ChorusDepth ChorusDelay1 ChorusDelay2 ChorusFeedback ChorusSpread VibratoRate
    VibratoSync VibratoDepth TremoloRate TremoloSync TremoloDepth TremoloPhase PanRate PanSync PanDepth RotaryRate
    RotarySync RotaryDoppler RotaryDepth WahFreq WahQ AutoWahSource AutoWahLow AutoWahHigh AutoWahQ AutoWahSensitivity
    AutoWahAttack AutoWahRelease AutoWahRate AutoWahSync PitchShift RobotFreq
}
implements!(Id: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + ParamId + HasPresets);
const _: fn(Id) -> Option<Effect> = Id::effect;

variants!(WahSource: Envelope Lfo);
implements!(WahSource: Auto + Clone + Copy + Debug + PartialEq + Eq + Hash + Choice);

const _: RangeInclusive<f64> = STRETCH_RATIOS;

const _: fn(f64) -> StretchError = StretchError::Ratio;
const _: fn(UnsupportedRate) -> StretchError = StretchError::Rate;
implements!(StretchError: Auto + Clone + Copy + Debug + PartialEq + Error + Display + From<UnsupportedRate>);

implements!(Stretcher: Send + Sync + Unpin);
const _: fn(f32, Layout, f64) -> Result<Stretcher, StretchError> = Stretcher::new;
const _: fn(&Stretcher, u64) -> u64 = Stretcher::stretched_frames;
const _: fn(&Stretcher) -> usize = Stretcher::tail_frames;
const _: fn(&mut Stretcher, &[&[f32]], &mut [Vec<f32>]) = Stretcher::process;
const _: fn(Stretcher, &mut [Vec<f32>]) = Stretcher::finish;

const _: fn(Settings) -> Values<Id> = |settings| settings;

const _: f64 = DEFAULT_TEMPO_BPM;

// The curve borrows nothing.
const _: fn(&Settings, &Motion, f64) -> Option<Box<dyn Fn(f64) -> Complex64>> =
    |settings, motion, rate_hz| Some(Box::new(at_instant(settings, motion, rate_hz)?));
